"""Bootstrapping (§4): round after round on fresh trees, each from the best solution so far."""

from collections.abc import Sequence

import numpy as np

from districter.cluster.assignment.exact import assign
from districter.cluster.instance import Centres, Instance, Solution
from districter.cluster.splittree.boxes import Tree
from districter.cluster.splittree.dials import Dials
from districter.cluster.splittree.program import run_round
from districter.progress import Progress

STAGE = "Split-tree program"


def bootstrap(
    instance: Instance,
    current: Solution,
    pool: Sequence[Centres],
    kind: type[Tree],
    dials: Dials,
    rng: np.random.Generator,
    progress: Progress,
    share: tuple[int, int] = (0, 1),
) -> tuple[Solution, bool]:
    """The last L, and whether some round filled a complete table on the unchanged instance, after
    which more rounds could add nothing. `share` says which of how many starts this is."""
    for number in range(dials.rounds):
        progress.step(STAGE, (share[0] + number / dials.rounds) / share[1])
        result = run_round(instance, current, pool, kind, dials, rng, progress)
        found = Solution(result.centres, assign(instance, result.centres))
        current = min(current, found, key=lambda solution: solution.cost)
        if not dials.is_pruned and result.setting.modified.is_unchanged:
            return current, True
    return current, False
