"""Groups to keep whole, as the levels of a mesh. Within a level, groups do not overlap."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, triu

from districter.arrays import Bools, Floats, Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.plan.measures.groupings import Grouping

# Groups that overlap are first kept whole together, up to this share of a district.
LARGEST_UNION = 0.7
# With more than this share of the people in no group, those can balance any set of groups.
UNGROUPED = 0.05


def levels_of(groupings: Iterable[Grouping], mesh: Mesh, seats: float) -> Ints:
    """[block, level]: its group. No two levels share a number."""
    population, ideal = mesh.population, mesh.population.sum() / seats
    columns, offset = [np.empty((len(population), 0), np.int32)], 0
    for grouping in groupings:
        for level in _levels(grouping, population, ideal):
            is_free = (level == NOWHERE) | _is_open_space(mesh, level, seats)
            columns.append(np.where(is_free, NOWHERE, level + offset))
            offset += len(grouping.names)
    return np.column_stack(columns).astype(np.int32)


def _is_open_space(mesh: Mesh, level: Ints, seats: float) -> Bools:
    """Whether nobody lives in a block's group, and that is wider than a district: the sea off a
    state's towns, say. Kept whole, it would draw one district out along the whole coast."""
    is_empty = (np.bincount(level + 1, mesh.population != 0) == 0)[level + 1]
    places = pd.DataFrame(mesh.xy[is_empty]).groupby(level[is_empty])
    width = np.zeros(len(mesh))
    width[is_empty] = np.hypot(*(places.transform("max") - places.transform("min")).to_numpy().T)
    return width > np.hypot(*np.ptp(mesh.xy, axis=0)) / np.sqrt(2 * seats)


def _levels(grouping: Grouping, population: Floats, ideal: float) -> Iterator[Ints]:
    """One level; or where groups overlap, one of their unions, and as many as part them."""

    def level(number: Ints) -> Ints:
        column, inside = np.full(len(population), NOWHERE), number[grouping.group] != NOWHERE
        column[grouping.block[inside]] = number[grouping.group[inside]]
        return column

    own = np.arange(len(grouping.names))
    if not grouping.overlaps:
        yield level(own)
        return
    members = grouping.members(len(population))
    shared, people = members @ members.T, members @ population
    colour, union = np.full(len(own), NOWHERE), _unions(members, population, ideal)
    for group in np.argsort(people, kind="stable"):  # small groups are the likeliest to stay whole
        taken = colour[shared.indices[shared.indptr[group] : shared.indptr[group + 1]]]
        colour[group] = np.setdiff1d(np.arange(len(taken) + 1), taken)[0]
    if (is_joined := np.bincount(union)[union] > 1).any():
        yield level(np.where(is_joined, union, NOWHERE))
    for one in range(colour.max() + 1):
        yield level(np.where(colour == one, own, NOWHERE))


def _unions(members: csr_array, population: Floats, ideal: float) -> Ints:
    """For each group, a number that it shares with those it is joined to: large overlaps first."""
    union, pairs = np.arange(members.shape[0]), triu(members @ members.T, 1).tocoo()
    for pair in np.argsort(-pairs.data, kind="stable"):
        both = np.isin(union, union[[pairs.row[pair], pairs.col[pair]]])
        if population[np.unique(members[both].indices)].sum() <= LARGEST_UNION * ideal:
            union[both] = union[pairs.row[pair]]
    return union
