"""Clusters first: find the most clusters, then draw each alone.

A plan whose districts and groups fall into c clusters has at least k − c splits, and seldom needs
more. A cluster that does, or that its units cannot balance, is charged for it, and the clusters are
chosen again.
"""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from districter.arrays import Bools, Ints
from districter.drawing.anneal.mesh import NOWHERE
from districter.drawing.clusters.counties import counties_of, county_of_nodes
from districter.drawing.clusters.levels import inside_split_groups
from districter.drawing.clusters.pool import SPLIT, Pool
from districter.drawing.clusters.standing import clustering_of, standing
from districter.drawing.criteria import Criteria
from districter.drawing.options import DrawOptions
from districter.drawing.rules.region import Redraw, Region
from districter.errors import InputError
from districter.progress import Progress

# Searches, and the work of each for FEW to SOME counties; and how often clusters are chosen.
SEARCHES = {"fast": (4, 1_500_000), "normal": (12, 5_000_000), "thorough": (24, 16_000_000)}
ROUNDS = {"fast": 3, "normal": 5, "thorough": 8}
FEW, SOME = 60, 85
# Above MANY groups, random trees cut more raggedly than annealing, which therefore tries first. At
# one person apart a cluster of those is a fluke of any shape, and none is sought.
MANY, TOO_MANY = 130, 3000
FAILED = 1000 * SPLIT


def in_clusters(
    draw: Redraw, region: Region, criteria: Criteria, options: DrawOptions, progress: Progress
) -> Ints:
    """What `draw` does, cluster by cluster, and then again on each further level."""
    mesh, k = region.mesh, len(criteria.seats)
    if k == 1:
        return np.zeros(len(mesh), np.int32)
    if not mesh.groups.size:
        return draw(region, criteria, options, progress)
    if not np.ptp(mesh.groups[:, 0]):  # every plan has as many splits of this level
        below = replace(region, mesh=replace(mesh, groups=mesh.groups[:, 1:]))
        return in_clusters(draw, below, criteria, options, progress)
    job = _Job(draw, region, criteria, options, progress)
    county, (lower, upper) = county_of_nodes(mesh), criteria.bounds(mesh)
    has_slack = (upper - lower).min() > 10
    # Clusters of fractional people, each even within itself, could be two people apart.
    is_possible = mesh.population.max() <= upper.max() and (has_slack or not (lower % 1).any())
    if (
        county is None
        or not is_possible
        or not 0 < county.max() < (TOO_MANY if has_slack else MANY)
    ):
        return job.whole()
    found = []
    if county.max() >= MANY and np.bincount(county, mesh.population).max() <= upper.max():
        found.append(job.whole())
        if not any(job.standing(found[0])[:3]):
            return found[0]
    if (labels := job.clustered(county)) is not None:
        found.append(labels)
    if not job.drew_whole and (labels is None or any(job.standing(labels)[:2])):
        found.append(job.whole())
    return min(found, key=job.standing)


@dataclass(eq=False)
class _Job:
    draw: Redraw
    region: Region
    criteria: Criteria
    options: DrawOptions
    progress: Progress
    drew_whole: bool = False
    # For each cluster, its tries so far: their standing and labels.
    drawn: dict[bytes, list[tuple[tuple[float, ...], Ints]]] = field(default_factory=dict)

    def standing(self, labels: Ints) -> tuple[float, ...]:
        return standing(self.region.mesh, labels, self.criteria)

    def whole(self) -> Ints:
        """Draw the region as one cluster."""
        self.drew_whole = True
        labels = self.draw(self.region, self.criteria, self.options, self.progress)
        below, mesh = partial(in_clusters, self.draw), self.region.mesh
        return inside_split_groups(below, mesh, labels, self.criteria, self.options, self.progress)

    def clustered(self, county: Ints) -> Ints | None:
        mesh, options, progress = self.region.mesh, self.options, self.progress
        pool, found = Pool(counties_of(mesh, county, self.criteria)), []
        chains, work = SEARCHES[options.effort]
        size = min(pool.count / FEW, 1) ** 2 * np.clip(pool.count / SOME, 1, 2.5)
        work = int(work * size * np.sqrt(self.criteria.share)) + 1000
        start = clustering_of(mesh, county, pool.counties)
        pool.search(start, chains, work, options.seed, progress)
        for _ in range(ROUNDS[options.effort]):
            keys = pool.best()
            if len(keys) == 1:
                found += [] if self.drew_whole else [self.whole()]
                break
            members, labels, is_done = pool.dealt(keys), np.full(len(mesh), NOWHERE, np.int32), True
            for place, (key, row) in enumerate(zip(keys, members, strict=True)):
                progress.step("Drawing clusters", place / len(keys))
                districts = np.flatnonzero(row[pool.count :])
                districts = districts[np.argsort(pool.kinds[districts], kind="stable")]
                part = Region.of(mesh, self.region.labels, row[county], districts)
                own, is_final = self._draw_cluster(pool, key, part)
                if not is_final:
                    self._offer_unions(pool, row, members)
                labels, is_done = part.placed(labels, own), is_done and is_final
                progress.show(labels.copy)
            found.append(labels)
            if is_done:
                break
        return min(found, key=self.standing, default=None)

    def _draw_cluster(self, pool: Pool, key: bytes, part: Region) -> tuple[Ints, bool]:
        """Its best labels so far, and whether there is no more to learn about it."""
        tries, size = self.drawn.setdefault(key, []), len(part.districts)
        criteria = self.criteria.of_districts(part.districts)

        def charge() -> float:
            broken, miss, splits, *_ = min(rank for rank, _ in tries)
            return FAILED if broken or miss else SPLIT * max(splits - size + 1, 0)

        if tries and (not charge() or len(tries) > 2):
            return min(tries, key=lambda one: one[0])[1], True
        before, labels = charge() if tries else 0, part.labels
        rank = standing(part.mesh, labels, criteria)
        if self.options.change or any(rank[:2]) or rank[2] >= size or any(rank[3:]):
            options = replace(self.options, seed=self.options.seed + 1000 * len(tries))
            labels = self._alone(part, criteria, options)
        tries.append((standing(part.mesh, labels, criteria), labels))
        pool.costs[key] += charge() - before
        return min(tries, key=lambda one: one[0])[1], not charge()

    def _alone(self, part: Region, criteria: Criteria, options: DrawOptions) -> Ints:
        quiet = self.progress.quiet()
        try:
            if len(part.districts) == 1 or not np.ptp(part.mesh.groups[:, 0]):
                return in_clusters(self.draw, part, criteria, options, quiet)
            return _Job(self.draw, part, criteria, options, quiet).whole()
        except (
            InputError
        ):  # its pins and the places to keep apart conflict; other clusters' may not
            return np.zeros(len(part.mesh), np.int32)

    @staticmethod
    def _offer_unions(pool: Pool, row: Bools, members: Bools) -> None:
        """A cluster that failed may do better together with a neighbour."""
        counties = pool.counties
        beside = counties.neighbour[np.repeat(row[: pool.count], np.diff(counties.start))]
        for other in members[members[:, beside].any(axis=1)]:
            pool.add(row | other)
