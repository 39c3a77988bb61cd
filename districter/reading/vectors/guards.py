"""What is checked before GDAL gets a file.

GDAL goes by a file's content, and would also open one that merely points to other files or to web
addresses. So the driver is named where GDAL allows it, and otherwise the first bytes are checked.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyogrio.errors import CRSError, DataLayerError, DataSourceError
from pyproj.exceptions import ProjError
from shapely.errors import GEOSException

from districter.errors import InputError
from districter.reading import limits
from districter.reading.files.companions import files_of
from districter.reading.files.datasets import Dataset
from districter.reading.files.kinds import HEAD
from districter.reading.vectors.geojson import refuse_partial

DRIVERS = {"esrijson": "ESRIJSON:", "topojson": "TopoJSON:"}
OPENINGS = {
    "shapefile": rb"\0\0\x27\x0a",
    "dbf": rb"(?s).{12}\0",
    "geopackage": rb"SQLite format 3\0",
    "flatgeobuf": rb"fgb.fgb",
    "mapinfo": rb"(?i)\s*(!table|version)",
    "kml": rb"(?s)(\xef\xbb\xbf)?\s*(<\?.*?\?>\s*|<!--.*?-->\s*)*<(\w+:)?kml\b",
}
POINTING = {
    "mapinfo": rb'(?im)^\s*(open\s+table|create\s+view|file\s+"[^"]*[/\\:])'
    rb'|\\IsSeamless"\s*=\s*"TRUE',
    "topojson": rb'(?i)"crs"\s*:\s*\{.{0,400}?"(href|url)"',
}
OTHER_DRIVERS = rb"<OGR(VRT|WFS)DataSource|WFS_Capabilities|gdal_streamed_alg|opengis\.net/gml"
NEEDED = {
    ".shp": {".dbf": "the ids and the population", ".shx": "the shapes' index"},
    ".tab": {".map": "the shapes", ".id": "the shapes' index"},
    ".mif": {".mid": "the columns"},
}
UNREADABLE = (DataSourceError, DataLayerError, GEOSException, UnicodeError, IndexError, OSError)


def checked_source(data: Dataset) -> str:
    """GDAL's name for the data."""
    path, kind = data.path, data.kind or ""
    if kind == "geodatabase":
        if not any(path.glob("*.gdbtable")):
            raise damaged(data.name)
        return str(path.resolve())
    if _points_elsewhere(data):
        raise InputError(
            f"{data.name} points to other files, which are not opened; "
            "export the layer from a GIS as a GeoPackage."
        )
    present = {part.suffix.lower() for part in files_of(path)}
    for part, holds in NEEDED.get(path.suffix.lower(), {}).items():
        if part not in present:
            raise InputError(
                f"{path.name} comes without its {part} file, which holds {holds}; "
                f"put {path.stem}{part} beside it."
            )
    return DRIVERS.get(kind, "") + str(path.resolve())


def require_sound(path: Path, kind: str, name: str) -> None:
    with path.open("rb") as file:
        opening = file.read(HEAD)
    # GDAL reads what is missing from a short .shp as rows without a shape.
    is_short = kind == "shapefile" and path.stat().st_size < 2 * int.from_bytes(opening[24:28])
    is_other = kind not in DRIVERS and re.search(OTHER_DRIVERS, opening[:4096])
    if is_short or is_other or not re.match(OPENINGS.get(kind, b""), opening):
        raise damaged(name)


def _points_elsewhere(data: Dataset) -> bool:
    if data.kind not in (*POINTING, "esrijson") or data.path.suffix.lower() == ".mif":
        return False
    content = limits.read_bytes(data.path, data.wish.progress, limits.MOST_UNZIPPED)
    is_partial = re.search(rb'"exceededTransferLimit"\s*:\s*true', content)
    refuse_partial({"exceededTransferLimit": is_partial}, data.name)
    return data.kind in POINTING and bool(re.search(POINTING[data.kind], content, re.DOTALL))


@contextmanager
def gdal_errors(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on winding order and M values
            yield
    except (CRSError, ProjError) as error:
        raise InputError(
            f"The coordinate system of {path.name} is unreadable; remove its .prj and give --crs."
        ) from error
    except UNREADABLE as error:
        raise damaged(path.name) from error


def damaged(name: str) -> InputError:
    return InputError(
        f"{name} is damaged or is not the kind of file that its name says; "
        "export or download it again."
    )
