"""Neighbours that the user lists: in a file, or one pair at a time."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from districter.arrays import Ints
from districter.errors import InputError
from districter.geo.columns.attributes import as_text, attributes
from districter.geo.names import counted
from districter.progress import Progress
from districter.reading.choosing import Choice, choose
from districter.reading.files.content import read_content
from districter.reading.files.datasets import NEIGHBOURS, Wish
from districter.reading.tables.matching import Directory, refuse_rounded
from districter.reading.usual_names import ROW_COUNTERS
from districter.reading.vectors.gerrychain import graph_pairs, is_graph

OUTSIDE = "OUT_OF_STATE"  # the neighbour of the units on the edge, in Dave's Redistricting's graph
SEARCHED = 8


def read_pairs(
    path: Path, directory: Directory, encoding: str | None, notes: list[str], progress: Progress
) -> pd.DataFrame:
    """The ids in a list of neighbours: its first two columns that hold ids of the blocks."""
    wish = Wish(None, None, encoding, notes, progress, False, True, kinds=NEIGHBOURS)
    content = read_content(path, wish)
    if is_graph(content.json):
        return graph_pairs(content.json, path.name)
    table = directory.with_first_row(content.table)
    names = attributes(table)[:SEARCHED]
    if len(names) < 2:
        raise InputError(f"{path.name} has one column; give two ids of neighbours in each row.")
    has_index = names[0] == "column 1" != names[1].replace("2", "1") or ROW_COUNTERS.fullmatch(
        names[0]
    )
    names = names[1:] if has_index and len(names) > 2 else names
    if len(names) > 2:
        found = {n: (directory.find(as_text(table[n])) >= 0).sum() for n in names}
        able = [n for n in names if found[n] > max(found.values()) / 2]
        pairs = {
            f"{a} and {b}": [a, b] for a, b in combinations(able if able[1:] else names[:2], 2)
        }
        question = Choice("pairs", path.name, None, tuple(pairs))
        names = pairs[choose(question, [[pair] for pair in pairs], notes) or ""]
    table = table[names]
    return table[~(table == OUTSIDE).any(axis=1)]


def find_pairs(pairs: pd.DataFrame, directory: Directory, name: str, notes: list[str]) -> Ints:
    """Pairs of ids as pairs of blocks. Pairs that reach outside the blocks are left out."""
    ends = [as_text(pairs.iloc[:, side]) for side in (0, 1)]
    found = np.column_stack([directory.find(ids) for ids in ends])
    strange = pd.concat([ids[found[:, side] < 0] for side, ids in enumerate(ends)])
    known = (found >= 0).all(axis=1)
    if len(strange):
        ids = pd.concat(ends).drop_duplicates()
        refuse_rounded(ids, name, directory.find(ids) >= 0)
        if not known.any():
            raise InputError(
                f"No pair in {name} names two of the units: it has '{strange.iloc[0]}' where they "
                f"have '{directory.ids[0]}'; list ids from the id column, or name that with --id."
            )
        notes.append(
            f"Ignored {counted((~known).sum(), 'pair')} in {name} with an id that no unit has, "
            f"such as '{strange.iloc[0]}'."
        )
    return found[known]


def find_links(links: tuple[str, ...], directory: Directory) -> Ints:
    """Each "A,B" as a pair of blocks. An id may itself hold a comma."""
    pairs = []
    for link in links:
        cuts = [(link[:at], link[at + 1 :]) for at, letter in enumerate(link) if letter == ","]
        if not cuts:
            raise InputError(f"The link '{link}' is not two ids; write it as --link A,B.")
        found = np.array([directory.find(as_text(pd.Series(cut))) for cut in cuts])
        if not (known := (found >= 0).all(axis=1)).any():
            raise InputError(
                f"No block has the id '{cuts[0][found[0].argmin()].strip()}'; give --link two ids "
                f"like '{directory.ids[0]}'."
            )
        pairs.append(found[known][0])
        if pairs[-1][0] == pairs[-1][1]:
            raise InputError(f"The link '{link}' joins a block to itself; give --link two blocks.")
    return np.array(pairs, np.int32).reshape(-1, 2)
