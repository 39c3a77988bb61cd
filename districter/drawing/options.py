"""What a user can ask of a drawing."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from districter.cluster.registry import CENTERS, EFFORTS, OBJECTIVES, SOLVERS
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

    def __post_init__(self) -> None:
        if not isinstance(self.k, Integral) or not 1 <= self.k <= MOST_DISTRICTS:
            raise InputError(
                f"The number of districts cannot be {self.k}; "
                f"give k as a whole number from 1 to {MOST_DISTRICTS:,}."
            )
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError(f"The seed cannot be {self.seed}; give a whole number, 0 or more.")
        choices = {
            "solver": SOLVERS,
            "objective": OBJECTIVES,
            "centers": CENTERS,
            "effort": EFFORTS,
        }
        for name, known in choices.items():
            if getattr(self, name) not in known:
                raise InputError(
                    f"There is no {name} '{getattr(self, name)}'; choose {', '.join(known)}."
                )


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
