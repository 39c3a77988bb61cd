"""The 2020 PL 94-171 legacy files: a geoheader and three segments of counts."""

import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from districter.errors import InputError
from districter.progress import Progress
from districter.reading import limits

ID, POPULATION = "GEOID20", "P0010001"
FILE_NAME = re.compile(r"([a-z]{2})(geo|0000[123])(\d{4}.*)\.pl", re.IGNORECASE)
# Places in the geoheader's 97 fields.
HEADER = {"SUMLEV": 2, "LOGRECNO": 7, "GEOCODE": 9, "STATE": 12, "COUNTY": 14, "COUSUB": 17}
HEADER |= {"PLACE": 29, "VTD": 77, "BASENAME": 86, "NAME": 87, "FUNCSTAT": 88, "POP100": 90}
POINT = {"INTPTLAT": 92, "INTPTLON": 93}
HEADER |= POINT
BLOCK_LEVELS = ["750", "755"]  # the second where there are subbarrios, in Puerto Rico
AREAS = {"COUNTY": "050", "COUSUB": "060", "PLACE": "160", "VTD": "700"}  # their summary levels
IN_COUNTIES = ("COUSUB", "VTD")  # their codes start afresh in each county
NOWHERE = {"COUNTY": [""], "COUSUB": ["", "00000"], "PLACE": ["", "99999"], "VTD": ["", "ZZZZZZ"]}


def cells(table: str, count: int) -> list[str]:
    """The Census's names for the first cells of a table: P0010001, P0010002 ... for P1."""
    return [f"{table[0]}{table[1:]:0>3}{cell:04}" for cell in range(1, count + 1)]


SEGMENTS = {
    "00001": cells("P1", 71) + cells("P2", 73),
    "00002": cells("P3", 71) + cells("P4", 73) + cells("H1", 3),
    "00003": cells("P5", 10),
}


def is_pl94171(path: Path) -> bool:
    """Whether this is a zip or a folder of such files, or one of the files."""
    try:
        return bool(_names(path))
    except (OSError, zipfile.BadZipFile):
        return False


def read_pl94171(
    path: Path,
    progress: Progress | None = None,
    *,
    counts: Collection[str] | None = None,
    blocks: Collection[str] | None = None,
) -> pd.DataFrame:
    """A row for each block: GEOID20, the areas that it lies in, its point, and the counts.

    `counts` and `blocks` keep only those cells and ids, which saves memory in a large state.
    """
    progress = progress or Progress()
    header = read_geoheader(path, progress)
    rows = block_rows(header)
    if blocks is not None:
        rows = rows[pd.Index(rows["GEOCODE"], dtype=object).isin(blocks)]
    points = rows[list(POINT)].reset_index(drop=True)
    figures = read_counts(path, rows, counts, progress)
    return pd.concat([areas_of(rows, header), points, figures], axis=1)


def read_counts(
    path: Path, rows: pd.DataFrame, counts: Collection[str] | None, progress: Progress
) -> pd.DataFrame:
    """The segments' cells for some rows of the geoheader, in their order."""
    records = pd.Index(rows["LOGRECNO"])
    columns: dict[str, np.ndarray] = {}
    for part, names in SEGMENTS.items():
        wanted = {n: 5 + at for at, n in enumerate(names) if counts is None or n in counts}
        if not wanted or (part == "00003" and part not in _parts(path)):  # only group quarters
            continue
        values = np.zeros((len(wanted), len(rows)), np.int32)
        seen = np.zeros(len(rows), bool)
        for batch in _batches(path, part, {"LOGRECNO": 4, **wanted}, 5 + len(names), progress):
            at = records.get_indexer(batch["LOGRECNO"].to_numpy())
            found = np.flatnonzero(at >= 0)
            at = at[found]
            seen[at] = True
            for row, name in zip(values, wanted, strict=True):
                row[at] = batch[name].to_numpy()[found]
        columns |= zip(wanted, values, strict=True)
        if not seen.all() or (POPULATION in wanted and any(columns[POPULATION] != rows["POP100"])):
            raise InputError(
                f"{_parts(path)[part]} is cut short or does not belong to its geoheader; "
                "download the set again."
            )
    return pd.DataFrame(columns, copy=False)


def read_geoheader(path: Path, progress: Progress) -> pd.DataFrame:
    """The fields in HEADER, for the blocks and for the areas that they lie in."""
    levels = pa.array([*BLOCK_LEVELS, *AREAS.values()])
    header = pa.Table.from_batches(
        batch.filter(pc.is_in(batch["SUMLEV"], levels))
        for batch in _batches(path, "geo", HEADER, 97, progress)
    ).to_pandas(types_mapper={pa.string(): pd.StringDtype("pyarrow")}.get)
    if not header["LOGRECNO"].is_unique:
        raise InputError(f"The geoheader of {path.name} repeats records; download the set again.")
    named = ~header["SUMLEV"].isin(BLOCK_LEVELS)
    if named.all():
        raise InputError(f"{path.name} has no blocks; give a state's file, not the national one.")
    for field in ("BASENAME", "NAME"):
        header.loc[named, field] = [_recoded(name) for name in header[field][named]]
    for kind in AREAS:
        code = header[kind].str.strip()
        geoid = header["COUNTY"] + code if kind in IN_COUNTIES else code
        header[f"{kind}ID"] = (header["STATE"] + geoid).mask(code.isin(NOWHERE[kind]))
    return header


def block_rows(header: pd.DataFrame) -> pd.DataFrame:
    return header[header["SUMLEV"].isin(BLOCK_LEVELS)].drop_duplicates("GEOCODE")


def area_rows(header: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The areas of one kind, by GEOID."""
    areas = header[header["SUMLEV"] == AREAS[kind]].dropna(subset=f"{kind}ID")
    return areas.drop_duplicates(f"{kind}ID").set_index(f"{kind}ID", drop=False)


def areas_of(rows: pd.DataFrame, header: pd.DataFrame) -> pd.DataFrame:
    """Each block's id, and the GEOID (as in VTD) and name (as in VTDNAME) of its areas."""
    table = {ID: rows["GEOCODE"]}
    for kind in AREAS:
        ids, names = rows[f"{kind}ID"], area_names(header, kind)
        if ids.notna().any():
            table[kind] = ids
            if len(names):
                table[f"{kind}NAME"] = ids.map(names).astype(ids.dtype).fillna(ids)
    return pd.DataFrame(table).reset_index(drop=True)


def area_names(header: pd.DataFrame, kind: str) -> pd.Series:
    """From GEOID to a name that no other area of its kind has, so that either can group blocks."""
    areas = area_rows(header, kind)
    names = areas["NAME"]
    if kind in IN_COUNTIES:
        county = areas["COUNTYID"].map(area_names(header, "COUNTY")).astype(names.dtype)
        names = names.mask(names.duplicated(keep=False) & county.notna(), names + ", " + county)
    return names.mask(names.duplicated(keep=False), names + " (" + areas[f"{kind}ID"] + ")")


def _names(path: Path) -> list[str]:
    if path.is_dir():
        names = [file.name for file in path.iterdir()]
    elif own := FILE_NAME.fullmatch(path.name):
        pattern = f"{own[1]}(geo|0000.){re.escape(own[3])}.pl"
        names = [f.name for f in path.parent.iterdir() if re.fullmatch(pattern, f.name, re.I)]
    elif path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            names = limits.members_of(archive)
    else:
        return []
    return sorted(name for name in names if FILE_NAME.fullmatch(PurePosixPath(name).name))


def _parts(path: Path) -> dict[str, str]:
    names = _names(path)
    parts = {FILE_NAME.findall(PurePosixPath(name).name)[0][1].lower(): name for name in names}
    if len(parts) < len(names) or len({PurePosixPath(n).name[:2].lower() for n in names}) > 1:
        raise InputError(f"{path.name} holds several PL 94-171 sets; give one state's at a time.")
    return parts


def _batches(
    path: Path, part: str, fields: dict[str, int], width: int, progress: Progress
) -> Iterator[pa.RecordBatch]:
    """Some fields of one file, a few MB at a time: a large state's files hold gigabytes."""
    if not (name := _parts(path).get(part)):
        what = "geoheader" if part == "geo" else f"segment {int(part)}"
        raise InputError(
            f"{path.name} comes without its {what}, whose name is like ri{part}2020.pl; "
            "give the whole zip file as the Census publishes it."
        )
    called = {at: field for field, at in fields.items()}
    is_text = {f: part == "geo" and f not in ("LOGRECNO", "POP100") for f in fields}
    with ExitStack() as stack:
        stream: IO[bytes]
        try:
            if path.suffix.lower() == ".zip" and not path.is_dir():
                archive = stack.enter_context(limits.open_zip(path))
                stream = stack.enter_context(archive.open(name))
                size = archive.getinfo(name).file_size
            else:
                file = (path if path.is_dir() else path.parent) / name
                limits.require_file(file)
                stream, size = stack.enter_context(file.open("rb")), file.stat().st_size
            options = (
                pyarrow.csv.ReadOptions(
                    column_names=[called.get(at, str(at)) for at in range(width)],
                    encoding="latin-1" if part == "geo" else "utf8",
                ),
                pyarrow.csv.ParseOptions(delimiter="|", quote_char=False),
                pyarrow.csv.ConvertOptions(
                    column_types={f: pa.string() if is_text[f] else pa.int32() for f in fields},
                    include_columns=list(fields),
                    null_values=[],
                ),
            )
            while True:  # an empty file is an error too
                lines = stream.read(limits.CHUNK) + stream.readline(limits.CHUNK)
                progress.step(f"Reading {PurePosixPath(name).name}", stream.tell() / max(size, 1))
                yield from pyarrow.csv.read_csv(pa.BufferReader(lines), *options).to_batches()
                if stream.tell() >= size:
                    return
        except pa.ArrowInvalid as error:
            raise InputError(
                f"{name} is damaged, or is not in the 2020 layout of {width} fields between bars; "
                "download the 2020 set again (those of earlier censuses are not read)."
            ) from error


def _recoded(name: str) -> str:
    """The Census writes Latin-1, but a copy may have been saved as UTF-8."""
    try:
        return name.encode("latin-1").decode()
    except UnicodeError:
        return name
