"""The rows of a region: one or several files of shapes or points, filtered."""

import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.arrays import Texts
from districter.errors import InputError
from districter.geo.attributes import attributes, column_called, columns_like
from districter.geo.grouping import group_values, natural_order
from districter.geo.names import counted, listed
from districter.progress import Progress
from districter.reading import limits
from districter.reading.columns import ID_NAMES
from districter.reading.decoding import decode
from districter.reading.options import Reading
from districter.reading.tables import files as tables
from districter.reading.tables.join import with_numbers
from districter.reading.vectors import gerrychain
from districter.reading.vectors.files import PARQUET_SUFFIXES, read_attributes, read_vector
from districter.reading.vectors.points import LON_LAT, with_points

TABLE_SUFFIXES = (*tables.TEXT_SUFFIXES, *tables.EXCEL_SUFFIXES, ".gz", ".xls", ".ods")
TOTAL = r"(grand )?totals?:?|sum:?"


def read_units(
    path: Path, reading: Reading, notes: list[str], progress: Progress
) -> tuple[gpd.GeoDataFrame, pd.DataFrame | None]:
    """One file's units, and the neighbours that it lists if it is a graph."""
    pairs, has_crs = None, reading.crs is not None
    if is_graph_file(path):
        text = decode(limits.read_bytes(path), path.name, reading.encoding, notes)
        content = tables.parse_json(text, path.name)
        if gerrychain.is_graph(content):
            table, pairs = gerrychain.read_graph(content, path.name, has_crs)
        else:
            table = with_points(tables.table_from_json(content, path.name), path.name, has_crs)
    elif is_table_file(path):
        rows = tables.read_table(path, reading.encoding, notes, progress)
        rows = _without_footer(rows, path.name, notes)
        table = with_points(rows, path.name, has_crs)
        asked = [column_called(table, name) for name in filter(None, [reading.id, reading.pop])]
        ids = columns_like(table, ["|".join(ID_NAMES)])
        table = with_numbers(table, reading.decimal, ["geometry", *ids, *filter(None, asked)])
    else:
        table = read_vector(path, reading.layer, reading.encoding, notes, progress)
    return located(table, path.name, reading.crs, notes), pairs


def _without_footer(rows: pd.DataFrame, name: str, notes: list[str]) -> pd.DataFrame:
    """Neither a footnote nor a row of totals is a unit."""
    end = len(rows)
    for cells in rows.tail(20).astype(str).to_numpy().tolist()[::-1]:
        cells = list(filter(None, cells))
        if end == 1 or not (len(cells) < 2 or re.fullmatch(TOTAL, str(cells[0]), re.IGNORECASE)):
            break
        end -= 1
    if end < len(rows):
        notes.append(f"Ignored {counted(len(rows) - end, 'row')} of totals or notes below {name}.")
    return rows.iloc[:end]


def read_columns(path: Path, reading: Reading) -> pd.DataFrame:
    """One file's columns, without the time that its shapes take."""
    if is_graph_file(path) or is_table_file(path):
        return tables.read_table(path, reading.encoding, [])
    return read_attributes(path, reading.encoding, [], reading.layer)


def is_graph_file(path: Path) -> bool:
    """Whether a file is JSON, but not GeoJSON."""
    if not path.name.lower().endswith((".json", ".json.gz")):
        return False
    limits.require_file(path)
    with path.open("rb") as file:
        return not re.search(rb'"FeatureCollection"|"features"\s*:', file.read(2**16))


def is_table_file(path: Path) -> bool:
    limits.require_file(path)
    suffix = path.suffix.lower()
    if suffix in PARQUET_SUFFIXES:
        with path.open("rb") as file:  # the footer describes a GeoParquet file's shapes
            file.seek(max(path.stat().st_size - 2**22, 0))
            return b"primary_column" not in file.read()
    if suffix == ".zip":
        return tables.zipped_table(path) is not None
    return suffix in (*TABLE_SUFFIXES, ".dbf")


def located(
    table: gpd.GeoDataFrame, name: str, crs: str | None, notes: list[str]
) -> gpd.GeoDataFrame:
    """The table in the system given, else the one that it states, else the likeliest."""
    if crs is not None:
        return table.set_crs(parse_crs(crs), allow_override=True)
    # GeoPackage has a name for having none.
    if table.crs is not None and not table.crs.name.lower().startswith("undefined"):
        if table.crs.is_engineering:
            notes.append(f"{name} is on a local grid, which is taken as a flat plane.")
        return table
    bounds = np.nan_to_num(shapely.bounds(np.asarray(table.geometry.array)))
    in_degrees = (np.abs(bounds) <= (180, 90, 180, 90)).all()
    notes.append(
        f"{name} states no coordinate system, so its coordinates were taken for "
        f"{'longitude and latitude' if in_degrees else 'metres on a flat plane'}; "
        "name the true one with --crs."
    )
    return table.set_crs(LON_LAT if in_degrees else None, allow_override=True)


def parse_crs(text: str) -> CRS:
    try:
        crs = CRS.from_user_input(text)
    except CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected or crs.is_engineering):
        raise InputError(
            f"'{text}' is not a known coordinate system; give an EPSG code, such as EPSG:4269."
        )
    return crs


def combined(parts: list[gpd.GeoDataFrame], names: list[str], notes: list[str]) -> gpd.GeoDataFrame:
    """Several files as one, in the first one's coordinates and spelling of the columns."""
    first = parts[0]
    limits.require_few_units(sum(map(len, parts)), listed(names, 3, "and"))
    if len(parts) == 1:
        return first
    alike = [first]
    for part, name in zip(parts[1:], names[1:], strict=True):
        part = part.rename(columns={n: column_called(first, n) or n for n in attributes(part)})
        if part.crs != first.crs:
            if any(crs is None or crs.is_engineering for crs in (part.crs, first.crs)):
                raise InputError(
                    f"Only one of {names[0]} and {name} states its coordinate system; "
                    "save both in the same one."
                )
            part = part.to_crs(first.crs)
            notes.append(f"Reprojected {name} to the coordinate system of {names[0]}.")
        alike.append(part)
    return pd.concat(alike, ignore_index=True)


def filtered(
    table: gpd.GeoDataFrame, conditions: tuple[str, ...], id_column: str | None
) -> gpd.GeoDataFrame:
    """The rows that meet every condition, such as "county=001,003"."""
    for condition in conditions:
        name, equals, asked = (part.strip() for part in condition.partition("="))
        if not equals or not name:
            raise InputError(f"The filter '{condition}' is not COLUMN=VALUE; try county=003.")
        values = group_values(table, name, id_column, "--where")
        spellings = [values]
        if column_called(table, name) is None and values.name != "state":
            spellings += [values.str[2:], values.str[5:]]  # without the state, or the county too
        keys = np.column_stack([_filter_keys(spelling) for spelling in spellings])
        whole = _filter_keys(pd.Series([asked]))  # a value may itself hold a comma
        wanted = [asked] if (keys == whole).any() else asked.split(",")
        passes = [(keys == key).any(axis=1) for key in _filter_keys(pd.Series(wanted))]
        for value, rows in zip(wanted, passes, strict=True):
            if not rows.any():
                raise InputError(
                    f"No block has {values.name} '{value.strip()}'; "
                    f"give --where one of {listed(list(natural_order(values.unique())))}."
                )
        table = table[np.any(passes, axis=0)]
    return table


def _filter_keys(values: pd.Series) -> Texts:
    """Letter case, quotation marks and leading zeros make no difference."""
    values = values.str.strip(" '\"").str.lower()
    return values.str.replace("^0+(.)", r"\1", regex=True).to_numpy(object)
