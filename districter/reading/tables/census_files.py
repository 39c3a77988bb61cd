"""The PL 94-171 files as a table of blocks, also where only the geoheader is at hand."""

import re

import pandas as pd

from districter.reading.files.companions import files_of
from districter.reading.files.datasets import Dataset
from districter.reading.tables import pl94171


def is_readable(data: Dataset) -> bool:
    """Whoever names a field by its number gets the file as the plain text that it also is."""
    by_number = any(re.fullmatch(r"(?i)column \d+", name) for name in data.wish.names)
    return pl94171.is_pl94171(data.path) and not (by_number and data.path.suffix.lower() == ".pl")


def read_census_files(data: Dataset) -> pd.DataFrame:
    path, progress = data.path, data.wish.progress
    if path.suffix.lower() != ".pl" or len(files_of(path)) > 1:
        return pl94171.read_pl94171(path, progress)
    header = pl94171.read_geoheader(path, progress)
    rows = pl94171.block_rows(header)
    data.wish.notes.append(
        f"{data.name} comes without its segments, so it gives the total population but no counts "
        "by race or age."
    )
    own = rows.filter(["POP100", "INTPTLAT", "INTPTLON"]).reset_index(drop=True)
    return pl94171.areas_of(rows, header).join(own)
