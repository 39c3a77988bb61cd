"""Small sets of groups, one of which lies within any cluster. Sets are the bits of integers.

A cluster is a connected set of whole groups that holds a whole number of districts. Start from its
most populous group and keep adding its most populous adjacent one. The first set on the way that
could be a cluster itself is its core, and so is any set at which the listing has to stop.
"""

from collections.abc import Callable, Iterator

import numpy as np

from districter.arrays import Floats, Ints
from districter.geo.neighbours.graph import Graph


class GroupGraph:
    """Groups numbered from the most populous. Blocks in none (−1) are empty, and free to pass."""

    def __init__(
        self, graph: Graph, group: Ints, population: Floats, fits: Callable[[float], bool]
    ) -> None:
        people = np.bincount(group + 1, population)[1:]
        group = np.append(np.argsort(np.argsort(-people, kind="stable")), -1)[group]
        self.people, self._fits = np.sort(people)[::-1].tolist(), fits
        piece = graph.pieces(group)
        owner = np.empty(piece.max() + 1, int)
        owner[piece] = group
        between = graph.merged(piece, len(owner))
        from scipy.sparse import csr_array  # slow to import

        touch = csr_array((np.ones(len(between.a)), (between.a, between.b)), (len(owner),) * 2)
        touch = touch + touch.T
        touch = touch + touch[:, owner < 0] @ touch[owner < 0]
        touch, owns = touch[owner >= 0][:, owner >= 0], owner[owner >= 0] == np.c_[: len(people)]
        self._piece_people = np.bincount(piece, population)[owner >= 0].tolist()
        self._piece_beside, self._pieces = _as_bits(touch.toarray()), _as_bits(owns)
        self._beside = _as_bits(owns @ touch @ owns.T)
        self._scattered = _as_bits(owns.sum(axis=1)[None] > 1)[0]

    def clusters(self, most: int) -> list[int] | None:
        """Every cluster, unless there are more connected sets than `most`."""
        found = []
        for root in range(len(self.people)):
            sets = [self._alone(root)]
            while sets:
                if (most := most - len(sets)) < 0:
                    return None
                found += [one[0] for one in sets if self._is_cluster(one[0], one[3])]
                sets = [larger for one in sets for larger in self._grown(*one)]
        return found

    def cores(self, most: int) -> list[int]:
        """Sets are looked at size by size, about `most` of them. Small roots have few, so they go
        first and leave their share to the others."""
        found = []
        for root in reversed(range(len(self.people))):
            sets, left = [self._alone(root)], min(most, 3 * most // (root + 3))
            while sets:
                most, left = most - len(sets), left - len(sets)
                is_core = [left < 0 or self._is_cluster(one[0], one[3]) for one in sets]
                found += [one[0] for one, core in zip(sets, is_core, strict=True) if core]
                growing = (one for one, core in zip(sets, is_core, strict=True) if not core)
                sets = [larger for one in growing for larger in self._grown(*one)]
        return found

    def _alone(self, root: int) -> tuple[int, int, int, float]:
        """A set, its neighbours, the groups that may not be added, and its people."""
        return 1 << root, self._beside[root], (2 << root) - 1, self.people[root]

    def _grown(
        self, members: int, beside: int, closed: int, people: float
    ) -> Iterator[tuple[int, int, int, float]]:
        for group in bits(beside & ~closed):
            closed |= 1 << group
            yield (
                members | 1 << group,
                beside | self._beside[group],
                closed,
                people + self.people[group],
            )

    def _is_cluster(self, members: int, people: float) -> bool:
        """Where a group lies in several pieces, each connected part must hold whole districts."""
        if not self._fits(people) or not members & self._scattered:
            return self._fits(people)
        left = sum(self._pieces[group] for group in bits(members))
        while left:
            front, people = left & -left, 0.0
            while front:
                left, reached = left & ~front, 0
                for piece in bits(front):
                    people += self._piece_people[piece]
                    reached |= self._piece_beside[piece]
                front = reached & left
            if not self._fits(people):
                return False
        return True


def bits(members: int) -> Iterator[int]:
    while members:
        yield (members & -members).bit_length() - 1
        members &= members - 1


def _as_bits(rows: np.ndarray) -> list[int]:
    packed = np.packbits(rows > 0, axis=1, bitorder="little")
    return [int.from_bytes(row, "little") for row in packed]
