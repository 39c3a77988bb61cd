"""Reading a table without shapes, in any of the formats."""

from pathlib import Path

import pandas as pd

from districter.geo.columns.attributes import attributes
from districter.progress import Progress
from districter.reading.files.content import read_content
from districter.reading.files.datasets import Wish


def read_table(
    path: Path,
    encoding: str | None,
    notes: list[str],
    progress: Progress | None = None,
    layer: str | None = None,
    flag: str | None = None,
    names: tuple[str, ...] = (),
) -> pd.DataFrame:
    """A file's table. Columns are text unless the format itself tells numbers from text.

    `flag` is the option that gives `layer`, and `names` are columns that are expected.
    """
    wish = Wish(layer, flag, encoding, notes, progress or Progress(), False, True, names)
    table = read_content(path, wish).table
    return pd.DataFrame(table[attributes(table)])
