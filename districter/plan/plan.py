"""A plan: the district of each block."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from districter.arrays import Bools, Floats, Ints
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.names import listed

UNASSIGNED = -1


@dataclass(frozen=True, eq=False)
class Method:
    """How a plan was drawn: enough to draw it again, and what its solver claims."""

    options: dict[str, object]
    stages: tuple[dict[str, object], ...] = ()  # name, cost per person and seconds of each
    search: str = "heuristic"
    guarantee: str | None = None
    seconds: float = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Block i is in district `labels[i]`, counted from 0, or is UNASSIGNED. Never changed."""

    blocks: Blocks
    labels: Ints
    names: tuple[str, ...]
    tolerance: float | None = None  # a share of the ideal; None asks for a range of one person
    seats: tuple[int, ...] | None = None  # None: one each
    method: Method | None = None  # None for a plan that was read or edited
    warnings: tuple[str, ...] = ()
    origin: str | None = None  # the file or column that it was read from
    sources: tuple[Path, ...] = ()  # the files that were read for it, beside the blocks'
    held: Bools | None = None  # the blocks placed by hand, which a revision leaves if it can
    # For each block that an earlier Rebalance moved, the district it came from; else UNASSIGNED.
    came_from: Ints | None = None
    colours: tuple[str, ...] = ()  # the user's own; none leaves them to `district_colours`

    def __repr__(self) -> str:
        return f"<plan of {self.k} districts over {len(self.blocks):,} blocks>"

    @property
    def k(self) -> int:
        return len(self.names)

    @cached_property
    def seat_counts(self) -> Floats:
        return np.ones(self.k) if self.seats is None else np.array(self.seats, float)

    @property
    def assignment(self) -> pd.Series:
        """The name of each block's district, by block id; missing where it has none."""
        names = np.array([*self.names, None], object)[self.labels]
        index = pd.Index(self.blocks.ids, name=self.blocks.id_column)
        return pd.Series(names, index, name="district")

    def totals(self, values: Floats) -> Floats:
        """The sum of a value of the blocks over each district."""
        return np.bincount(self.labels + 1, values, self.k + 1)[1:].astype(float)


def numbered(k: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, k + 1))


def districts_named(plan: Plan, names: Collection[str], purpose: str) -> list[int]:
    number = {name: place for place, name in enumerate(plan.names)}
    for name in dict.fromkeys(names):
        if name not in number:
            raise InputError(
                f"There is no district '{name}' to {purpose}; name {listed(list(plan.names))}."
            )
    return [number[name] for name in names]
