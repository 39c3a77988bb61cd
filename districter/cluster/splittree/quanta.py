"""The quantum: the unit in which flows are counted."""

from fractions import Fraction
from math import gcd, lcm

import numpy as np

from districter.arrays import Floats
from districter.cluster.instance import Instance
from districter.errors import InputError

# Of each amount, so that neither a light client nor one more person in a heavy one is overlooked.
ROUNDING = 4 * np.finfo(float).eps


def exact_quantum(instance: Instance, share: float | None) -> float:
    """For a complete table, a weight that divides all weights and bounds: then so does some
    optimal flow. It is this `share` of the capacity, or else the largest that will do."""
    capacity = min(instance.upper, instance.total_weight)
    amounts = np.append(instance.weights, [instance.lower, capacity])
    shares = [Fraction(amount / capacity).limit_denominator(1000) for amount in amounts]
    whole = lcm(*(one.denominator for one in shares))
    quantum = capacity * (share or gcd(*(int(one * whole) for one in shares)) / whole)
    if not np.allclose(amounts / quantum, np.round(amounts / quantum), ROUNDING, 0):
        raise InputError(
            "A complete table needs weights and capacities that are whole multiples of the flow "
            "quantum; round them, or limit the dial 'entries'."
        )
    return quantum


def share_out(weights: Floats, total: float, rng: np.random.Generator) -> Floats:
    """Whole numbers that add up to `total`, in proportion to the weights on average.

    Any run of neighbours is off by less than one.
    """
    running = np.cumsum(weights)
    return np.diff(np.floor(running / running[-1] * total + rng.uniform(0.001, 0.999)), prepend=0)
