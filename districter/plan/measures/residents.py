"""Who lives in which district: incumbents, as a rule."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.arrays import Ints
from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Residents:
    """`names[i]` lives in `block[i]`."""

    names: tuple[str, ...]
    block: Ints

    @staticmethod
    def joined(several: Iterable[Residents]) -> Residents:
        several = list(several)
        block = np.concatenate([np.empty(0, np.int64), *(one.block for one in several)])
        return Residents(tuple(name for one in several for name in one.names), block)


@dataclass(frozen=True, eq=False)
class Incumbency:
    homes: pd.DataFrame  # each one's `name`, `block` and `district`
    paired: dict[str, list[str]]  # the residents of each district that has more than seats
    open_seats: dict[str, int]  # of each district that has fewer


def incumbency(plan: Plan, residents: Residents) -> Incumbency:
    district, names = plan.labels[residents.block], np.array(residents.names, object)
    spare = plan.seat_counts - np.bincount(district + 1, minlength=plan.k + 1)[1:]
    homes = {
        "name": names,
        "block": plan.blocks.ids[residents.block],
        "district": np.array([*plan.names, None], object)[district],
    }
    return Incumbency(
        pd.DataFrame(homes),
        {plan.names[d]: list(names[district == d]) for d in np.flatnonzero(spare < 0)},
        {plan.names[d]: int(spare[d]) for d in np.flatnonzero(spare > 0)},
    )
