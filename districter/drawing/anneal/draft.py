"""A connected plan that is being worked on, with the bounds and the energy that it works toward."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.distance import cdist

from districter.arrays import Bools, Floats, Ints
from districter.drawing.anneal.flips import OUTSIDE, RATIO, Board, Energy, outlines, wading
from districter.drawing.anneal.mesh import (
    MOMENT_X,
    MOMENT_Y,
    NOWHERE,
    POPULATION,
    STAKE,
    WEIGHT,
    Mesh,
)
from districter.drawing.anneal.walk import FOCUS, LOWER, PRICE, SLACK, UPPER, Scratch, walk
from districter.plan.measures.balance import DUST
from districter.plan.measures.compactness import geometric_medians
from districter.progress import Progress

# During one walk a district's centre may move among this many nodes.
SITES = 10
# A district that lacks this share of more than a handful is let off.
NEARLY_ENOUGH = 0.2
LEG = 2_000_000  # moves proposed


@dataclass(frozen=True, eq=False)
class Landscape:
    """Each district's bounds, and the energy to make small within them."""

    lower: Floats
    upper: Floats
    energy: Energy
    heat: float  # about what moving one typical node across a border costs
    by_median: bool = False
    at_units: bool = False  # whether each district's centre must be one of its nodes
    # Rows of a group and a district that may have a part of it.
    allowed_splits: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))

    @property
    def k(self) -> int:
        return len(self.lower)

    @property
    def has_slack(self) -> bool:
        return bool((self.upper - self.lower).max() > 10)

    @property
    def by_outline(self) -> bool:
        return self.energy.form != RATIO

    def of_districts(self, districts: Ints) -> Landscape:
        """For these districts alone, on a mesh without groups."""
        centres = self.energy.centres[districts[: len(self.energy.centres)]]
        energy = self.energy._replace(centres=centres, splits=np.empty(0))
        return Landscape(
            self.lower[districts], self.upper[districts], energy, self.heat, self.by_median
        )


@dataclass(frozen=True, eq=False)
class Start:
    """A rough plan to anneal."""

    labels: Ints
    prices: Floats  # a guess at the energy that one more person costs each district


class Draft:
    """Labels on a mesh, changed by annealing walks. `prices` carry over from walk to walk."""

    def __init__(
        self,
        mesh: Mesh,
        labels: Ints,
        landscape: Landscape,
        rng: np.random.Generator,
        progress: Progress,
    ) -> None:
        self.mesh, self.landscape, self.rng, self.progress = mesh, landscape, rng, progress
        self.prices: Floats = np.zeros(landscape.k)
        self.tries = 0  # moves proposed so far: the measure of work
        count = len(mesh)
        self._scratch = Scratch(
            border=np.empty(count, np.int32),
            listed=np.zeros(count, np.int8),
            changed=np.empty(count, np.int32),
            best=np.full(count, NOWHERE, np.int32),
            wakes=np.zeros(count, np.int32),
            marks=np.zeros(count + 1, np.int64),
            queue=np.empty(count + 1, np.int32),
            random=rng.integers(1, 2**63, 1, np.uint64),
        )
        self.set_labels(labels)

    def set_labels(self, labels: Ints) -> None:
        mesh, k = self.mesh, self.landscape.k
        self.labels = labels.astype(np.int32)
        self.totals = mesh.totals(self.labels, k)
        self._shares = np.zeros((mesh.groups.max(initial=-1) + 2, k), np.int32)
        np.add.at(self._shares, (mesh.groups, labels[:, None]), 1)
        self._shares[tuple(self.landscape.allowed_splits.T)] += 1
        self._energy = self.landscape.energy
        self.recentre()

    def save(self) -> tuple[Ints, Floats, Ints]:
        return self.labels.copy(), self.totals.copy(), self._shares.copy()

    def restore(self, saved: tuple[Ints, Floats, Ints]) -> None:
        self.labels[:], self.totals[:], self._shares[:] = saved

    @property
    def board(self) -> Board:
        """The draft as kernels take it. They change it in place."""
        mesh = self.mesh
        nodes = (mesh.traits, mesh.home, mesh.pin, mesh.groups)
        return Board(*mesh.neighbour_lists, *nodes, self.labels, self.totals, self._shares)

    @property
    def population(self) -> Floats:
        return self.totals[:, POPULATION]

    @property
    def excess(self) -> Floats:
        """How far each district is above (+) or below (−) its bounds."""
        excess = self.population - np.clip(
            self.population, self.landscape.lower, self.landscape.upper
        )
        return np.where(np.abs(excess) > DUST / 2, excess, 0.0)

    @property
    def miss(self) -> float:
        return round(float((self.excess**2).sum()), 9)

    @property
    def means(self) -> Floats:
        return self.totals[:, MOMENT_X : MOMENT_Y + 1] / np.maximum(
            self.totals[:, [WEIGHT]], 1e-300
        )

    def recentre(self) -> None:
        """Bring the centres that the spread is measured from up to date."""
        if self.landscape.at_units:
            distances = cdist(self.means, self.mesh.xy)
            is_own = self.labels == np.arange(self.landscape.k)[:, None]
            nearest = np.argsort(distances, axis=1, kind="stable")[:, : SITES - 1]
            own = np.where(is_own, distances, np.inf).argmin(axis=1)
            self._energy = self._energy._replace(sites=np.column_stack([own, nearest]))
        if self.landscape.by_median:
            xy, weight = self.mesh.xy, self.mesh.traits[:, WEIGHT]
            centres = geometric_medians(xy, weight, self.labels, self.means, steps=8)
            balls = np.column_stack([centres, np.full(len(centres), np.inf)])
            self._energy = self._energy._replace(centres=balls)

    def energy(self) -> float:
        """The energy counted afresh; a walk only ever adds up changes."""
        splits = (self._energy.splits * self.mesh.splits(self.labels)).sum()
        return float(self.energies().sum() + splits)

    def energies(self) -> Floats:
        """Each district's part of the energy, which is all but the splits."""
        mesh, energy, labels, k = self.mesh, self._energy, self.labels, self.landscape.k
        has_centres, weight = len(energy.centres) > 0, mesh.traits[:, WEIGHT]
        centres = (energy.centres if has_centres else self.means)[labels]
        spread = ((mesh.xy - centres[:, :2]) ** 2).sum(axis=1)
        if has_centres:
            spread = np.sqrt(spread)
            spread += OUTSIDE * np.maximum(spread - centres[:, 2], 0)
        is_away = (mesh.home != NOWHERE) & (mesh.home != labels)
        away = is_away * energy.moved * mesh.traits[:, STAKE]
        energies = np.bincount(labels, energy.spread * weight * spread + away, k)
        if self.landscape.at_units:
            off_centre = np.full(k, np.inf)
            np.minimum.at(off_centre, labels, spread)
            energies = energies + energy.spread * self.totals[:, WEIGHT] * off_centre
        if len(energy.handfuls):
            energies = energies + energy.wading * wading(energy, self.totals).sum(axis=1)
        return energies + energy.shape * outlines(energy.form, self.totals)

    @property
    def handfuls(self) -> Bools:
        """[district, land mass]: whether it has only a handful of the people there."""
        return wading(self._energy, self.totals) > NEARLY_ENOUGH

    def grain(self) -> Floats:
        """For each district, the population of one of its typical inhabited nodes."""
        people = np.abs(self.mesh.population)
        inhabited = np.bincount(self.labels, people > 0, self.landscape.k)
        grain = np.bincount(self.labels, people, self.landscape.k) / np.maximum(inhabited, 1)
        return np.maximum(grain, 0.1 * grain.mean() + DUST)

    def walk(
        self,
        sweeps: int,
        hot: float,
        cold: float,
        slack: Floats,
        roles: Ints | None = None,
        settle_in: tuple[Floats, Floats] | None = None,
    ) -> float:
        """Anneal the borders that `roles` allow, or all, and return the change in energy.

        Given bounds to `settle_in`, the walk ends on the best plan that it met for the districts
        in focus. Otherwise it ends wherever it is.
        """
        if self.landscape.at_units:
            self.recentre()
        springs = np.zeros((self.landscape.k, 6))
        springs[:, LOWER], springs[:, UPPER] = settle_in or (
            self.landscape.lower,
            self.landscape.upper,
        )
        springs[:, SLACK], springs[:, PRICE] = slack, self.prices
        mesh, board = self.mesh, self.board
        keep_best, everywhere = settle_in is not None, roles is None
        roles = np.full(self.landscape.k, FOCUS, np.int8) if roles is None else roles
        # A walk along all borders is taken in legs, between which Cancel is heard.
        legs = (
            1 + int(sweeps * np.sqrt(len(mesh) * self.landscape.k) * 6 // LEG) if everywhere else 1
        )
        heat = np.geomspace(hot, cold, legs + 1) if legs > 1 else (hot, cold)
        # The best plan goes by balance before cost, and would take anybody from across the water.
        energy = self._energy._replace(may_land=not keep_best)
        each, spent = int(sweeps) // legs, 0.0
        for leg in range(legs):
            self.progress.check()
            arguments = (springs, roles, self._scratch, each, heat[leg], heat[leg + 1], keep_best)
            change, border = walk(board, energy, *arguments)
            spent, self.tries = spent + change, self.tries + each * border
        if everywhere:
            self.prices = springs[:, PRICE]
        return spent
