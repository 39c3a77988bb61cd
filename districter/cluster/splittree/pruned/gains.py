"""Which of a leaf's candidates are worth a transport problem: their value at given prices."""

import numpy as np

from districter.arrays import Floats
from districter.cluster.splittree.parcels import AMOUNT, PRICE, Metric, unit_cost
from districter.cluster.splittree.pruned.outside import Outside
from districter.jit import kernel, lean_kernel


@kernel
def gains_of(
    metric: Metric,
    candidates: Floats,
    least: float,
    people: Floats,
    outside: Outside,
    rivals: Floats,
) -> Floats:
    """What a centre at each candidate would save if it took those who gain the most by it, and at
    least `least` of them. Sets each candidate's price to what the last of them gains.

    `people` are the leaf's and then the outside's. `rivals` are the leaf's other centres.
    """
    rows, own = len(people), len(people) - len(outside.people)
    paid, saved, gains = np.empty(rows), np.empty(rows), np.empty(len(candidates))
    for row in range(rows):
        if row < own:
            elsewhere = _least_paid(metric, people, row, outside.centres)
        else:
            elsewhere = outside.staying[row - own]
        paid[row] = min(elsewhere, _least_paid(metric, people, row, rivals))
    for candidate in range(len(candidates)):
        for row in range(rows):
            saved[row] = paid[row] - unit_cost(metric, people, row, candidates, candidate)
        gains[candidate], load, price = 0.0, 0.0, 0.0
        for _ in range(rows):  # few are taken, so picking them one by one beats sorting
            best = 0
            for row in range(rows):
                if saved[row] > saved[best]:
                    best = row
            limit = candidates[candidate, AMOUNT] if saved[best] > 0 else least
            amount = min(people[best, AMOUNT], limit - load)
            if amount <= 0:
                break
            gains[candidate] += amount * saved[best]
            load, price, saved[best] = load + amount, saved[best], -np.inf
        candidates[candidate, PRICE] = price
    return gains


@lean_kernel
def _least_paid(metric: Metric, people: Floats, row: int, centres: Floats) -> float:
    least = np.inf
    for centre in range(len(centres)):
        least = min(least, unit_cost(metric, people, row, centres, centre) + centres[centre, PRICE])
    return least
