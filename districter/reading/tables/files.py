"""Reading a table without shapes: delimited text, Excel, DBF, Parquet or the Census API's JSON."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from districter.errors import Cancelled, InputError
from districter.geo.names import listed
from districter.progress import Progress
from districter.reading import limits
from districter.reading.decoding import decode
from districter.reading.tables.header import split_cells, table_in
from districter.reading.vectors.files import PARQUET_SUFFIXES, read_attributes

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".psv")
EXCEL_SUFFIXES = (".xlsx", ".xlsm")
GDAL_SUFFIXES = (".dbf", ".shp", ".gpkg", ".geojson", *PARQUET_SUFFIXES)
# What data.census.gov and NHGIS put in a zip beside the table.
NOT_DATA = r"(?i).*(column-metadata|table-notes|codebook|readme).*"


def read_table(
    path: Path, encoding: str | None, notes: list[str], progress: Progress | None = None
) -> pd.DataFrame:
    """A file's table. Columns are text unless the format itself tells numbers from text."""
    limits.require_file(path)
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path.name} is in a format that is not read; save it as .xlsx or CSV.")
    if suffix in EXCEL_SUFFIXES:
        return table_in(_sheet(path, notes, progress or Progress()), path.name)
    member = zipped_table(path) if suffix == ".zip" else None
    if suffix in GDAL_SUFFIXES or (suffix == ".zip" and member is None):
        return read_attributes(path, encoding, notes)
    data = limits.read_member(path, member) if member else limits.read_bytes(path)
    text = decode(data, path.name, encoding, notes)
    if suffix == ".json" or re.match(r"\s*(\{|\[\s*[\[{])", text):
        return table_from_json(parse_json(text, path.name), path.name)
    return table_in(split_cells(text, path.name), path.name)


def zipped_table(path: Path) -> str | None:
    """The one table in a zip that holds no shapes."""
    with limits.open_zip(path) as archive:
        names = limits.members_of(archive)
    if any(name.lower().endswith(GDAL_SUFFIXES) for name in names):
        return None
    tables = [n for n in names if n.lower().endswith(TEXT_SUFFIXES) and not re.match(NOT_DATA, n)]
    if len(tables) > 1:
        raise InputError(
            f"{path.name} holds several tables; unzip it and give one of {listed(tables, 8)}."
        )
    return tables[0] if tables else None


def parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        line = f" in line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{name} is not valid JSON{line}; export or download it again.") from error


def table_from_json(content: Any, name: str) -> pd.DataFrame:
    """Rows as lists or as objects, a graph's nodes, or an object from id to value."""
    if isinstance(content, dict):
        content = content.get("nodes", content.get("assignment", content))
    if isinstance(content, dict):
        # Districtr puts each district in a list.
        pairs = [
            (k, v[0] if isinstance(v, list) and len(v) == 1 else v) for k, v in content.items()
        ]
        if pairs and not any(isinstance(value, dict | list) for _, value in pairs):
            return pd.DataFrame(pairs, columns=["column 1", "column 2"], dtype=object)
    elif isinstance(content, list) and content:
        limits.require_few_units(len(content), name)
        if all(isinstance(row, dict) for row in content):
            return pd.DataFrame(content)
        if all(isinstance(row, list) for row in content):
            return table_in(_grid([list(map(_cell, row)) for row in content]), name)
    raise InputError(f"{name} is JSON but holds no table; give a list of rows, or a CSV file.")


def _sheet(path: Path, notes: list[str], progress: Progress) -> pd.DataFrame:
    import openpyxl  # slow to import

    with limits.open_zip(path, as_text=True):
        pass
    try:
        with warnings.catch_warnings(), path.open("rb") as file:
            warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
            sheets: dict[str, list[list[str]]] = {}
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                expected, rows = sheet.max_row or 0, sheets.setdefault(sheet.title, [])
                sheet.reset_dimensions()  # some writers state them wrongly
                for row in sheet.values:
                    if len(rows) % 4096 == 0:
                        progress.step(f"Reading {path.name}", expected and len(rows) / expected)
                    rows.append(list(map(_cell, row)))
    except (Cancelled, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its XML parser raises
        raise InputError(f"{path.name} is not a readable workbook; save it again.") from error
    sizes = {title: sum(map(any, rows)) for title, rows in sheets.items()}
    longest = max(reversed(sizes), key=lambda title: sizes[title])
    if sum(size > 0 for size in sizes.values()) > 1:
        notes.append(f"Read '{longest}', the longest sheet of {path.name}.")
    return _grid(sheets[longest])


def _grid(rows: list[list[str]]) -> pd.DataFrame:
    width = max(map(len, rows), default=0)
    padded = [row + [""] * (width - len(row)) for row in rows]
    return pd.DataFrame(padded, pd.RangeIndex(1, len(rows) + 1))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        # A fourth decimal keeps a stored 1.234 from being taken for thousands.
        return (
            f"{value:.0f}" if value.is_integer() else re.sub(r"(\.\d{3})$", r"\g<1>0", str(value))
        )
    return "" if value is None else str(value)
