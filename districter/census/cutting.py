"""Making a job's files from the Census's: its blocks with their counts, and its roads or water."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from districter.census.naming import UnclearName
from districter.census.shapefiles import Shapes, read_shapes, summary
from districter.errors import InputError
from districter.geo.names import counted, listed
from districter.progress import Progress
from districter.reading.tables.pl94171 import ID, cells

COUNTY = "COUNTYFP20"
# A shapefile has room for 255 columns. P1 and P3 come whole, for "any part" sums; P2 and P4
# without their combinations of races.
COUNTS = {
    name
    for table, count in {"P1": 71, "P2": 11, "P3": 71, "P4": 11, "P5": 10, "H1": 3}.items()
    for name in cells(table, count)
}
MARGIN = 0.005  # degrees around a city, so that the streets on its limit are there


def counties_in(blocks: Path) -> list[str]:
    _require(blocks, COUNTY)
    table = read_shapes(blocks, columns=[COUNTY], read_geometry=False).table
    return sorted(table[COUNTY].unique().to_pylist())


def blocks_of(whole: Path, counties: list[str], state: str) -> Shapes:
    """Those of some counties, or all."""
    if not counties:
        return read_shapes(whole)
    known = counties_in(whole)
    if unknown := [code for code in counties if code not in known]:
        raise UnclearName(f"{state} has no county {unknown[0]}; give one of {listed(known, 300)}.")
    return read_shapes(whole, where=f"{COUNTY} IN ({', '.join(map(repr, counties))})")


def joined(blocks: Shapes, columns: pd.DataFrame, whole: Path, may_cut: bool) -> Shapes:
    """The blocks that `columns` has rows for, with those columns. Nobody may get lost."""
    _require(whole, ID)
    ids = pd.Index(columns[ID], dtype=object)
    shaped = blocks.table[ID].to_numpy()
    row = ids.get_indexer(shaped)
    lost = [*ids[~ids.isin(shaped)], *([] if may_cut else shaped[row < 0])]
    if lost:
        raise InputError(
            f"{whole.name} and the PL 94-171 file disagree on {counted(len(lost), 'block')}, such "
            f"as {lost[0]}; download both again with --refresh."
        )
    table = blocks.table.filter(pa.array(row >= 0))
    for name in columns.columns.difference(table.column_names, sort=False):
        table = table.append_column(name, pa.array(columns[name]).take(row[row >= 0]))
    return replace(blocks, table=table)


def merged(files: list[Path], around: Path | None, progress: Progress) -> Shapes:
    """The counties' files as one layer, with only what comes near the blocks in `around`."""
    box = None
    if around:
        box = tuple(np.add(summary(around)["total_bounds"], [-MARGIN, -MARGIN, MARGIN, MARGIN]))
    parts = []
    for done, file in enumerate(files):
        progress.step("Joining the counties", done / len(files))
        parts.append(read_shapes(file, bbox=box))
    table = pa.concat_tables([part.table for part in parts], promote_options="permissive")
    return replace(max(parts, key=lambda part: len(part.table)), table=table)


def _require(path: Path, column: str) -> None:
    if column not in summary(path)["fields"]:
        raise InputError(f"{path.name} has no column {column}; fetch it again with --refresh.")
