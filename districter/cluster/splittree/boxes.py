"""A hierarchical decomposition with portals: what the two kinds of tree have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.splittree.metric import Places, Space
from districter.cluster.splittree.portals import Gates


@dataclass(eq=False)
class Box:
    """Some points of the space. A box of level i is at most 2^(i+1) across (a square: on a side).

    The program merges two tables at a time, so a box with more children has them in nested
    pairs. Such a union of children keeps its parent's level.
    """

    level: int
    members: Ints
    children: tuple[Box, ...] = ()  # none or two, of boxes that first differ at level − 1
    frame: Floats | None = None  # in a quadtree: [[west, south], [east, north]]

    def walk(self) -> Iterator[Box]:
        yield self
        for child in self.children:
            yield from child.walk()


IsLeaf: TypeAlias = Callable[[Ints], bool]


class Tree(Protocol):
    """A random decomposition. Portals are known by their numbers within a box."""

    root: Box

    def __init__(
        self, space: Space, is_leaf: IsLeaf, portals: float, rho: float, rng: np.random.Generator
    ) -> None:
        """A box has its portals `rho` times its size apart, but at most `portals` of them."""

    def gates(self, box: Box) -> Gates: ...

    def portal_of(self, box: Box, inside: Places, outside: Places) -> Ints:
        """The portal of the box on the way between each inside place and its outside one."""

    def portal_places(self, box: Box, portals: Ints) -> Places: ...

    def ring(self, box: Box) -> int | None:
        """How many portals there are, if they follow each other around the boundary."""


def top_level(extent: float) -> int:
    """The least level whose boxes can be this far across."""
    return int(np.ceil(np.log2(max(extent, 1e-12)))) - 1
