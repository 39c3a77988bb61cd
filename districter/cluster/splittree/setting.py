"""What one round of the program works on, and one box's share of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.cluster.instance import Assignment, Instance
from districter.cluster.splittree.badcuts import Modified
from districter.cluster.splittree.boxes import Box, Tree
from districter.cluster.splittree.dials import Dials
from districter.cluster.splittree.metric import Space
from districter.cluster.splittree.rounding import Counts
from districter.cluster.splittree.table import Flows, as_flows


@dataclass(frozen=True, eq=False)
class Setting:
    """The instance's clients are the space's first points. Sets of centres are point numbers."""

    instance: Instance
    space: Space
    tree: Tree
    dials: Dials
    quantum: float  # in weight
    sites: Ints  # where a leaf may open centres
    current: Ints  # the solution L
    assignment: Assignment  # L's
    pool: list[Ints]  # other solutions, whose centres are candidates
    modified: Modified

    def flows(self, box: Box, counts: Counts) -> Flows:
        dials = self.dials
        return as_flows(counts, self.tree.ring(box), dials.epsilon, dials.rounding_base())


class Part:
    """The clients, sites and forced centres of one box."""

    def __init__(self, setting: Setting, box: Box) -> None:
        self.setting, self.box = setting, box
        self.holds: Bools = np.zeros(len(setting.space), bool)
        self.holds[box.members] = True
        modified = setting.modified
        self.forced = modified.forced[self.holds[modified.forced]]
        self._taken = modified.taken[self.holds[modified.forced]]
        self.weight = float(modified.weights[self.holds[modified.clients]].sum())

    @cached_property
    def sites(self) -> Ints:
        """Where this box may open further centres."""
        sites = self.setting.sites
        return np.setdiff1d(sites[self.holds[sites]], self.forced)

    def bounds(self, chosen: int) -> tuple[Floats, Floats]:
        """The least and greatest loads of so many chosen centres, then of the forced ones."""
        instance, taken = self.setting.instance, np.append(np.zeros(chosen), self._taken)
        return np.maximum(instance.lower - taken, 0), np.maximum(instance.upper - taken, 0)
