"""What kind of file something is, by its name and, where a name can mean several, its opening."""

import re
import zlib
from pathlib import PurePosixPath

from districter.errors import InputError
from districter.reading.files.decoding import rough_text

HEAD = 2**16
SUFFIXES = {
    "shapefile": (".shp",),
    "dbf": (".dbf",),
    "geopackage": (".gpkg",),
    "geodatabase": (".gdb",),
    "flatgeobuf": (".fgb",),
    "mapinfo": (".mif",),
    "kml": (".kml",),
    "geojson": (".geojson", ".geojsonl", ".geojsons", ".geojsonseq"),
    "topojson": (".topojson",),
    "json": (".json", ".jsonl", ".ndjson"),
    "parquet": (".parquet", ".geoparquet"),
    "workbook": (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    "text": (".csv", ".tsv", ".txt", ".tab", ".psv"),
    "pl": (".pl",),
    "zip": (".zip", ".kmz"),
}
KINDS = {suffix: kind for kind, suffixes in SUFFIXES.items() for suffix in suffixes}
SHAPES = (
    *("shapefile", "geopackage", "geojson", "geodatabase", "flatgeobuf"),
    *("mapinfo", "kml", "topojson", "esrijson"),
)
LAYERED = ("geopackage", "geodatabase", "kml", "topojson", "workbook")
# These can name further files or web addresses, which GDAL would then open.
POINTERS = (".vrt", ".gml", ".sqlite", ".qlr", ".lyr", ".lyrx", ".qgs", ".qgz", ".mxd", ".aprx")
NOT_READ = (".numbers", ".mdb", ".accdb", ".dwg", ".dxf", ".7z", ".rar", ".tar", ".pdf", ".rds")
OLD_OFFICE, ZIP, GZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04", b"\x1f\x8b"
JSON_MARKS = (
    ("topojson", r'"type"\s*:\s*"Topology"|"arcs"\s*:\s*\['),
    ("esrijson", r'"esri(Geometry|FieldType)|"fieldAliases"|"(rings|paths)"\s*:\s*\['),
    ("geojson", r'"FeatureCollection"|"features"\s*:|"type"\s*:\s*"Feature"'),
)


def suffix_of(name: str) -> str:
    return PurePosixPath(name.lower().removesuffix(".gz")).suffix


def kind_of(name: str, head: bytes) -> str | None:
    """`head` is the file's opening. None for a file that nothing gives away."""
    kind = KINDS.get(suffix_of(name))
    if kind not in (None, "text", "json", "geojson", "topojson", "workbook", "pl"):
        return kind
    is_office = head.startswith(ZIP) and re.search(rb"xl/|opendocument\.spreadsheet", head)
    if kind in ("text", "workbook") and (is_office or head.startswith(OLD_OFFICE)):
        return "workbook"
    if kind == "workbook":  # web sites give text the name .xls, so that Excel opens it
        return "text" if suffix_of(name) == ".xls" and not head.startswith(ZIP) else kind
    if head.startswith(GZIP):
        head, kind = _unpacked(head), kind or "text"
    text = rough_text(head).lstrip("\x1e \t\r\n")
    if suffix_of(name) == ".tab" and text[:6].lower() == "!table":
        return "mapinfo"
    if text.startswith(("PLST|", "PLUS|")):
        return "pl"
    if kind in ("json", "geojson", "topojson") or re.match(r"\{|\[\s*[\[{]", text):
        found = (found for found, mark in JSON_MARKS if re.search(mark, text))
        return next(found, "json" if kind in (None, "text", "pl") else kind)
    return "text" if kind == "pl" else kind


def refuse_foreign(name: str) -> None:
    """Formats that are known, but not read."""
    if (suffix := suffix_of(name)) in POINTERS:
        raise InputError(
            f"{name} does not say which format its data is in, or can point to other files, so "
            "it is not opened; export the layer from a GIS as a GeoPackage."
        )
    if suffix in NOT_READ:
        raise InputError(
            f"{name} is in a format that is not read; unpack it, or save it as a GeoPackage, "
            ".xlsx or CSV."
        )


def _unpacked(head: bytes) -> bytes:
    try:
        return zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(head, HEAD)
    except zlib.error:
        return b""
