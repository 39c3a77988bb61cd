"""How a plan divides counties, towns or any other groups of blocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.geo.grouping import Groups
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Splits:
    """A county in three districts is one group that is `split`, and makes two `splits`."""

    groups: int
    split: int
    splits: int
    table: pd.DataFrame  # group, district and population of each part of a split group


def splits(plan: Plan, groups: Groups) -> Splits:
    """Every block counts, inhabited or not, unless it has no district or no group."""
    counted = (plan.labels >= 0) & (groups.of_block >= 0)
    pairs = groups.of_block[counted].astype(np.int64) * plan.k + plan.labels[counted]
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
    return Splits(
        groups=len(groups.names),
        split=int((districts > 1).sum()),
        splits=int(np.maximum(districts - 1, 0).sum()),
        table=table[districts[group] > 1].reset_index(drop=True),
    )
