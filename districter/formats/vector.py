"""Reading shapefiles, zipped shapefiles, GeoPackages and GeoJSON."""

import warnings
import zipfile
from pathlib import Path, PurePosixPath

import geopandas as gpd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import GEOSException

from districter.errors import InputError

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
ZIPPED_SUFFIXES = (".shp", ".gpkg", ".geojson")


def read_vector(path: Path) -> gpd.GeoDataFrame:
    """The one layer of shapes in a file."""
    if not path.is_file():
        what = "is a folder" if path.is_dir() else "does not exist"
        raise InputError(f"{path} {what}; give the path of a shapefile, GeoPackage or GeoJSON.")
    if path.suffix.lower() == ".shp":
        _require_parts(path.name, [p.name for p in files_of(path)])
    source = _inside_zip(path) if path.suffix.lower() == ".zip" else str(path.resolve())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on winding order
            layers = [name for name, kind in pyogrio.list_layers(source) if kind]
            if len(layers) > 1:
                raise InputError(
                    f"{path.name} has several layers ({', '.join(layers)}); "
                    "save the blocks in a file of their own."
                )
            table = pyogrio.read_dataframe(source, *layers, force_2d=True, on_invalid="fix")
    except (DataSourceError, DataLayerError, GEOSException, UnicodeError, IndexError) as error:
        raise InputError(
            f"{path.name} is damaged or is not a shapefile, GeoPackage or GeoJSON file; "
            "export or download it again."
        ) from error
    if not isinstance(table, gpd.GeoDataFrame):
        raise InputError(f"{path.name} has no shapes; give a shapefile, GeoPackage or GeoJSON.")
    return table


def files_of(path: Path) -> list[Path]:
    """The files on disk that make up a data set."""
    if path.suffix.lower() != ".shp":
        return [path]
    parts = (path.with_suffix(s) for suffix in SHAPEFILE_PARTS for s in (suffix, suffix.upper()))
    return list({part.suffix.lower(): part for part in parts if part.is_file()}.values())


def _inside_zip(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            names = [n for n in archive.namelist() if not PurePosixPath(n).name.startswith("._")]
    except (zipfile.BadZipFile, OSError) as error:
        raise InputError(f"{path.name} is not a readable zip file; download it again.") from error
    members = [name for name in names if name.lower().endswith(ZIPPED_SUFFIXES)]
    if not members:
        raise InputError(f"{path.name} holds no .shp file; give a zip of a whole shapefile.")
    if len(members) > 1:
        raise InputError(
            f"{path.name} holds several layers ({', '.join(members[:5])}); "
            "unzip it and give the one with the blocks."
        )
    if members[0].lower().endswith(".shp"):
        _require_parts(members[0], names)
    return f"/vsizip/{{{path.resolve().as_posix()}}}/{members[0]}"


def _require_parts(shp: str, names: list[str]) -> None:
    present = {name.lower() for name in names}
    for suffix, holds in ((".dbf", "the ids and the population"), (".shx", "the shapes' index")):
        if shp.lower()[:-4] + suffix not in present:
            raise InputError(
                f"{shp} comes without its {suffix} file, which holds {holds}; "
                f"put {shp[:-4]}{suffix} beside it."
            )
