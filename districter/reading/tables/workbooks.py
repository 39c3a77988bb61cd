"""A sheet of a workbook."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from districter.errors import Cancelled, InputError
from districter.reading import limits
from districter.reading.choosing import is_lenient, offered_as
from districter.reading.files.datasets import Dataset
from districter.reading.files.kinds import OLD_OFFICE
from districter.reading.tables.grid import Grid

Sheets = dict[str, list[list[Any]]]


def read_sheet(data: Dataset) -> Grid:
    """The one asked for, or else the longest."""
    with data.path.open("rb") as file:
        is_old = file.read(4) == OLD_OFFICE
    is_xml = False
    if not is_old:
        with limits.open_zip(data.path, as_text=True) as archive:
            is_xml = any(name.endswith("workbook.xml") for name in archive.namelist())
    with _workbook_errors(data.name):
        sheets = _streamed(data) if is_xml else _whole(data)
    lenient = is_lenient(data.wish.notes)
    # A line of notes has one cell.
    sizes = {title: _rows(rows, 1 if lenient else 2) for title, rows in sheets.items()}
    if not any(sizes.values()):
        sizes = {title: _rows(rows, 1) for title, rows in sheets.items()}
    titles = list(reversed(sheets) if lenient else sheets)
    expected = {name.casefold() for name in data.wish.names}

    def merit(title: str) -> tuple[int, bool, bool]:
        """Of equally long sheets, the one that we write plans to, or with an expected column."""
        cells = {str(cell).strip().casefold() for row in sheets[title][:10] for cell in row}
        return sizes[title], title == "Assignment", not lenient and bool(cells & expected)

    merits = {title: merit(title) for title in titles if sizes[title]}
    ranks = [[t for t in merits if merits[t] == one] for one in sorted({*merits.values()})[::-1]]
    title = data.choose_layer(
        ranks, list(sheets), "sheet", lambda title: repr(sheets[title][:9999])
    )
    return Grid.of_values(sheets[title], data.name)


def _rows(rows: list[list[Any]], least: int) -> int:
    return sum(len(row) - row.count(None) - row.count("") >= least for row in rows)


def _is_needed(title: str, data: Dataset) -> bool:
    return data.wish.layer is None or offered_as([title], data.wish.layer) is not None


def _streamed(data: Dataset) -> Sheets:
    """Row by row, so that Cancel is heard."""
    import openpyxl  # slow to import

    sheets: Sheets = {}
    with data.path.open("rb") as file:
        for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
            expected, rows = sheet.max_row or 0, sheets.setdefault(sheet.title, [])
            sheet.reset_dimensions()  # some writers state them wrongly
            for row in sheet.values if _is_needed(sheet.title, data) else ():
                if len(rows) % 1024 == 0:
                    data.wish.progress.step(
                        f"Reading {data.name}", expected and len(rows) / expected
                    )
                rows.append(list(row))
    return sheets


def _whole(data: Dataset) -> Sheets:
    from python_calamine import CalamineWorkbook

    with data.path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    return {
        title: book.get_sheet_by_name(title).to_python(False) if _is_needed(title, data) else []
        for title in book.sheet_names
    }


@contextmanager
def _workbook_errors(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
            yield
    except (Cancelled, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # whatever an XML parser raises, or a panic in Rust
        raise InputError(
            f"{name} is not a readable workbook, or needs a password; save it again."
        ) from error
