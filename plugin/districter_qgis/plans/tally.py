"""Running totals of a plan, so that the table follows each edit without the engine."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    name: str
    population: float
    deviation: float  # people per seat above the ideal
    percent: float
    totals: dict[str, float]  # of the tally's other columns


@dataclass(frozen=True)
class Balance:
    rows: list[Row]
    ideal: float
    unassigned: int  # blocks
    unassigned_people: float

    @property
    def range(self) -> float:
        deviations = [row.deviation for row in self.rows] or [0.0]
        return round(max(deviations) - min(deviations), 6)

    def meets(self, tolerance: float) -> bool:
        """`tolerance` is a percentage; 0 asks for a range of one person."""
        if not tolerance:
            return self.range <= 1
        return all(abs(row.deviation) <= tolerance / 100 * self.ideal + 1e-6 for row in self.rows)


class Tally:
    """As in the engine, a district exists while it has a block, and None is no district.

    A block goes by its feature's id. Its counts are its people, and then one for each column.
    """

    def __init__(self, columns: Sequence[str] = ()) -> None:
        self.columns = columns
        self.district_of: dict[int, str | None] = {}
        self.blocks: Counter[str | None] = Counter()
        self._counts_of: dict[int, Sequence[float]] = {}
        self._sums: dict[str | None, list[float]] = {}

    def add(self, block: int, counts: Sequence[float], district: str | None) -> None:
        self.district_of[block], self._counts_of[block] = district, counts
        self._count(counts, district, 1)

    def move(self, block: int, district: str | None) -> None:
        self._count(self._counts_of[block], self.district_of[block], -1)
        self.add(block, self._counts_of[block], district)

    def people_in(self, blocks: Iterable[int]) -> float:
        return sum(self._counts_of[block][0] for block in blocks)

    def names(self) -> list[str]:
        present = [name for name, count in self.blocks.items() if count and name is not None]
        return sorted(present, key=natural_order)

    def balance(self, seats: Mapping[str, int]) -> Balance:
        names, everyone = self.names(), sum(sums[0] for sums in self._sums.values())
        ideal = everyone / max(sum(seats.get(name, 1) for name in names), 1)
        rows = []
        for name in names:
            people, *totals = (round(total, 6) for total in self._sums[name])
            deviation = people / seats.get(name, 1) - ideal
            percent = 100 * deviation / ideal if ideal else 0.0
            rows.append(Row(name, people, deviation, percent, dict(zip(self.columns, totals))))
        return Balance(rows, ideal, self.blocks[None], round(self._sums.get(None, [0])[0], 6))

    def balance_after(
        self, seats: Mapping[str, int], moving: Iterable[int], district: str | None
    ) -> Balance:
        """As it would be with these blocks in that district."""
        trial = Tally(self.columns)
        trial.blocks, trial._sums = self.blocks.copy(), dict(self._sums)
        for block in moving:
            trial._count(self._counts_of[block], self.district_of[block], -1)
            trial._count(self._counts_of[block], district, 1)
        return trial.balance(seats)

    def _count(self, counts: Sequence[float], district: str | None, sign: int) -> None:
        sums = self._sums.get(district) or [0.0] * len(counts)
        self._sums[district] = [total + sign * count for total, count in zip(sums, counts)]
        self.blocks[district] += sign


def natural_order(name: str) -> tuple[str, str]:
    """2 before 10. It must be the engine's order, in which --seats is given."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
