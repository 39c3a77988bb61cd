"""What a user can ask of a drawing. Each option is declared here, and nowhere else."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from districter.cluster.registry import (
    ALL_OBJECTIVES,
    CENTERS,
    DEFAULT_CORESET,
    DRAW_SOLVERS,
    EFFORTS,
    SOLVERS,
    Search,
    require_known,
    search_of,
)
from districter.declaring import option, parsed, path_text, texts
from districter.drawing.given import Given
from districter.errors import InputError

DEFAULT_SOLVER = "auto"
MOST_DISTRICTS = 2000
# Measures of the borders. No solver knows them: it places centres by `means`, as a start.
OUTLINE_OBJECTIVES = {
    "polsby-popper": "the districts' mean Polsby-Popper score's shortfall from 1",
    "cut-edges": "the number of neighbouring pairs of blocks in different districts",
}
DRAW_OBJECTIVES = ALL_OBJECTIVES | OUTLINE_OBJECTIVES


def default_solver(objective: str) -> str:
    return "local" if objective == "radii" else DEFAULT_SOLVER


def parse_seats(value: str | Sequence[int] | None) -> tuple[int, ...]:
    """Each district's seats from "3,2,2,1" or a list."""
    if value is None:
        return ()
    given = [
        str(count).strip() for count in (value.split(",") if isinstance(value, str) else value)
    ]
    if not all(re.fullmatch("[1-9][0-9]{0,3}", count) for count in given):
        raise InputError(
            f"The seats cannot be {','.join(given)}; "
            "give a whole number of 1 or more for each district, such as 2,1,1."
        )
    return tuple(map(int, given))


def parse_pins(given: Mapping[str, object] | Iterable[str] | None) -> tuple[tuple[str, str], ...]:
    """Places and their districts' names, from a mapping or from texts like "PLACE=DISTRICT"."""
    if isinstance(given, Mapping):
        return tuple((str(place), str(name)) for place, name in given.items())
    return tuple(map(_parse_pin, texts(given)))


def _parse_pin(text: str) -> tuple[str, str]:
    """A place and a district's name from "PLACE=DISTRICT"."""
    place, _, district = (part.strip() for part in text.partition("="))
    if not place or not district:
        raise InputError(
            f"The pin '{text}' cannot be read; write BLOCK=DISTRICT or LON,LAT=DISTRICT."
        )
    return place, district


def parse_tolerance(value: str | float | None) -> float | None:
    """A share of the ideal from "0.5%" or 0.005. Zero asks for a range of one person."""
    if value is None:
        return None
    text = str(value).strip().replace(",", ".")
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = math.nan
    # "--tolerance 0.5" could mean half a percent or half the ideal.
    if not text.endswith("%") and (share >= 1 or (share > 0.1 and not isinstance(value, Real))):
        raise InputError(f"The tolerance {text} is ambiguous; write it with its sign, as {text}%.")
    if not 0 <= share < 1:
        raise InputError(
            f"The tolerance cannot be '{value}'; give a percentage below 100, such as 0.5%."
        )
    return share or None


@dataclass(frozen=True)
class DrawOptions:
    k: int
    # A share of the ideal; None asks for a range of one person.
    tolerance: float | None = option(
        None,
        "--tolerance",
        "Tolerance",
        "How far a district may be from the ideal, such as 0.5%. Without it, districts are at "
        "most one person apart.",
        metavar="PERCENT",
        parse=parse_tolerance,
    )
    solver: str = option(
        DEFAULT_SOLVER, "--solver", "Solver", "Places the centres.", choices=tuple(DRAW_SOLVERS)
    )
    objective: str = option(
        "means",
        "--objective",
        "Objective",
        "What is kept small: squared distances to the centre (means), distances (median), "
        "the sum of the districts' radii, or the cut edges; or polsby-popper, which is kept large.",
        choices=tuple(DRAW_OBJECTIVES),
        lasts=True,
    )
    centers: str = option(
        "free", "--centers", "Centres", "Anywhere, or only at a unit.", choices=CENTERS
    )
    effort: str = option("normal", "--effort", "Effort", "How long to search.", choices=EFFORTS)
    seed: int = option(0, "--seed", "Seed", "Another seed, another plan.", metavar="N", kind=int)
    keep_whole: tuple[str, ...] = option(
        (),
        "--keep-whole",
        "Keep whole",
        "Split few of the groups of a column, of a layer of polygons, or of county, tract, "
        "'block group' or land. Repeat it in order of priority.",
        metavar="COL|FILE|land",
        words=("county", "tract", "block group", "land"),
        parse=texts,
        repeats=True,
        takes_column=True,
        is_rule=True,
        lasts=True,
    )
    within: str | None = option(
        None,
        "--within",
        "Nest within",
        "Draw each district inside one district of this plan.",
        metavar="PLAN|COL",
        parse=path_text,
        takes_column=True,
        is_rule=True,
        lasts=True,
    )
    seats: tuple[int, ...] = option(
        (),
        "--seats",
        "Seats",
        "Each district's seats; balance is per seat.",
        metavar="N,N,...",
        parse=parse_seats,
        is_rule=True,
    )
    pins: tuple[tuple[str, str], ...] = option(
        (),
        "--pin",
        "Pins",
        "Put a place (a block's id, or LON,LAT) in this district. Repeat it for several.",
        metavar="PLACE=DISTRICT",
        parse=parse_pins,
        repeats=True,
        lasts=True,
    )
    pin_file: str | None = option(
        None,
        "--pins",
        "Pins file",
        "Pin each block that this assignment file, or column, gives a district.",
        metavar="FILE|COL",
        parse=path_text,
        takes_column=True,
        in_python=False,  # `pins` takes a file too
        lasts=True,
    )
    hold: str | None = option(
        None,
        "--hold",
        "Held blocks",
        "Like --pins, for an existing plan; but these blocks move if balance leaves no other way.",
        metavar="FILE|COL",
        parse=path_text,
        takes_column=True,
    )
    apart: tuple[str, ...] = option(
        (),
        "--apart",
        "Keep apart",
        "Places of which no two may share a district: a file of named points, or repeat it.",
        metavar="PLACE|FILE",
        parse=texts,
        repeats=True,
        is_rule=True,
        lasts=True,
    )
    change: float = option(
        0.0,
        "--change",
        "Least change",
        "With --from: 0 moves few people, 1 goes for compactness.",
        metavar="0..1",
        kind=float,
        is_rule=True,
    )
    # For the solvers that take them; None leaves each to the solver and the effort.
    budget: int | None = option(
        None,
        "--budget",
        "Budget",
        "The most guesses, for a solver that guesses.",
        metavar="N",
        kind=int,
        in_python=False,
    )
    epsilon: float | None = option(
        None,
        "--epsilon",
        "Epsilon",
        "The ε in the solver's guarantee.",
        metavar="E",
        kind=float,
        in_python=False,
    )
    coreset: int | None = option(
        None,
        "--coreset",
        "Coreset",
        f"Place the centres for a sample of N blocks ({DEFAULT_CORESET:,} if not given).",
        metavar="[N]",
        kind=int,
        bare=DEFAULT_CORESET,
        in_python=False,
    )
    given: Given = field(default=Given(), compare=False, repr=False)

    @staticmethod
    def of(k: int | None, given: Mapping[str, Any]) -> "DrawOptions":
        """From the values as users give them. Without `k`, the seats tell it."""
        values = parsed(DrawOptions, given)
        if k is None and not values.get("seats"):
            raise InputError("The number of districts is missing; give it with -k.")
        values["solver"] = values.get("solver") or default_solver(values.get("objective", "means"))
        return DrawOptions(len(values["seats"]) if k is None else k, **values)

    @property
    def stated(self) -> dict[str, Any]:
        """The values, as a plan's method records them."""
        return {one.name: getattr(self, one.name) for one in fields(self) if one.name != "given"}

    @property
    def search(self) -> Search:
        return search_of(self)

    def __post_init__(self) -> None:
        if self.seats and len(self.seats) != self.k:
            raise InputError(
                f"The seats are given for {len(self.seats)} districts but k is {self.k}; "
                "give one number for each district, or leave k out."
            )
        if not 0 <= self.change <= 1:
            raise InputError(f"The change cannot be {self.change}; give a number from 0 to 1.")
        if not isinstance(self.k, Integral) or not 1 <= self.k <= MOST_DISTRICTS:
            raise InputError(
                f"The number of districts cannot be {self.k}; "
                f"give k as a whole number from 1 to {MOST_DISTRICTS:,}."
            )
        require_known("solver", self.solver, SOLVERS)
        require_known("objective", self.objective, DRAW_OBJECTIVES)
        require_known("centers", self.centers, CENTERS)
        by_outline = self.objective in OUTLINE_OBJECTIVES
        if by_outline and self.centers != "free":
            raise InputError(f"The objective {self.objective} has no centres; leave out --centers.")
        SOLVERS[self.solver].require("means" if by_outline else self.objective, self.search.dials)
