"""What a user can ask of a drawing."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from districter.cluster.registry import (
    ALL_OBJECTIVES,
    CENTERS,
    SOLVERS,
    Search,
    require_known,
    search_of,
)
from districter.errors import InputError

DEFAULT_SOLVER = "auto"
MOST_DISTRICTS = 2000


@dataclass(frozen=True)
class Options:
    k: int
    tolerance: float | None = None  # a share of the ideal; None asks for a range of one person
    solver: str = DEFAULT_SOLVER
    objective: str = "means"
    centers: str = "free"
    effort: str = "normal"
    seed: int = 0
    keep_whole: tuple[str, ...] = ()  # columns or levels of a GEOID, the most important first
    seats: tuple[int, ...] = ()  # of each district; none for one each
    # A place is a block's id, or "longitude,latitude".
    pins: tuple[tuple[str, str], ...] = ()  # a place and the name of its district
    apart: tuple[str, ...] = ()  # places of which no two share a district
    change: float = 0.0  # from a plan: 0 moves the fewest people, 1 goes for compactness
    # For the solvers that take them; None leaves each to the solver and the effort.
    budget: int | None = None
    epsilon: float | None = None
    coreset: int | None = None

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
        require_known("objective", self.objective, ALL_OBJECTIVES)
        require_known("centers", self.centers, CENTERS)
        SOLVERS[self.solver].require(self.objective, self.search.dials)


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


def parse_pin(text: str) -> tuple[str, str]:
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
