"""The least and the greatest population that each district should have."""

import numpy as np

from districter.arrays import Floats
from districter.plan.measures.balance import DUST


def population_bounds(
    population: Floats,
    seats: Floats,
    tolerance: float | None,
    ideal: float,
    unavoidable: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Bounds for districts that share out `population`, as near to what was asked as can be met.

    `ideal` is per seat of the whole plan, of which these may be only some districts. A district
    whose `unavoidable` population is above its bounds gets just that, and the others the rest.
    """
    total = float(population.sum())
    whole = bool((population == population.round()).all())
    unavoidable = np.zeros(len(seats)) if unavoidable is None else unavoidable
    overfull = np.zeros(len(seats), bool)
    while True:
        even = (total - unavoidable[overfull].sum()) / seats[~overfull].sum()
        if whole:  # with several seats too, everyone lies within one person per seat
            lower, upper = seats * np.floor(even), seats * np.ceil(even)
        else:
            lower, upper = seats * (even - 0.5 + DUST), seats * (even + 0.5 - DUST)
        if tolerance and abs(even - ideal) <= tolerance * ideal:
            low, high = seats * ideal * (1 - tolerance), seats * ideal * (1 + tolerance)
            if whole:
                low, high = np.ceil(low - DUST / 2), np.floor(high + DUST / 2)
            if low[~overfull].sum() <= even * seats[~overfull].sum() <= high[~overfull].sum():
                lower, upper = low, high
        more = ~overfull & (unavoidable > upper)
        if not more.any() or (more | overfull).all():
            return np.where(overfull, unavoidable, lower), np.where(overfull, unavoidable, upper)
        overfull |= more
