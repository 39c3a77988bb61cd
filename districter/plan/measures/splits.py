"""How a plan divides counties, towns or any other groups of blocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.geo.columns.grouping import Groups
from districter.plan.measures.groupings import Grouping
from districter.plan.measures.split_bound import fewest_splits
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Splits:
    """A county in three districts is one group that is `split`, and makes two `splits`."""

    groups: int
    split: int
    splits: int
    table: pd.DataFrame  # group, district and population of each part of a split group
    # No contiguous plan that is as well balanced has fewer. None for a plan with gaps.
    lower_bound: int | None = None

    @property
    def is_fewest(self) -> bool:
        return self.splits == self.lower_bound


def splits(plan: Plan, groups: Groups | Grouping, prove: bool = False) -> Splits:
    """Every block counts, inhabited or not, unless it has no district or no group.

    With `prove`, up to a few seconds go into a better lower bound.
    """
    groups = Grouping.of(groups)
    has_district = plan.labels[groups.block] >= 0
    counted = groups.block[has_district]
    pairs = groups.group[has_district].astype(np.int64) * plan.k + plan.labels[counted]
    parts, part_of = np.unique(pairs, return_inverse=True)
    group, district = np.divmod(parts, plan.k)
    districts = np.bincount(group, minlength=len(groups.names))
    population = np.bincount(part_of, plan.blocks.population[counted], len(parts))
    table = pd.DataFrame(
        {
            "group": np.array(groups.names, object)[group],
            "district": np.array(plan.names, object)[district],
            "population": whole_if_possible(population),
        }
    )
    count = int(np.maximum(districts - 1, 0).sum())
    is_complete = plan.labels.min() >= 0 and len(counted) > 0
    return Splits(
        groups=len(groups.names),
        split=int((districts > 1).sum()),
        splits=count,
        table=table[districts[group] > 1].reset_index(drop=True),
        lower_bound=fewest_splits(plan, groups, count, prove) if is_complete else None,
    )
