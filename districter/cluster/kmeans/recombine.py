"""Recombining k-means runs. With many centres no run is the best everywhere, so the best one
takes over the others' centres, one patch of the map at a time, wherever that lowers its cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import NOTHING, assign
from districter.cluster.assignment.shortlists import Costs
from districter.cluster.instance import Instance, Solution
from districter.cluster.kmeans.lloyd import SETTLED, polish, settle
from districter.cluster.kmeans.solver import COARSE_STEPS
from districter.cluster.registry import Search
from districter.parallel import run_all
from districter.progress import Progress

STAGE = "Recombining runs"
# A patch is the clients of this many neighbouring centres. Only the innermost are exchanged, and
# the others give way to them.
PATCH = 28
EXCHANGED = (4, 22)  # from, and below
AT_ONCE = 8
TRIES_PER_CENTRE = {"fast": 1, "normal": 4, "thorough": 24}


@dataclass(frozen=True, eq=False)
class Patch:
    centres: Ints
    positions: Floats  # where they move to
    gain: float


def recombine(
    instance: Instance, runs: Sequence[Floats], steps: int, search: Search, progress: Progress
) -> Solution:
    """Free centres no dearer than the first run's. A try takes up to `steps` of Lloyd's method."""
    current = polish(instance, runs[0], COARSE_STEPS, progress)
    donors = [Solution(centres, assign(instance, centres)) for centres in runs[1:]]
    tries = TRIES_PER_CENTRE[search.effort] * instance.k if donors else 0
    rngs = np.random.default_rng([search.seed, 3]).spawn(tries)
    for first in range(0, tries, AT_ONCE):
        progress.step(STAGE, first / tries)
        work = partial(_try_patch, instance, current, donors, steps)
        patches = run_all(work, rngs[first : first + AT_ONCE], progress)
        positions, is_moved = current.centres.copy(), np.zeros(instance.k, bool)
        for patch in sorted(patches, key=lambda patch: -patch.gain):
            if patch.gain > 0 and not is_moved[patch.centres].any():
                positions[patch.centres], is_moved[patch.centres] = patch.positions, True
        if is_moved.any():
            current = polish(instance, positions, 3, progress, current.assignment.prices)
    return current


def _try_patch(
    instance: Instance,
    current: Solution,
    donors: Sequence[Solution],
    steps: int,
    rng: np.random.Generator,
) -> Patch:
    """A random patch, whose inner centres become those that serve their clients in a donor."""
    flow, donor = current.assignment, donors[int(rng.integers(len(donors)))]
    middle = current.centres[rng.integers(instance.k)]
    centres = np.argsort(np.hypot(*(current.centres - middle).T), kind="stable")[:PATCH]
    inner = centres[: rng.integers(*EXCHANGED)]
    is_inner, is_in = np.isin(flow.centre, inner), np.isin(flow.centre, centres)
    served = donor.assignment.labels[flow.client[is_inner]]
    shares = np.bincount(served, flow.amount[is_inner], instance.k)
    positions = current.centres[centres]
    positions[: len(inner)] = donor.centres[np.argsort(-shares, kind="stable")[: len(inner)]]
    points, weights = instance.coordinates[flow.client[is_in]], flow.amount[is_in]
    before = weights @ np.hypot(*(points - current.centres[flow.centre[is_in]]).T) ** instance.power
    source = Costs(points, positions, instance.power, NOTHING)
    after = settle(source, weights, *instance.bounds(positions), flow.prices[centres], steps)
    return Patch(centres, positions, before - after - SETTLED * before)
