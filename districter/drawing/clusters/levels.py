"""Clusters on the next level: within one county that many districts share, of its towns."""

from dataclasses import replace

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.clusters.standing import standing
from districter.drawing.criteria import Criteria
from districter.drawing.options import DrawOptions
from districter.drawing.rules.allowed_splits import present_splits
from districter.drawing.rules.region import Redraw, Region, frozen_around
from districter.progress import Progress

# A county that fewer districts share is left to the mending of pairs.
LEAST_DISTRICTS = 3


def inside_split_groups(
    draw: Redraw,
    mesh: Mesh,
    labels: Ints,
    criteria: Criteria,
    options: DrawOptions,
    progress: Progress,
) -> Ints:
    """Divide each such county anew among the same districts, which adds no split of a county.

    What a district holds outside is a group of its own, pinned to it.
    """
    if mesh.groups.shape[1] < 2 or not criteria.tolerance:
        return labels
    splits = present_splits(replace(mesh, groups=mesh.groups[:, :1]), labels)
    for county in np.flatnonzero(np.bincount(splits[:, 0]) >= LEAST_DISTRICTS):
        districts, inside = splits[splits[:, 0] == county, 1], mesh.groups[:, 0] == county
        part = Region.of(mesh, labels, np.isin(labels, districts), districts)
        small, own, node_of = frozen_around(part.mesh, part.labels, inside[part.blocks])
        groups, outside = small.groups[:, 1:].copy(), small.groups[:, 0] == NOWHERE
        groups[outside, 0] = mesh.groups.max() + 1 + own[outside]
        small, their = replace(small, groups=groups), criteria.of_districts(districts)
        people = np.bincount(groups[:, 0] + 1, small.population)[1:]
        forced = np.maximum(np.ceil(people / their.bounds(small)[1].max()) - 1, 0).sum()
        if small.splits(own)[0] <= forced or small.graph.components().any():
            continue
        progress.step("Finding clusters on the next level")
        region = Region(small, np.arange(len(small)), np.arange(len(districts)), own)
        trial = part.placed(labels, draw(region, their, options, progress.quiet())[node_of])
        labels = min(labels, trial, key=lambda one: standing(mesh, one, criteria))
    return labels
