"""A layer's columns without its shapes."""

import pandas as pd
import pyarrow as pa
import pyogrio

from districter.progress import Progress

BATCH = 16_384
# The types of field that Arrow gives just as pyogrio's own reader does.
PLAIN = ("int16", "int32", "int64", "float32", "float64", "object")


def read_columns(
    source: str, progress: Progress, layer: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """With the features' numbers for an index.

    pyogrio's own reader stops every other thread until it is done, so a large layer is streamed.
    """

    def plainly(names: list[str] | None) -> pd.DataFrame:
        return pyogrio.read_dataframe(
            source, layer, encoding, columns=names, read_geometry=False, fid_as_index=True
        )

    info = pyogrio.read_info(source, layer, encoding)
    names = list(info["fields"])
    is_utf8 = encoding or info["encoding"] == "UTF-8"
    if info["features"] <= BATCH or not is_utf8 or len(set(names)) < len(names):
        return plainly(None)
    wanted = [name for name, kind in zip(names, info["dtypes"], strict=True) if kind in PLAIN]
    table = _streamed(source, layer, encoding, wanted, progress)
    if others := [name for name in names if name not in table]:
        table = pd.concat([table, plainly(others)], axis=1)
    return table[[name for name in names if name in table]]


def _streamed(
    source: str, layer: str | None, encoding: str | None, names: list[str], progress: Progress
) -> pd.DataFrame:
    """Those of these columns that hold numbers or sound text."""
    options = {"read_geometry": False, "return_fids": True, "use_pyarrow": True}
    with pyogrio.open_arrow(source, layer, encoding, names, batch_size=BATCH, **options) as stream:
        schema, batches = stream[1].schema, []
        for batch in stream[1]:
            progress.check()
            batches.append(batch)
    table = pa.Table.from_batches(batches, schema)
    index = pd.Index(table.column(0).to_numpy(), name="fid")
    columns = {
        field.name: _series(column).set_axis(index)
        for field, column in list(zip(schema, table.columns, strict=True))[1:]
        if _is_plain(field, column)
    }
    return pd.DataFrame(columns, index, copy=False)


def _is_plain(field: pa.Field, column: pa.ChunkedArray) -> bool:
    if not pa.types.is_string(field.type):
        return pa.types.is_integer(field.type) or pa.types.is_floating(field.type)
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:
        return False
    return b"ARROW:extension:name" not in (field.metadata or {})  # as JSON has


def _series(column: pa.ChunkedArray) -> pd.Series:
    if pa.types.is_string(column.type) and column.null_count == len(column):
        return pd.Series([None] * len(column), dtype=object)
    return column.to_pandas()
