"""The rows of a region: one or several files of shapes or points, filtered."""

import re
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.arrays import Texts
from districter.errors import InputError
from districter.geo.columns.attributes import attributes, column_called, columns_like
from districter.geo.columns.grouping import group_values, natural_order
from districter.geo.columns.spellings import plain
from districter.geo.names import counted, listed
from districter.geo.shapes.layer import has_shapes, shapes_in, unpacked, with_shapes
from districter.geo.shapes.packed import PackedShapes
from districter.progress import Progress
from districter.reading import limits
from districter.reading.blanking import Blanking
from districter.reading.choosing import refuse_unused
from districter.reading.files.content import UNTYPED, read_content
from districter.reading.files.datasets import Wish
from districter.reading.files.kinds import SHAPES
from districter.reading.identity import names_in
from districter.reading.options import Reading
from districter.reading.repeats import FILE
from districter.reading.tables.numbers import with_numbers
from districter.reading.usual_names import ID_NAMES
from districter.reading.vectors import gerrychain
from districter.reading.vectors.points import LON_LAT, choose_coordinates, with_points

TOTAL = r"(grand )?totals?:?|sum:?"


def read_units(
    path: Path,
    reading: Reading,
    blanking: Blanking,
    notes: list[str],
    progress: Progress,
    shapes: bool = True,
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """One file's units, and the neighbours that it lists if it is a graph.

    Without `shapes` it is only their columns, which take less time.
    """
    name, has_crs, pairs = path.name, reading.crs is not None, None
    asked = names_in(reading.id, reading.pop, reading.coordinates)
    keys = names_in(*reading.table_id)
    wish = Wish(
        reading.layer, "--layer", reading.encoding, notes, progress, shapes, names=asked + keys
    )
    content = read_content(path, replace(wish, packed=True))
    ids = columns_like(content.table, ["|".join(ID_NAMES)])
    ids += filter(None, (column_called(content.table, n) for n in names_in(reading.id)))
    table = blanking.applied(content.table, ids)
    if gerrychain.is_graph(content.json):
        pairs = gerrychain.graph_pairs(content.json, name)
        refuse_unused("--queen", reading.queen, f"{name} lists the neighbours itself", notes)
        columns = []
        if reading.coordinates or not gerrychain.has_shapes(content.json):
            columns = choose_coordinates(
                table, name, has_crs, reading.coordinates, "--coordinates", notes
            )
        table = gerrychain.graph_units(content.json, table, name, columns, has_crs)
    elif has_shapes(table) or content.kind in SHAPES:
        refuse_unused("--coordinates", reading.coordinates, f"{name} has shapes of its own", notes)
    elif shapes or content.kind != "dbf":
        table = table if content.kind in ("json", "pl") else without_footer(table, name, notes)
        columns = choose_coordinates(
            table, name, has_crs, reading.coordinates, "--coordinates", notes
        )
        table = with_points(table, name, columns, has_crs)
    is_plain = content.kind in ("dbf", "parquet") and "geometry" not in content.table
    if content.kind in UNTYPED or is_plain:
        kept = [*ids, *filter(None, (column_called(table, n) for n in names_in(reading.pop)))]
        table = with_numbers(table, reading.decimal, kept, progress)
    if has_shapes(table):
        table = packed_and_located(table, name, reading.crs, notes)
    table.attrs = content.table.attrs
    return table, pairs


def without_footer(rows: pd.DataFrame, name: str, notes: list[str]) -> pd.DataFrame:
    """Neither a footnote nor a row of totals is a unit."""
    end = len(rows)
    for cells in rows.iloc[-20:, :100].to_numpy(object, na_value="").tolist()[::-1]:
        cells = [cell for cell in cells if str(cell)]
        if end == 1 or not (len(cells) < 2 or re.fullmatch(TOTAL, str(cells[0]), re.IGNORECASE)):
            break
        end -= 1
    if end < len(rows):
        notes.append(f"Ignored {counted(len(rows) - end, 'row')} of totals or notes below {name}.")
    return rows.iloc[:end]


def located(
    table: gpd.GeoDataFrame, name: str, crs: str | None, notes: list[str]
) -> gpd.GeoDataFrame:
    """The table in the system given, else the one that it states, else the likeliest."""
    return table.set_crs(_system(shapes_in(table), name, crs, notes), allow_override=True)


def packed_and_located(
    table: pd.DataFrame, name: str, crs: str | None, notes: list[str]
) -> pd.DataFrame:
    shapes = shapes_in(table)
    return with_shapes(table, shapes.in_system(_system(shapes, name, crs, notes)))


def _system(shapes: PackedShapes, name: str, crs: str | None, notes: list[str]) -> CRS | None:
    if crs is not None:
        return parse_crs(crs)
    # GeoPackage has a name for having none.
    if shapes.crs is not None and not shapes.crs.name.lower().startswith("undefined"):
        if shapes.crs.is_engineering:
            notes.append(f"{name} is on a local grid, which is taken as a flat plane.")
        return shapes.crs
    in_degrees = (np.abs(np.nan_to_num(shapes.bounds)) <= (180, 90, 180, 90)).all()
    notes.append(
        f"{name} states no coordinate system, so its coordinates were taken for "
        f"{'longitude and latitude' if in_degrees else 'metres on a flat plane'}; "
        "name the true one with --crs."
    )
    return CRS.from_user_input(LON_LAT) if in_degrees else None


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


def combined(parts: list[pd.DataFrame], names: list[str], notes: list[str]) -> pd.DataFrame:
    """Several files as one, in the first one's coordinates and spelling of the columns."""
    first = parts[0]
    limits.require_few_units(sum(map(len, parts)), listed(names, 3, "and"))
    if len(parts) == 1:
        return first
    alike = [first]
    for part, name in zip(parts[1:], names[1:], strict=True):
        part = part.rename(columns={n: column_called(first, n) or n for n in attributes(part)})
        systems = [shapes_in(one).crs for one in (first, part) if has_shapes(one)]
        if len(systems) == 2 and systems[0] != systems[1]:
            if any(crs is None or crs.is_engineering for crs in systems):
                raise InputError(
                    f"Only one of {names[0]} and {name} states its coordinate system; "
                    "save both in the same one."
                )
            part = with_shapes(part, shapes_in(unpacked(part).to_crs(systems[0])))
            notes.append(f"Reprojected {name} to the coordinate system of {names[0]}.")
        alike.append(part)
    stems = [Path(name).stem for name in names]
    stems = stems if len(set(stems)) == len(stems) else [str(n + 1) for n in range(len(stems))]
    table = pd.concat(alike, ignore_index=True)
    return table.assign(**{FILE: np.repeat(stems, [len(part) for part in parts])})


def filtered(
    table: pd.DataFrame, conditions: tuple[str, ...], id_column: str | None
) -> pd.DataFrame:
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
    at, distinct = pd.factorize(values)
    keys = plain(distinct.to_series()).str.strip(" '\"").str.lower()
    return keys.str.replace("^0+(.)", r"\1", regex=True).to_numpy(object)[at]
