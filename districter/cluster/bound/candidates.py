"""The centres over which one round improves the prices."""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats
from districter.cluster.bound.fill import People, Size, fill_costs
from districter.cluster.bound.plane import least_fill
from districter.cluster.cells import make_cells
from districter.progress import Progress

FRESH = 0.1  # the share that is spread evenly, so that a new centre counts
KEPT = 0.4  # of the centres, at most, stay from the round before
TRIES = 12  # places looked at for each centre


class Candidates(NamedTuple):
    """Centres, and the share of the districts that each had at the last prices.

    Weighing the soft minimum by these shares takes away most of its bias.
    """

    centres: Floats
    shares: Floats


def likely_centres(
    people: People,
    size: Size,
    old: Candidates,
    trust: float,
    softness: float,
    most: int,
    progress: Progress,
) -> Candidates:
    """The most used of the old centres, and the cheapest of each of many small patches."""
    heat, fresh = softness * size.upper, FRESH / most
    found = least_fill(people, size, heat / 2, TRIES * most, progress)
    centres = np.concatenate([found.centres, old.centres])
    costs = np.append(found.costs, fill_costs(people, size, old.centres, progress).costs)
    shares = np.append(np.zeros(len(found.costs)), trust * old.shares)
    kept = np.argsort(-shares, kind="stable")[: int(KEPT * most)]
    kept = kept[shares[kept] > fresh]
    held = shares[kept]
    shares[kept] = 0
    patch = make_cells(centres, (3 + (costs - costs.min()) / heat) ** -2, most - len(kept)).cell_of
    order = np.lexsort((costs, patch))
    best = order[np.diff(patch[order], prepend=-1) > 0]
    shares = np.append(np.bincount(patch, shares), held)
    return Candidates(centres[np.append(best, kept)], shares + fresh)
