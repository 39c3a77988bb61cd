"""Cutting delimited text into cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from districter.errors import InputError
from districter.geo.columns.cells import BATCH
from districter.progress import Progress
from districter.reading import limits
from districter.reading.tables.grid import Grid
from districter.reading.tables.layout import FIGURE, HEAD, STATEMENT

DELIMITERS = "\t|;,"  # on a tie the earlier wins: a comma may be a decimal mark
# Shapes written out as text are full of commas, and longer than `csv` takes.
BULKY = re.compile(r'\(\(?-?\d+\.?\d* -?\d[-\d .,()e]*\)|"[^"\n\t|;]{2000,}"|[^\t|;,"\n ]{2000,}')
FEWEST_ROWS = 256


def split_cells(text: str, name: str, progress: Progress) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00")
    if "\x00" in text:
        at = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{name} is not text: line {at} has a zero byte; export it again as CSV.")
    if re.match(r"\s*<(!doctype|html|table|\?xml)", text[:500], re.IGNORECASE):
        raise InputError(f"{name} is a web page or XML, not a table; export it as CSV.")
    lines = text.count("\n")
    limits.require_few_units(lines - HEAD, name)
    if stated := re.match(r'"?sep=([!#-~\t ])"?.*', text, re.IGNORECASE):  # Excel's own hint
        text = text[stated.end() :]
    text = re.sub(r"\A(\s*^#[^\n]*)+(?=\n)", _blank_comments, text, flags=re.MULTILINE)
    head = [_abridged(line) for line in text[: 2**22].split("\n", HEAD)[:HEAD] if line.strip()]
    try:
        delimiter = stated[1] if stated else _delimiter(head)
        rows = csv.reader(head, delimiter=delimiter, skipinitialspace=True)
        width = max(map(len, rows), default=1)
        limits.require_few_columns(width, name, lines)
        return Grid.of(_batches(text, delimiter, width + 1, name, progress), name)
    except (csv.Error, pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        line = re.search(r"line (\d+)", str(error))
        raise InputError(
            f"{name} has a stray quotation mark or too many cells"
            f"{f' in line {line[1]}' if line else ''}; correct it, or export the table again."
        ) from error


def _batches(
    text: str, delimiter: str, width: int, name: str, progress: Progress
) -> Iterator[np.ndarray]:
    stream = io.BytesIO(content := text.encode(errors="replace"))
    with pd.read_csv(
        stream,
        sep=delimiter,
        names=range(width),
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
        chunksize=max(FEWEST_ROWS, BATCH // width // 4),
    ) as reader:
        for rows in reader:
            progress.step(f"Reading {name}", stream.tell() / max(len(content), 1))
            yield rows.to_numpy(object)


def _abridged(line: str) -> str:
    return BULKY.sub("x", line) if len(line) > 2000 or "(" in line else line


def _blank_comments(comments: re.Match[str]) -> str:
    """Lines that start with # are remarks, unless the last is the header."""
    lines = comments[0].split("\n")
    following = comments.string[comments.end() : comments.end() + 500].lstrip()
    is_header = FIGURE.fullmatch(re.split(r"[\t|;, ]", following)[0])
    return "\n" * (len(lines) - 1) + (lines[-1][1:] if is_header else "")


def _delimiter(lines: list[str]) -> str:
    """The one that cuts the longest run of lines into the same number of cells."""
    lines = [line for line in lines if not STATEMENT.match(line)] or lines

    def run(delimiter: str) -> int:
        widths = map(len, csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        return max((len(list(same)) for width, same in groupby(widths) if width > 1), default=0)

    best = max(DELIMITERS, key=run)
    return " " if run(best) <= 1 < run(" ") else best
