"""What one round of the program works on, and one box's share of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from districter.arrays import Bools, Ints
from districter.cluster.instance import Assignment, Instance
from districter.cluster.splittree.badcuts import Modified
from districter.cluster.splittree.boxes import Box, Tree
from districter.cluster.splittree.dials import Dials
from districter.cluster.splittree.metric import Space


@dataclass(frozen=True, eq=False)
class Setting:
    """The instance's clients are the space's first points. Sets of centres are point numbers."""

    instance: Instance
    space: Space
    tree: Tree
    dials: Dials
    sites: Ints  # where a leaf may open centres
    current: Ints  # the solution L
    assignment: Assignment  # L's
    favoured: Ints  # the sites that a pruned leaf tries besides its net
    modified: Modified


class Part:
    """The clients, sites and forced centres of one box."""

    def __init__(self, setting: Setting, box: Box) -> None:
        self.setting, self.box = setting, box
        self.holds: Bools = np.zeros(len(setting.space), bool)
        self.holds[box.members] = True
        modified = setting.modified
        self.forced = modified.forced[self.holds[modified.forced]]

    @cached_property
    def sites(self) -> Ints:
        """Where this box may open further centres."""
        return self.open_to(self.setting.sites)

    def open_to(self, sites: Ints) -> Ints:
        inside = sites[self.holds[sites]]
        return inside[~np.isin(inside, self.forced)] if len(self.forced) else inside
