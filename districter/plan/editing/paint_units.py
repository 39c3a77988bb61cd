"""What a brush takes whole: single blocks, or groups of them such as tracts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from districter.arrays import Ints
from districter.plan.editing.project import Project


@dataclass(frozen=True, eq=False)
class PaintUnits:
    name: str  # of the grouping; empty for single blocks
    of_block: Ints
    names: tuple[str, ...] = ()  # of the groups. A block in none is a unit of its own, after them.

    @staticmethod
    def of(project: Project, grouping: str = "") -> PaintUnits:
        if not grouping:
            return PaintUnits("", np.arange(len(project.blocks), dtype=np.int32))
        groups = project.groups(grouping)
        unit, loose = groups.of_block.astype(np.int32), groups.of_block < 0
        unit[loose] = len(groups.names) + np.arange(loose.sum())
        return PaintUnits(grouping, unit, tuple(groups.names))

    def around(self, blocks: Ints) -> Ints:
        """These blocks and all that share a unit with one of them."""
        if not self.name:
            return blocks
        taken = np.zeros(len(self.of_block) + len(self.names), bool)
        taken[self.of_block[blocks]] = True
        return np.flatnonzero(taken[self.of_block])
