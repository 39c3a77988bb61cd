"""The names in the blocks and the reference layers, and a search among them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from districter.arrays import Bools, Ints, Shapes
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import as_text, attributes
from districter.geo.names import counted
from districter.gui.map.finding.words import beginnings, reduced, spelt
from districter.progress import Progress
from districter.reading.layers.references import LINES, Reference

MOST = 30
APART_KM = 0.8  # features of one name that are further apart are different places
MEET_KM = 0.015
PLACES = re.compile(
    "name|county|town|city|place|muni|boro|neighbo|precinct|ward|vtd", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Found:
    """Some blocks, or else some shapes in km."""

    name: str
    what: str
    blocks: Ints = field(default_factory=lambda: np.zeros(0, int))
    shapes: Shapes = field(default_factory=lambda: np.zeros(0, object))


class Names:
    """The names in one column: of a reference layer if there are `shapes`, else of the blocks."""

    def __init__(self, what: str, column: pd.Series, shapes: Shapes | None = None) -> None:
        self.what, self.shapes = what, shapes
        self.codes, names = pd.factorize(column)
        self.names = list(names)
        self._reduced = pd.Series([reduced(name) for name in self.names], dtype="string[pyarrow]")

    def matching(self, text: str) -> list[tuple[float, int]]:
        """The best first, each with its rank: 0 for the very name, and more for a longer one."""
        words, whole = spelt(text), reduced(text)
        fits: Bools = np.full(len(self.names), bool(words))
        for word in words:
            pattern = "|".join(map(re.escape, beginnings(word)))
            fits &= self._reduced.str.contains(pattern).to_numpy(bool)
        near = self._reduced[fits]
        rank = near.str.len() / 1000 + 3 - near.str.contains(whole, regex=False)
        rank = (rank - near.str.startswith(whole.rstrip())).where(near != whole, 0)
        return [(value, code) for code, value in rank.sort_values(kind="stable")[:MOST].items()]

    def found(self, code: int) -> Iterator[Found]:
        rows, name = np.flatnonzero(self.codes == code), self.names[code]
        if self.shapes is None:
            yield Found(name, f"{self.what}, {counted(len(rows), 'block')}", blocks=rows)
            return
        for group in _groups(self.shapes[rows], APART_KM):
            yield Found(name, self.what, shapes=group)


class Gazetteer:
    """Slow to make for a state, so a job makes it."""

    def __init__(self, blocks: Blocks, references: Sequence[Reference], progress: Progress) -> None:
        self._ids = pd.Series(blocks.ids, dtype="string[pyarrow]")
        self._names = [Names(one.name, pd.Series(one.labels), one.shapes) for one in references]
        self._streets = [n for n, r in zip(self._names, references, strict=True) if r.kind == LINES]
        for name in filter(PLACES.search, attributes(blocks.columns)):
            progress.check()
            column = as_text(blocks.columns[name])
            # TIGER names each block "Block 1001", which finds no place.
            if name != blocks.id_column and not column.str.fullmatch(r"Block \d+\w?").all():
                self._names.append(Names(name, column))

    def find(self, text: str) -> list[Found]:
        ranked = [
            (rank, place, code)
            for place, names in enumerate(self._names)
            for rank, code in names.matching(text)
        ]
        named = (one for _, at, code in sorted(ranked) for one in self._names[at].found(code))
        return list(islice(chain(self._blocks(text.strip()), self._corners(text), named), MOST))

    def _blocks(self, text: str) -> Iterator[Found]:
        """The start of an id finds a county or a tract."""
        if len(exact := np.flatnonzero(self._ids == text)):
            yield Found(text, "block", blocks=exact)
        elif len(text) >= 5 and len(some := np.flatnonzero(self._ids.str.startswith(text))):
            yield Found(f"{text}…", counted(len(some), "block"), blocks=some)

    def _corners(self, text: str) -> Iterator[Found]:
        """As in "Main St & 5th Ave"."""
        sides = re.split(r"\s*[&@/]\s*|\s+(?:and|at)\s+", text, flags=re.IGNORECASE)
        if len(sides) != 2:
            return
        first, second = (
            [
                (names.names[code], names.shapes[names.codes == code])
                for names in self._streets
                for _, code in names.matching(side)
                if names.shapes is not None
            ]
            for side in sides
        )
        for name, shapes in first:
            tree = shapely.STRtree(shapes)
            for other, crossing in second:
                theirs, ours = tree.query(crossing, "dwithin", MEET_KM)
                if len(ours) and other != name:
                    gaps = shapely.shortest_line(shapes[ours], crossing[theirs])
                    for group in _groups(shapely.get_point(gaps, 0), 10 * MEET_KM):
                        yield Found(f"{name} & {other}", "corner", shapes=group[:1])


def _groups(shapes: Shapes, apart: float) -> list[Shapes]:
    """Those that hang together, the longest first."""
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", apart)
    near = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), (len(shapes), len(shapes)))
    group = connected_components(near)[1]
    order = np.argsort(-np.bincount(group, shapely.length(shapes)), kind="stable")
    return [shapes[group == one] for one in order[:MOST]]
