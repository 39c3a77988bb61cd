"""A shapefile's columns, in an encoding that it may not state."""

from contextlib import suppress

import pandas as pd

from districter.geo.columns.attributes import attributes
from districter.reading.files.datasets import Dataset
from districter.reading.files.decoding import guess_encoding, known_encoding
from districter.reading.vectors.fields import read_columns

BYTES = "ISO-8859-1"  # leaves every byte as it is


def read_dbf(data: Dataset) -> pd.DataFrame:
    wish, path, source = data.wish, data.path, str(data.path.resolve())
    if not wish.encoding and any(path.with_suffix(cpg).exists() for cpg in (".cpg", ".CPG")):
        with suppress(UnicodeError):  # the .cpg is wrong
            return read_columns(source, wish.progress).reset_index(drop=True)
    table = read_columns(source, wish.progress, encoding=BYTES).reset_index(drop=True)
    return _recoded(table, wish.encoding, data.name, wish.notes)


def _recoded(table: pd.DataFrame, asked: str | None, name: str, notes: list[str]) -> pd.DataFrame:
    """A DBF table that was read byte for byte, in the encoding asked for or the likeliest."""
    accented = {}
    for column in attributes(table):
        if table[column].dtype.kind == "O":
            cells = table[column].astype("string[pyarrow]")
            if found := list(cells[cells.str.contains(r"[^\x00-\x7f]", na=False)].unique()):
                accented[column] = found
    texts = [*attributes(table), *(text for found in accented.values() for text in found)]
    data = "\n".join(texts).encode(BYTES, "replace")
    codec = known_encoding(asked) if asked else guess_encoding(data, name, notes)

    def recode(text: str) -> str:
        return text.encode(BYTES, "replace").decode(codec, "replace")

    for column, found in accented.items():
        table[column] = table[column].map({t: recode(t) for t in found}).fillna(table[column])
    return table.rename(columns=recode)
