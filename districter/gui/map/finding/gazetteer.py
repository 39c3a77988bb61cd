"""The names in the blocks and the reference layers, and a search among them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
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
from districter.reading.plans.census_geography import COUNTY, TRACT, Geography, geography_of

MOST = 30
APART_KM = 0.8  # features of one name that are further apart are different places
MEET_KM = 0.015
PLACES = re.compile(
    "name|county|town|city|place|muni|boro|neighbo|precinct|ward|vtd", re.IGNORECASE
)
# As the legal description has them, so that a clerk can paste from it.
BEFORE_ID = re.compile(r"^(?:(?:block|unit)\s+|\d{7}US)", re.IGNORECASE)
BEFORE_CORNER = re.compile(r"^\s*(?:at )?(?:the )?(?:corner|intersection) of ", re.IGNORECASE)
IN_TRACT = re.compile(
    r"(?:in |census )?tract (\d{1,4})(?:\.(\d\d))?(?:[,:]? block(?: group (\d)| (\d{4})))?",
    re.IGNORECASE,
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
        self._source = blocks
        self._ids = as_text(pd.Series(blocks.ids, dtype=object, copy=False))
        self._names = [Names(one.caption, pd.Series(one.labels), one.shapes) for one in references]
        self._streets = [n for n, r in zip(self._names, references, strict=True) if r.kind == LINES]
        for name in filter(PLACES.search, attributes(blocks.columns)):
            progress.check()
            column = as_text(blocks.columns[name])
            # TIGER names each block "Block 1001", which finds no place.
            if name != blocks.id_column and not column.str.fullmatch(r"Block \d+\w?").all():
                self._names.append(Names(name, column))

    def find(self, text: str) -> list[Found]:
        text = " ".join(text.split())
        found = chain(
            self._blocks(text) if BEFORE_ID.match(text) else (),
            self._blocks(BEFORE_ID.sub("", text)),
            self._tracts(text),
            self._corners(BEFORE_CORNER.sub("", text)),
            _named(text, self._names),
        )
        return list(islice(found, MOST)) or list(islice(self._without_first_word(text), MOST))

    @cached_property
    def _geography(self) -> Geography:
        return geography_of(self._source)

    def _without_first_word(self, text: str) -> Iterator[Found]:
        """It may be a house number, or say where to look, as in "precinct 12"."""
        first, _, rest = text.partition(" ")
        if first[:1].isdecimal() and any(map(str.isalpha, rest)):
            return (replace(one, what="the whole street") for one in _named(rest, self._streets))
        word = reduced(first).rstrip()
        return _named(rest, [one for one in self._names if word in reduced(one.what)])

    def _tracts(self, text: str) -> Iterator[Found]:
        """Each county may have a tract of that number."""
        if not (match := IN_TRACT.fullmatch(text)) or TRACT not in self._geography.codes:
            return
        codes = self._geography.codes
        code = f"{int(match[1]):04d}{match[2] or '00'}{match[3] or match[4] or ''}"
        rows = np.flatnonzero(codes[self._geography.own_level].str[5:].str.startswith(code))
        counties = codes[COUNTY].iloc[rows].to_numpy(str)
        for county in np.unique(counties):
            yield Found(text, f"county {county}", blocks=rows[counties == county])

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


def _named(text: str, among: Sequence[Names]) -> Iterator[Found]:
    ranked = [
        (rank, place, code)
        for place, names in enumerate(among)
        for rank, code in names.matching(text)
    ]
    return (one for _, at, code in sorted(ranked) for one in among[at].found(code))


def _groups(shapes: Shapes, apart: float) -> list[Shapes]:
    """Those that hang together, the longest first."""
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", apart)
    near = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), (len(shapes), len(shapes)))
    group = connected_components(near)[1]
    order = np.argsort(-np.bincount(group, shapely.length(shapes)), kind="stable")
    return [shapes[group == one] for one in order[:MOST]]
