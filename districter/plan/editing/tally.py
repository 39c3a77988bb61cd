"""Running totals of a plan, kept up at a cost that depends only on the blocks that move."""

from weakref import WeakKeyDictionary

import numpy as np

from districter.arrays import Floats, Ints
from districter.geo.blocks import Blocks
from districter.geo.neighbours.graph import Graph
from districter.plan.measures.compactness import polsby_popper
from districter.plan.measures.demographics import counts_in

_NEIGHBOUR_LISTS: WeakKeyDictionary[Graph, tuple[Ints, Ints, Floats]] = WeakKeyDictionary()
_MOMENTS: WeakKeyDictionary[Blocks, dict[str, Floats]] = WeakKeyDictionary()
OWN = ("count", "population", "area", "perimeter", "weight", "x", "y")


def edges_from(graph: Graph, units: Ints) -> tuple[Ints, Ints, Floats]:
    """Every edge that leaves one of `units`: from where, to where, and its length."""
    if graph not in _NEIGHBOUR_LISTS:
        _NEIGHBOUR_LISTS[graph] = graph.neighbour_lists()
    start, neighbour, length = _NEIGHBOUR_LISTS[graph]
    degree = start[units + 1] - start[units]
    edges = np.repeat(start[units] - np.cumsum(degree) + degree, degree) + np.arange(degree.sum())
    return np.repeat(units, degree), neighbour[edges], length[edges]


def _moments(blocks: Blocks) -> dict[str, Floats]:
    """All the plans of these blocks share them."""
    if blocks not in _MOMENTS:
        weight = np.maximum(blocks.population, 0)
        _MOMENTS[blocks] = {
            "weight": weight,
            "x": weight * blocks.xy[:, 0],
            "y": weight * blocks.xy[:, 1],
        }
    return _MOMENTS[blocks]


class Tally:
    """Owns a plan's labels, and sums over each district that always agree with them.

    Each sum has one entry more than there are districts: the first is for unassigned blocks.
    """

    def __init__(self, blocks: Blocks, labels: Ints, k: int) -> None:
        self.labels = np.array(labels, np.int32)
        self.k = k
        self._blocks = blocks
        self._values: dict[tuple[str, str], Floats] = {}
        self._sums: dict[tuple[str, str], Floats] = {}
        self._inner = self._inner_borders()

    def prepare(self) -> None:
        """Do ahead of time what would otherwise hold up the first showing and the first stroke."""
        for graph in (self._blocks.borders, self._blocks.neighbours):
            edges_from(graph, np.empty(0, np.int32))
        for name in OWN:
            self._own(name)

    def move(self, blocks: Ints, to: Ints) -> None:
        """Give each of these blocks, none of them listed twice, its label in `to`."""
        moves = self.labels[blocks] != to
        blocks, to = blocks[moves], to[moves]
        if len(blocks) > 1000 + len(self.labels) // 8:  # counting afresh is quicker
            self.labels[blocks] = to
            self._sums.clear()
            self._inner = self._inner_borders()
            return
        one, other, length = edges_from(self._blocks.borders, blocks)
        was, one_was, other_was = self.labels[blocks], self.labels[one], self.labels[other]
        self.labels[blocks] = to
        one_is, other_is = self.labels[one], self.labels[other]
        # A border between two blocks that both move is listed from either side.
        length = np.where(other_was != other_is, length / 2, length)
        self._inner += self._sum(one_is, length * (one_is == other_is))
        self._inner -= self._sum(one_was, length * (one_was == other_was))
        for key, sums in self._sums.items():
            values = self._values[key][blocks]
            sums += self._sum(to, values) - self._sum(was, values)

    @property
    def population(self) -> Floats:
        return self._own("population")[1:].round(6) + 0.0

    @property
    def blocks(self) -> Ints:
        return self._own("count")[1:].astype(int)

    @property
    def unassigned_blocks(self) -> int:
        return int(self._own("count")[0])

    @property
    def unassigned_people(self) -> float:
        return round(float(self._own("population")[0]), 6)

    @property
    def perimeter(self) -> Floats:
        return np.where(self.blocks > 0, (self._own("perimeter") - 2 * self._inner)[1:], 0.0)

    @property
    def polsby_popper(self) -> Floats:
        return polsby_popper(self._own("area")[1:], self.perimeter)

    @property
    def centres(self) -> Floats:
        """Each district's centre of population; NaN where nobody lives."""
        weight = self._own("weight")[1:]
        moments = np.column_stack([self._own("x")[1:], self._own("y")[1:]])
        return moments / np.where(weight > 1e-6, weight, np.nan)[:, None]

    def column(self, name: str) -> Floats:
        """Each district's total of one of the blocks' columns."""
        return self._running("column", name)[1:].round(6) + 0.0

    def _own(self, name: str) -> Floats:
        return self._running("own", name)

    def _running(self, kind: str, name: str) -> Floats:
        """A sum is counted when first asked for, and kept up from then on."""
        key = (kind, name)
        if key not in self._values:
            self._values[key] = self._of_blocks(kind, name)
        if key not in self._sums:
            self._sums[key] = self._sum_of_all(self._values[key])
        return self._sums[key]

    def _of_blocks(self, kind: str, name: str) -> Floats:
        blocks = self._blocks
        if kind == "column":
            return counts_in(blocks, name)
        if name == "count":
            return np.broadcast_to(1.0, len(blocks))
        if name in ("weight", "x", "y"):
            return _moments(blocks)[name]
        return getattr(blocks, name)

    def _inner_borders(self) -> Floats:
        cut = self._blocks.borders.cut_by(self.labels)
        outer = sum(self._sum(self.labels[ends], cut.length) for ends in (cut.a, cut.b))
        return (self._sum_of_all(self._blocks.shared_length) - outer) / 2

    def _sum_of_all(self, values: Floats) -> Floats:
        """Files list blocks by place, so labels come in long runs, which add up far faster."""
        labels = self.labels
        is_first = np.append(True, labels[1:] != labels[:-1])
        if np.count_nonzero(is_first) > len(labels) // 8:
            return self._sum(labels, values)
        first = np.flatnonzero(is_first)
        return self._sum(labels[first], np.add.reduceat(values, first, dtype=float))

    def _sum(self, labels: Ints, values: Floats) -> Floats:
        return np.bincount(labels + 1, values, self.k + 1).astype(float)
