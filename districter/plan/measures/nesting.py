"""Whether each district lies inside one district of another plan, its parent."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.errors import InputError
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Nesting:
    within: str  # what the other plan is called
    parts: pd.DataFrame  # `district`, `parent`, `blocks` and `population`, the largest part first
    crossing: list[str]  # the districts with more than one part

    @property
    def nested(self) -> bool:
        return not self.crossing


def nesting(plan: Plan, parent: Plan) -> Nesting:
    """Every block counts, inhabited or not, unless one of the plans leaves it out."""
    require_same_blocks(plan, parent)
    counted = (plan.labels >= 0) & (parent.labels >= 0)
    pairs = plan.labels[counted].astype(np.int64) * parent.k + parent.labels[counted]
    pairs, part_of, blocks = np.unique(pairs, return_inverse=True, return_counts=True)
    district, outer = np.divmod(pairs, parent.k)
    population = np.bincount(part_of, plan.blocks.population[counted], len(pairs)).astype(float)
    parts = pd.DataFrame(
        {
            "district": np.array(plan.names, object)[district],
            "parent": np.array(parent.names, object)[outer],
            "blocks": blocks,
            "population": whole_if_possible(population),
        }
    )
    return Nesting(
        parent.origin or "the other plan",
        parts.iloc[np.lexsort((-blocks, -population, district))].reset_index(drop=True),
        [plan.names[d] for d in np.flatnonzero(np.bincount(district) > 1)],
    )


def require_same_blocks(plan: Plan, parent: Plan) -> None:
    if not np.array_equal(plan.blocks.ids, parent.blocks.ids):
        raise InputError("The plan to nest within is of other blocks; read it over these ones.")
