"""What a user can ask of a choice of sites."""

import math
from dataclasses import dataclass
from numbers import Integral

from districter.cluster.registry import (
    ALL_OBJECTIVES,
    CENTERS,
    DEFAULT_OVERLOAD,
    DEFAULT_SITE_SOLVER,
    SITE_SOLVERS,
    Search,
    require_known,
    search_of,
)
from districter.errors import InputError

MOST_SITES = 2000


@dataclass(frozen=True)
class Share:
    """The people counted in `column` make up from `low` to `high` of every site's load."""

    column: str
    low: float
    high: float
    outliers: float | None = None  # how many of them may go unserved, if fewer than all outliers


@dataclass(frozen=True)
class SiteOptions:
    k: int
    capacity: float | str | None = None  # people, or a column of the candidates; None: no limit
    opening_cost: str | None = None  # a column of the candidates
    outliers: float = 0
    fair: tuple[Share, ...] = ()
    tolerance: float | None = None  # how far a load may be from an even one, as a share of it
    solver: str = DEFAULT_SITE_SOLVER
    objective: str = "median"
    centers: str = "units"  # where sites may stand when there are no candidates
    effort: str = "normal"
    seed: int = 0
    budget: int | None = None
    epsilon: float | None = None
    coreset: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.k, Integral) or not 1 <= self.k <= MOST_SITES:
            raise InputError(
                f"The number of sites cannot be {self.k}; "
                f"give k as a whole number from 1 to {MOST_SITES:,}."
            )
        if not isinstance(self.capacity, str | None) and not self.capacity > 0:
            raise InputError(
                f"The capacity cannot be {self.capacity:g}; give a number of people, or a column."
            )
        if not 0 <= self.outliers < math.inf:
            raise InputError(
                f"The outliers cannot be {self.outliers:g}; give a number of people, 0 or more."
            )
        if not self.outliers and any(share.outliers for share in self.fair):
            raise InputError(
                "A group's outliers count toward all outliers, which are 0; add --outliers PEOPLE."
            )
        require_known("solver", self.solver, SITE_SOLVERS)
        require_known("objective", self.objective, ALL_OBJECTIVES)
        require_known("centers", self.centers, CENTERS)
        SITE_SOLVERS[self.solver].require(self.objective, self.search.dials)

    @property
    def search(self) -> Search:
        return search_of(self)

    @property
    def overload(self) -> float:
        """The share by which the chosen solver may exceed the capacity."""
        return (self.epsilon or DEFAULT_OVERLOAD) if SITE_SOLVERS[self.solver].overloads else 0.0


def parse_capacity(text: str | None) -> float | str | None:
    """A number of people, or else the name of a column."""
    try:
        return float(text) if text else None
    except ValueError:
        return text


def parse_share(text: str) -> Share:
    """COL:LOW:HIGH or COL:LOW:HIGH:OUTLIERS, with shares such as 0.2 or 20%."""
    column, *parts = text.split(":")
    try:
        low, high = (float(p.removesuffix("%")) / (100 if "%" in p else 1) for p in parts[:2])
        (outliers,) = map(float, parts[2:]) if parts[2:] else (None,)
    except ValueError:
        raise InputError(
            f"'{text}' is not a group with its shares; write COL:LOW:HIGH, such as HISP:20%:40%."
        ) from None
    if not 0 <= low <= high <= 1:
        raise InputError(
            f"The shares in '{text}' must rise from 0 to at most 1; write 0.2:0.4 or 20%:40%."
        )
    if outliers is not None and not 0 <= outliers < math.inf:
        raise InputError(f"The outliers in '{text}' cannot be {outliers:g}; give 0 or more people.")
    return Share(column, low, high, outliers)
