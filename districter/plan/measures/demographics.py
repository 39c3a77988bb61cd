"""The blocks' counts by race and age, each with the total of which it is a share."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from districter.arrays import Floats
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import attributes, column_called, find_column
from districter.geo.columns.counts import counts_of
from districter.plan.measures.column_names import (
    BEFORE,
    BLACK,
    CVAP,
    EVERYONE,
    HISPANIC,
    PEOPLE,
    RACES,
    VAP,
    Meaning,
    census_line,
    lines_with,
    meaning_of,
)

TOTAL_NAMES = {PEOPLE: "All people", VAP: "Voting age", CVAP: "Voting-age citizens"}
SHORT = {PEOPLE: "", VAP: " VAP", CVAP: " CVAP"}


@dataclass(frozen=True)
class Share:
    """`column` as a share of `of`. Either may be several columns joined by +."""

    column: str
    of: str
    meaning: Meaning | None = None
    universe: str = ""  # what `of` counts, if that is known

    @property
    def name(self) -> str:
        """In plain words where the column is known, such as "Hispanic VAP"."""
        if self.meaning is None:
            return self.column
        (race, comma, kind), universe = self.meaning.group.partition(","), self.meaning.universe
        return race + SHORT[universe] + comma + kind if race else TOTAL_NAMES[universe]

    @property
    def code(self) -> str:
        """The column's own name, or a short one for the Census's 32 kinds of Black."""
        if self.meaning and "+" in self.column:
            return "APBVAP" if self.meaning.universe == VAP else "APBPOP"
        return self.column

    @property
    def title(self) -> str:
        return self.name if self.meaning is None else f"{self.name} ({self.code})"

    @property
    def whole(self) -> str:
        """The denominator in words, such as "voting-age people (VAP)"."""
        return f"{self.universe} ({self.of})" if self.universe else self.of


_KNOWN: WeakKeyDictionary[Blocks, dict[str, Meaning]] = WeakKeyDictionary()


def demographics(blocks: Blocks) -> list[Share]:
    """Each recognised column that has its own total beside it: all people first, then by age."""
    known = _meanings(blocks)
    shares = [
        share_of(blocks, column)
        for column, meaning in known.items()
        if (meaning.group or meaning.universe != PEOPLE) and own_total(blocks, column)
        if column != blocks.pop_column
    ]
    return sorted(shares, key=lambda share: list(SHORT).index(known[share.column].universe))


def without_total(blocks: Blocks) -> list[str]:
    """The recognised columns whose universe the blocks do not count."""
    return [column for column in _meanings(blocks) if not own_total(blocks, column)]


def share_of(blocks: Blocks, column: str, of: str | None = None) -> Share:
    """By default a share of its own universe, and failing that of the population."""
    known, of = _meanings(blocks), of or own_total(blocks, column) or blocks.pop_column
    whole = known.get(of, Meaning(EVERYONE, PEOPLE) if of == blocks.pop_column else None)
    universe = whole.universe if whole and not whole.group else ""
    return Share(column, of, known.get(column), universe)


def doubt_about(blocks: Blocks, share: Share) -> str:
    """A remark if the share is of another universe than its columns count, or nothing."""
    known = _meanings(blocks)
    for column in [share.column] if share.meaning else share.column.split("+"):
        meaning = known.get(column)
        if meaning and meaning.group and share.universe not in ("", meaning.universe):
            return (
                f"{share.code} counts {meaning.universe}, but its share is of {share.whole}; for "
                f"the usual figure give --total {share.code}/{own_total(blocks, column) or 'COL'}."
            )
    return ""


def own_total(blocks: Blocks, column: str) -> str | None:
    """The column that counts the universe of a recognised one, from the same year or table."""
    known = _meanings(blocks)
    if (meaning := known.get(column)) is None:
        return None
    universe = meaning.universe if meaning.group else PEOPLE
    totals = {name: m.source for name, m in known.items() if not m.group and m.universe == universe}
    if universe == PEOPLE and blocks.pop_column not in known:
        totals[blocks.pop_column] = ""

    def is_like(source: str) -> bool:
        return not (source and meaning.source) or source[0] == meaning.source[0] == "P"

    for fits in (meaning.source.__eq__, is_like):
        if found := [name for name, source in totals.items() if fits(source)]:
            return blocks.pop_column if blocks.pop_column in found else found[0]
    return None if meaning.group else blocks.pop_column


def summed(blocks: Blocks, columns: str, flag: str) -> str:
    """A column, or several joined by +, as the blocks spell them."""
    if column_called(blocks.columns, columns):
        return find_column(blocks.columns, columns, flag)
    return "+".join(find_column(blocks.columns, name, flag) for name in columns.split("+"))


def counts_in(blocks: Blocks, columns: str, notes: list[str] | None = None) -> Floats:
    """Each block's count in a column, or in several joined by +."""
    names = [columns] if column_called(blocks.columns, columns) else columns.split("+")
    return np.sum([counts_of(blocks, name, notes=notes) for name in names], axis=0)


def _meanings(blocks: Blocks) -> dict[str, Meaning]:
    if blocks not in _KNOWN:
        named = {name: meaning_of(name) for name in attributes(blocks.columns)}
        known = {n: m for n, m in named.items() if m and _holds_counts(blocks, n)}
        # "OTHER" without any race beside it is more likely votes.
        if len({m.group for m in known.values() if m.group}) == 1:
            known = {n: m for n, m in known.items() if not n.upper().startswith("OTH")}
        _KNOWN[blocks] = _told_apart(blocks, known) | _any_part_black(list(named))
    return _KNOWN[blocks]


def _told_apart(blocks: Blocks, known: dict[str, Meaning]) -> dict[str, Meaning]:
    """Races that add up to their total together with Hispanics leave Hispanics out, like MGGG's."""
    told = dict(known)
    for total, whole in known.items():
        kin = {n: m for n, m in known.items() if m == replace(whole, group=m.group)}
        races, hispanic = ([n for n in kin if kin[n].group in some] for some in (RACES, [HISPANIC]))
        if whole.group or len(races) < 4 or len(hispanic) != 1:
            continue
        rest, hispanics = (counts_in(blocks, name).sum() for name in (total, *hispanic))
        rest -= sum(counts_in(blocks, name).sum() for name in races)
        if abs(rest - hispanics) < 0.01 * hispanics:
            told |= {n: replace(kin[n], group=kin[n].group + BEFORE["NH"]) for n in races}
    return told


def _holds_counts(blocks: Blocks, column: str) -> bool:
    try:
        return column != blocks.id_column and counts_of(blocks, column) is not None
    except InputError:
        return False


def _any_part_black(columns: list[str]) -> dict[str, Meaning]:
    """The usual figure in court, which the Census gives only as its 32 combinations."""
    by_line, found = {census_line(column): column for column in columns}, {}
    for table, universe in ((1, PEOPLE), (3, VAP)):
        parts = [by_line.get((table, line), "") for line in lines_with(BLACK)]
        if all(parts):
            found["+".join(parts)] = Meaning(f"{BLACK}, any part", universe, f"P{table}")
    return found
