"""The sites that were chosen, the blocks of each, and whether every limit holds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from districter.arrays import Bools, Floats, Texts
from districter.geo.names import counted, number, people
from districter.plan.measures.balance import DUST
from districter.plan.measures.contiguity import find_pieces
from districter.plan.measures.summary import whole_if_possible
from districter.plan.plan import Plan
from districter.siting.options import SiteOptions

MOST_NAMED = 5


@dataclass(frozen=True, eq=False, repr=False)
class Siting:
    """Site j serves district j of `plan`, its catchment. Unserved blocks are in no district."""

    plan: Plan
    options: SiteOptions
    ids: Texts  # each site's id among the candidates
    xy: Floats  # in the blocks' projection
    capacities: Floats  # infinite where there is no limit
    opening: Floats
    least: float  # the least load that was asked for
    groups: Floats  # the people of each block (row) in each of `options.fair` (column)
    guesses: int = 0
    sources: tuple[Path, ...] = ()  # the files that were read

    def __repr__(self) -> str:
        return f"<{self.headline}>"

    @cached_property
    def population(self) -> Floats:
        """Each block's people. A negative count needs no place."""
        return np.maximum(self.plan.blocks.population, 0)

    @cached_property
    def unserved(self) -> Bools:
        return self.plan.labels < 0

    @cached_property
    def unserved_people(self) -> float:
        return float(self.population[self.unserved].sum())

    @cached_property
    def distances(self) -> Floats:
        """From each block to its site in km, or if it is unserved, to the nearest one."""
        blocks = self.plan.blocks
        lengths = np.linalg.norm(blocks.xy - self.xy[self.plan.labels], axis=1)
        apart = np.linalg.norm(blocks.xy[self.unserved, None] - self.xy, axis=2)
        lengths[self.unserved] = apart.min(axis=1)
        return lengths

    @cached_property
    def loads(self) -> Floats:
        return self.plan.totals(self.population)

    @cached_property
    def radii(self) -> Floats:
        radii, counted = np.zeros(self.plan.k), ~self.unserved & (self.population > 0)
        np.maximum.at(radii, self.plan.labels[counted], self.distances[counted])
        return radii

    @cached_property
    def total_cost(self) -> float:
        """What was minimised: person-km, person-km² or the sum of radii, plus opening costs."""
        power = 2 if self.options.objective == "means" else 1
        travel = self.plan.totals(self.population * self.distances**power)
        return float((self.radii if self.options.objective == "radii" else travel).sum()) + float(
            self.opening.sum()
        )

    @property
    def mean_distance(self) -> float:
        travel = self.plan.totals(self.population * self.distances).sum()
        return float(travel / max(self.loads.sum(), 1e-300))

    @cached_property
    def sites(self) -> pd.DataFrame:
        """A row per site, by the name of its district. `share_1` is of the first group."""
        plan, loads = self.plan, np.where(self.loads > 0, self.loads, np.nan)
        limited = np.where(np.isfinite(self.capacities), self.capacities, np.nan)
        columns = {
            "site": self.ids,
            "population": whole_if_possible(self.loads),
            "capacity": whole_if_possible(limited),
            "load_pct": 100 * self.loads / limited,
            "open_cost": self.opening,
            "mean_km": plan.totals(self.population * self.distances) / loads,
            "radius_km": self.radii,
            "blocks": plan.totals(np.ones(len(plan.blocks))).astype(int),
            "pieces": find_pieces(plan.blocks.graph, plan.labels, self.population).count(plan.k),
        }
        for g, group in enumerate(self.groups.T, 1):
            columns[f"share_{g}"] = plan.totals(group) / loads
        return pd.DataFrame(columns, pd.Index(plan.names, name="district"))

    def measured(self) -> Siting:
        """With its figures worked out, so that showing them takes no time."""
        _ = self.sites, self.shortcomings
        return self

    @property
    def headline(self) -> str:
        sites = "1 site serves" if self.plan.k == 1 else f"{self.plan.k} sites serve"
        left = f"; {number(self.unserved_people)} unserved" if self.unserved.any() else ""
        return (
            f"{sites} {people(round(self.loads.sum(), 6))} "
            f"at {self.mean_distance:,.3g} km on average{left}"
        )

    @property
    def overloading(self) -> list[str]:
        """What must be said if the solver was asked to exceed the capacity."""
        if not self.options.overload:
            return []
        over = int((self.loads > self.capacities + DUST).sum())
        return [
            f"The {self.options.solver} solver may exceed the capacity by "
            f"{100 * self.options.overload:g}%, and does so at {counted(over, 'site')}."
        ]

    @cached_property
    def broken(self) -> list[str]:
        """Each limit that whole blocks break, and by how much. Empty if all is well."""
        found = []
        for j, load in enumerate(self.loads):
            site = f"Site {self.ids[j]} (district {self.plan.names[j]})"
            if load > self.capacities[j] + DUST:
                found.append(
                    f"{site} serves {people(load)}, {number(load - self.capacities[j])} more than "
                    f"its capacity of {number(self.capacities[j])}."
                )
            if load < self.least - DUST:
                found.append(f"{site} serves {people(load)}, fewer than {number(self.least)}.")
            for share, group in zip(self.options.fair, self.groups.T, strict=True):
                count = group[self.plan.labels == j].sum()
                if not share.low * load - DUST <= count <= share.high * load + DUST:
                    found.append(
                        f"{site} is {count / load:.3%} {share.column}, not "
                        f"{100 * share.low:g}% to {100 * share.high:g}%."
                    )
        limits = [("", self.population, self.options.outliers)] + [
            (f" of {share.column}", group, share.outliers)
            for share, group in zip(self.options.fair, self.groups.T, strict=True)
            if share.outliers is not None
        ]
        for name, counts, most in limits:
            if (left := counts[self.unserved].sum()) > most + DUST:
                found.append(f"Unserved: {people(left)}{name}, more than {number(most)}.")
        return found

    @property
    def shortcomings(self) -> list[str]:
        """The first few of `broken`, and why."""
        if not self.broken:
            return []
        lines, heaviest = self.broken[:MOST_NAMED], self.population.argmax()
        if len(self.broken) > MOST_NAMED:
            lines.append(f"{len(self.broken) - MOST_NAMED} more limits are broken.")
        if self.options.overload:
            return [*lines, "To keep the capacity, choose a solver without overload."]
        if self.population[heaviest] > max(self.capacities.max(), self.options.outliers):
            return [
                *lines,
                f"Block {self.plan.blocks.ids[heaviest]} alone holds "
                f"{people(self.population[heaviest])}, more than any open site takes; "
                "raise the capacity or use smaller units.",
            ]
        return [
            *lines,
            "The limits can be met by splitting blocks, but no way was found with whole ones; "
            "loosen them a little or use smaller units.",
        ]
