"""Whether rows with one id are the parts of a unit, or different units whose id is no id."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.geo.columns.attributes import as_text, attributes, columns_like
from districter.geo.names import counted
from districter.geo.shapes.layer import has_shapes, shapes_in
from districter.reading.usual_names import AREA_NAME, POPULATION_NAMES

FILE = "source_file"  # the column that names each row's file, where there are several
SEARCHED = 60


@dataclass(frozen=True)
class Restart:
    reason: str
    group: str | None = None  # the column within whose groups the id does tell units apart


def restart_of(table: pd.DataFrame, name: str) -> Restart | None:
    """Why a column that repeats cannot be the id, if it cannot."""
    ids = as_text(table[name])
    if ids.is_unique:
        return None
    # A row that is there twice, as where two files overlap, says nothing about the id.
    alike = table.drop(columns=FILE, errors="ignore").iloc[:, :SEARCHED]
    alike = pd.DataFrame(shapes_in(table).bounds, table.index) if has_shapes(table) else alike
    is_copy = alike.assign(**{"": ids}).astype(str).duplicated().to_numpy()
    table, ids = table[~is_copy], ids[~is_copy]
    sizes = ids.value_counts()
    if sizes.iloc[0] > max(2, len(ids) / 2):
        value = sizes.index[0] or "blank"
        return Restart(f"'{name}' is {value} in {sizes.iloc[0]:,} of {counted(len(ids), 'row')}")
    if sizes.iloc[0] == 1:
        return None
    counts, is_vague = columns_like(table, POPULATION_NAMES), name.lower() == "id"
    others = [n for n in attributes(table)[:SEARCHED] if n not in (name, FILE, *counts)]
    areas = [n for n in others if AREA_NAME.search(n)] + [FILE] * (FILE in table)
    for group in dict.fromkeys([*areas, *(others if is_vague else [])]):
        if table[group].dtype.kind != "f" and _restarts(ids, as_text(table[group]), group in areas):
            within = "file" if group == FILE else group
            return Restart(f"'{name}' starts again in each {within}", group)
    # The parts of a unit often repeat its population; different units seldom do.
    repeated = int((sizes > 1).sum())
    is_whole = any((table[count].groupby(ids).nunique() <= 1).all() for count in counts)
    if is_vague and repeated > max(2, len(sizes) / 2) and not is_whole:
        return Restart(f"'{name}' repeats {repeated:,} of its {len(sizes):,} values")
    return None


def _restarts(ids: pd.Series, groups: pd.Series, is_area: bool) -> bool:
    """Whether the groups take their ids from one stock, rather than share a unit here and there."""
    pairs = pd.DataFrame({"id": ids, "group": groups}).drop_duplicates()
    sizes = pairs["group"].value_counts()
    if len(sizes) < 2 or len(sizes) > len(pairs) / 2 + is_area:
        return False
    is_shared = pairs["id"].duplicated(keep=False)[pairs["group"] != sizes.index[0]]
    mends = len(ids) - len(pairs) <= (len(ids) - ids.nunique()) / 4
    return bool(mends and np.mean(is_shared) > 0.5 and is_shared.sum() >= (2 if is_area else 3))
