"""Running totals of a plan, so that the balance follows each edit without the engine."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    name: str
    population: float
    deviation: float  # people per seat above the ideal
    percent: float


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
    """As in the engine, a district exists while it has a block, and None is no district."""

    def __init__(self) -> None:
        self.district_of: dict[int, str | None] = {}
        self.blocks: Counter[str | None] = Counter()
        self.people_of: dict[int, float] = {}
        self._people: dict[str | None, float] = defaultdict(float)

    def add(self, block: int, people: float, district: str | None) -> None:
        self.district_of[block], self.people_of[block] = district, people
        self.blocks[district] += 1
        self._people[district] += people

    def move(self, block: int, district: str | None) -> None:
        old, people = self.district_of[block], self.people_of[block]
        self.blocks[old] -= 1
        self._people[old] -= people
        self.add(block, people, district)

    def names(self) -> list[str]:
        present = [name for name, count in self.blocks.items() if count and name is not None]
        return sorted(present, key=natural_order)

    def balance(self, seats: Mapping[str, int]) -> Balance:
        names = self.names()
        ideal = sum(self._people.values()) / max(sum(seats.get(name, 1) for name in names), 1)
        rows = []
        for name in names:
            people = round(self._people[name], 6)
            deviation = people / seats.get(name, 1) - ideal
            rows.append(Row(name, people, deviation, 100 * deviation / ideal if ideal else 0.0))
        return Balance(rows, ideal, self.blocks[None], round(self._people[None], 6))


def natural_order(name: str) -> tuple[str, str]:
    """2 before 10. It must be the engine's order, in which --seats is given."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
