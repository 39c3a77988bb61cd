"""What to download, as the command line and the window ask for it."""

from dataclasses import dataclass

EXTRAS = {
    "demographics": "Race and voting age, precincts and places, as columns",
    "roads": "Roads, as a reference layer",
    "water": "Water, as a reference layer",
}


@dataclass(frozen=True)
class Wanted:
    state: str
    counties: tuple[str, ...] = ()  # names or codes; one text may list several
    place: str | None = None
    extras: tuple[str, ...] = ()  # of EXTRAS; it is an error if one of these is not to be had
    everything: bool = False  # the other extras too, as far as there are any

    def asks_for(self, extra: str) -> bool:
        return self.everything or extra in self.extras
