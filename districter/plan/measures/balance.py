"""What equal population means."""

import numpy as np

from districter.arrays import Floats

# Sums of fractional populations are not exact; differences below this many people are none.
DUST = 1e-6


def population_range(population: Floats, seats: Floats) -> float:
    """The largest district minus the smallest, in people per seat."""
    return round(float(np.ptp(population / seats)), 6)


def is_balanced(population: Floats, seats: Floats, ideal: float, tolerance: float | None) -> bool:
    """Whether districts are at most one person apart, or all within `tolerance` of the ideal."""
    if tolerance:
        return bool((np.abs(population / seats - ideal) <= tolerance * ideal + DUST).all())
    return population_range(population, seats) <= 1
