"""Parquet, with or without shapes."""

import geopandas as gpd
import pandas as pd
from shapely.errors import GEOSException

from districter.errors import InputError
from districter.reading import limits
from districter.reading.files.datasets import Dataset


def read_parquet(data: Dataset) -> pd.DataFrame:
    import pyarrow.parquet

    try:
        metadata = pyarrow.parquet.read_metadata(data.path)
        limits.require_few_units(metadata.num_rows, data.name)
        limits.require_few_columns(metadata.num_columns, data.name)
        table = (gpd if b"geo" in (metadata.metadata or {}) else pd).read_parquet(data.path)
    except InputError:
        raise
    except (pyarrow.ArrowException, ValueError, OSError, GEOSException) as error:
        raise InputError(f"{data.name} is not a readable Parquet file; export it again.") from error
    return table.reset_index(drop=table.index.name in (None, *table.columns))
