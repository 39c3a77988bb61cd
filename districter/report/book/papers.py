"""The sizes of paper. Light to import, for the command line's help."""

from dataclasses import dataclass

from districter.errors import InputError

INCH, MM = 72.0, 72 / 25.4
SIZES = {
    "letter": (8.5 * INCH, 11 * INCH),
    "legal": (8.5 * INCH, 14 * INCH),
    "tabloid": (11 * INCH, 17 * INCH),
    "arch-d": (24 * INCH, 36 * INCH),
    "arch-e": (36 * INCH, 48 * INCH),
    "a4": (210 * MM, 297 * MM),
    "a3": (297 * MM, 420 * MM),
    "a2": (420 * MM, 594 * MM),
    "a1": (594 * MM, 841 * MM),
    "a0": (841 * MM, 1189 * MM),
}
PAPERS = tuple(SIZES)
MARGIN, FOOTER = 40, 14


@dataclass(frozen=True)
class Paper:
    """A page is laid out at `width` by `height` points, and printed `zoom` times as large."""

    width: float
    height: float
    zoom: float

    @staticmethod
    def called(name: str) -> "Paper":
        if (size := SIZES.get(str(name).lower())) is None:
            raise InputError(f"There is no paper called '{name}'; use one of {', '.join(PAPERS)}.")
        # A poster is read from further off: half of its gain goes to type, and half to detail.
        zoom = max(size[0] / SIZES["letter"][0], 1) ** 0.5
        return Paper(size[0] / zoom, size[1] / zoom, zoom)

    @property
    def left(self) -> float:
        return MARGIN

    @property
    def right(self) -> float:
        return self.width - MARGIN

    @property
    def top(self) -> float:
        return self.height - MARGIN

    @property
    def bottom(self) -> float:
        return MARGIN + FOOTER

    @property
    def across(self) -> float:
        return self.right - self.left
