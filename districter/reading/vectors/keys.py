"""Ids that a format keeps apart from the columns: a primary key, or GeoJSON's feature ids."""

import numpy as np
import pandas as pd

from districter.geo.columns.attributes import column_called, columns_like, is_counter
from districter.reading.choosing import offered_as
from districter.reading.usual_names import ID_NAMES

# What drivers call a key that nobody chose.
UNCHOSEN = ("fid", "ogc_fid", "objectid", "oid")
# In a table's `attrs`: the column that holds such ids, and the same if they only number the rows.
KEY, COUNTER = "key", "counter"


def add_key(table: pd.DataFrame, name: str, keys: pd.Series, asked: tuple[str, ...]) -> None:
    """Make the keys a column, unless they only number the rows and nobody has asked for them."""
    if column_called(table, name) or keys.isna().all():
        return
    is_numeric = keys.dtype.kind in "iu"
    counts_rows = is_numeric and is_counter(keys)
    if name.lower() in UNCHOSEN and is_numeric:
        # Deleted rows leave gaps. A row's place then differs from the key that tables know it by.
        is_spare = counts_rows or bool(columns_like(table, ID_NAMES))
        counts_rows = np.max(keys) <= 10 * len(keys)
        if counts_rows and is_spare and offered_as(asked, name) is None:
            return
    table.insert(0, name, keys.array)
    if is_numeric:
        table.attrs[KEY] = name
    if counts_rows:
        table.attrs[COUNTER] = name
