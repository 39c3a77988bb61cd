"""Writing tables in which text stays text when a spreadsheet opens them."""

import re
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districter.errors import InputError
from districter.geo.columns.attributes import as_arrow
from districter.geo.shapes.stores import bytes_of
from districter.plan.measures.scorecard import Scorecard
from districter.plan.plan import Plan
from districter.progress import Progress

# What a spreadsheet would run as a formula, and the apostrophe that marks text. Reading undoes it.
FORMULA = r"^([-+=@'])"
MARKED = FORMULA + '|[",]|[^ -~]'  # text that a table cannot hold just as it is
MOST_ROWS = 1_048_575  # Excel's, less a header


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """UTF-8, with a byte-order mark only if Excel needs one to show the text."""
    names = pd.Series(table.columns, dtype="string").str.replace(FORMULA, r"'\1", regex=True)
    table = table.apply(_as_inert).set_axis(names, axis=1)
    text = table.to_csv(index=False, lineterminator="\n")
    path.write_text(text, "utf-8" if text.isascii() else "utf-8-sig", newline="")


def write_assignment(plan: Plan, path: Path) -> None:
    ids = as_arrow(plan.blocks.ids).combine_chunks()
    names = pa.array([*plan.names, ""], pa.large_string())
    texts = (ids, names, pa.array([plan.blocks.id_column]))
    if any(pc.any(pc.match_substring_regex(text, MARKED)).as_py() for text in texts):
        write_csv(plan.assignment.reset_index(allow_duplicates=True), path)
        return
    # With nothing to quote or to mark, the same bytes come ten times as fast.
    comma, end, nothing = pa.array([",", "\n", ""], pa.large_string())
    districts = names.take(plan.labels % len(names))
    lines = pc.binary_join_element_wise(ids, comma, districts, end, nothing)
    with path.open("wb") as file:
        file.write(f"{plan.blocks.id_column},district\n".encode())
        file.write(bytes_of(lines)[0].data)


def _as_inert(column: pd.Series) -> pd.Series:
    if column.dtype.kind != "O":
        return column
    text = column.astype("string[pyarrow]")
    return text.mask(~text.str.fullmatch(r"-\d+"), text.str.replace(FORMULA, r"'\1", regex=True))


def write_workbook(card: Scorecard, path: Path, progress: Progress) -> None:
    """A sheet of districts with their figures, and a sheet with the assignment."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell

    if len(card.plan.blocks) > MOST_ROWS:
        raise InputError(f"A workbook holds at most {MOST_ROWS:,} blocks; write a .csv instead.")
    book = Workbook(write_only=True)
    for title, table in (("Districts", _districts(card)), ("Assignment", card.plan.assignment)):
        sheet, table = book.create_sheet(title), table.reset_index(allow_duplicates=True)
        sheet.freeze_panes, sheet.column_dimensions["A"].width = "A2", 20

        def cell(value: Any, sheet: Any = sheet) -> Any:
            if not isinstance(value, str):
                return None if pd.isna(value) else value
            if value.isalnum():
                return value
            text = WriteOnlyCell(sheet, re.sub(r"[\x00-\x1f]", " ", value))
            text.data_type = "s"  # openpyxl takes a leading = for a formula
            return text

        with closing(sheet):  # else openpyxl complains of it after Cancel
            for done, row in enumerate(chain([table.columns], table.itertuples(index=False))):
                if done % 4096 == 0:
                    progress.step(f"Writing {path.name}", done / len(table))
                sheet.append([cell(value) for value in row])
    book.save(path)


def _districts(card: Scorecard) -> pd.DataFrame:
    parts = [card.measures.districts]
    for total in card.totals:
        names = [f"{total.about.code} total", f"{total.about.code}/{total.of}"]
        parts.append(total.districts.set_axis(names, axis=1))
    if card.election:
        first, second = card.election.parties
        names = [f"{first} votes", f"{second} votes", f"{first} share", "winner"]
        parts.append(card.election.districts.set_axis(names, axis=1))
    if card.comparison:
        parts.append(card.comparison.matches)
    return pd.concat(parts, axis=1)
