"""Groups of blocks that may overlap, or cover only a part: a column's, a layer's, or the land."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # loads its parts on first use

from districter.arrays import Ints, distinct
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import column_called
from districter.geo.columns.grouping import Groups, groups_of
from districter.plan.measures.land import land_groups

LAND = "land"


@dataclass(frozen=True, eq=False)
class Grouping:
    """Block `block[i]` is in the group `names[group[i]]`. Each pair occurs once."""

    name: str
    names: tuple[str, ...]
    block: Ints
    group: Ints
    remarks: tuple[str, ...] = ()

    @staticmethod
    def of(groups: Groups | Grouping) -> Grouping:
        if isinstance(groups, Grouping):
            return groups
        block = np.flatnonzero(groups.of_block >= 0)
        return Grouping(groups.name, groups.names, block, groups.of_block[block], groups.remarks)

    @staticmethod
    def listing(name: str, members: Mapping[str, Sequence[int] | Ints]) -> Grouping:
        """From each group's name and blocks."""
        blocks = [distinct(np.asarray(some, np.int64)) for some in members.values()]
        group = np.repeat(np.arange(len(blocks)), [len(some) for some in blocks])
        return Grouping(name, tuple(members), np.concatenate([group[:0], *blocks]), group)

    @property
    def overlaps(self) -> bool:
        return bool(np.bincount(self.block).max(initial=0) > 1)

    def members(self, block_count: int) -> scipy.sparse.csr_array:
        """[group, block]: 1 for a member."""
        shape = len(self.names), block_count
        return scipy.sparse.csr_array((np.ones(len(self.block)), (self.group, self.block)), shape)


def grouping_of(blocks: Blocks, name: str | Grouping, flag: str) -> Grouping:
    """By a column, else by a level of the ids, or by "land"."""
    if isinstance(name, Grouping):
        return name
    if name.strip().lower() == LAND and not column_called(blocks.columns, name):
        return Grouping.of(land_groups(blocks, LAND))
    return Grouping.of(groups_of(blocks, name, flag))
