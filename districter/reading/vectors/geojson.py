"""GeoJSON, as one collection or with a feature to a line.

GDAL goes through a whole file before it returns a feature, deaf to Cancel; it also drops numeric
feature ids, and fetches a coordinate system that is given as a link.
"""

import json
import re
from collections.abc import Generator, Iterator
from itertools import islice
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.arrays import Shapes
from districter.errors import InputError
from districter.reading import limits
from districter.reading.files.datasets import Dataset
from districter.reading.files.decoding import decode
from districter.reading.records import records_table
from districter.reading.vectors.keys import add_key

Feature = tuple[dict[str, Any], Any, int, int]  # properties, id, and its start and end in the text
BATCH = 1024
BETWEEN = re.compile(r"[\s,:\x1e\x00]*")
TRAILING_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])')
parse = json.JSONDecoder(strict=False).raw_decode


def read_geojson(data: Dataset) -> pd.DataFrame:
    wish = data.wish
    content = limits.read_bytes(data.path, wish.progress, limits.MOST_UNZIPPED)
    text = decode(content, data.name, wish.encoding, wish.notes)
    del content
    try:
        try:
            return _table(text, data)
        except json.JSONDecodeError:  # as editing by hand leaves them
            return _table(TRAILING_COMMA.sub(r"\1", text), data)
    except InputError:
        raise
    except (ValueError, TypeError, AttributeError, IndexError, RecursionError) as error:
        line = f" in line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"{data.name} is damaged{line} or is not GeoJSON; export or download it again."
        ) from error


def _table(text: str, data: Dataset) -> pd.DataFrame:
    wish, members = data.wish, dict[str, Any]()
    records, keys, shapes = [], [], [np.empty(0, object)]
    features = _features(text, members)
    while batch := list(islice(features, BATCH)):
        records += [properties for properties, *_ in batch]
        keys += [key for _, key, *_ in batch]
        limits.require_few_units(len(records), data.name)
        if wish.shapes:
            shapes.append(_shapes([text[start:end] for *_, start, end in batch]))
        wish.progress.step(f"Reading {data.name}", batch[-1][-1] / len(text))
    if wish.layer:
        names = [str(members.get("name", data.path.stem)), data.path.stem]
        data.choose_layer([], list(dict.fromkeys(names)))
    refuse_partial(members | (members.get("properties") or {}), data.name)
    table = records_table(records, data.name, wish.progress).drop(
        columns="geometry", errors="ignore"
    )
    if wish.shapes:
        table = gpd.GeoDataFrame(table, geometry=np.concatenate(shapes), crs=_crs(members))
    if keys:
        add_key(table, "id", records_table([{"": key} for key in keys], data.name)[""], wish.names)
    return table


def refuse_partial(members: dict[str, Any], name: str) -> None:
    if members.get("exceededTransferLimit"):
        raise InputError(
            f"{name} holds only the first features of its layer, since the server limits how many "
            "it sends; download the whole layer as a shapefile or GeoPackage."
        )


def _features(text: str, members: dict[str, Any]) -> Iterator[Feature]:
    """The features in turn. What the collection says of itself goes to `members`."""

    def skip(at: int) -> int:
        return BETWEEN.match(text, at).end()  # type: ignore[union-attr]

    def items(at: int) -> Generator[Feature, None, int]:
        while text[(at := skip(at))] != "]":
            feature, end = parse(text, at)
            yield feature.get("properties") or {}, feature.get("id"), at, end
            at = end
        return at + 1

    at = 0
    while (start := skip(at)) < len(text):
        if text[start] == "[":
            at = yield from items(start + 1)
            continue
        if text[start] != "{":
            raise json.JSONDecodeError("no object", text, start)
        own: dict[str, Any] = {}
        at = start + 1
        while text[(at := skip(at))] != "}":
            key, at = parse(text, at)
            if key == "features" and text[skip(at)] == "[":
                own[key] = None
                at = yield from items(skip(at) + 1)
            else:
                own[key], at = parse(text, skip(at))
        at += 1
        if "features" in own:
            members |= own
        elif {"geometry", "coordinates", "geometries"} & set(own):
            members |= {"crs": own["crs"]} if "crs" in own else {}
            yield own.get("properties") or {}, own.get("id"), start, at
        else:
            raise json.JSONDecodeError("no feature", text, start)


def _shapes(features: list[str]) -> Shapes:
    shapes = shapely.from_geojson(np.array(features, object), on_invalid="ignore")
    for at in np.flatnonzero(shapely.is_missing(shapes)):
        feature = parse(features[at])[0]
        if geometry := feature.get("geometry", feature if "coordinates" in feature else None):
            shapes[at] = shapely.from_geojson(json.dumps(_tidied(geometry)), on_invalid="ignore")
    return shapes


def _tidied(geometry: dict[str, Any]) -> dict[str, Any]:
    """As GEOS demands it: two numbers to a position, and rings that are closed and have an area."""
    if "geometries" in geometry:
        return {
            "type": "GeometryCollection",
            "geometries": list(map(_tidied, geometry["geometries"])),
        }

    def flat(nested: list[Any]) -> list[Any]:
        return list(map(flat, nested)) if nested and isinstance(nested[0], list) else nested[:2]

    def closed(rings: list[Any]) -> list[Any]:
        return [ring + ring[:1] * (ring[0] != ring[-1]) for ring in rings if len(ring) > 2]

    kind = str(geometry.get("type")).title().replace("polygon", "Polygon").replace("point", "Point")
    kind = kind.replace("line", "Line").replace("string", "String")
    positions = flat(geometry.get("coordinates") or [])
    if kind == "Polygon":
        positions = closed(positions)
    elif kind == "MultiPolygon":
        positions = list(filter(None, map(closed, positions)))
    return {"type": kind, "coordinates": positions}


def _crs(members: dict[str, Any]) -> CRS | None:
    """Longitude and latitude, unless the file names another system as GeoJSON once could."""
    stated = members.get("crs") or {}
    stated = {"name": stated} if isinstance(stated, str) else stated.get("properties") or {}
    name = str(next(filter(None, map(stated.get, ("name", "code", "urn", "href"))), "CRS84"))
    if re.search("CRS:?84", name):
        return CRS(4326)
    code = re.search(r"(?i)epsg\D(?:.*\D)?(\d{4,6})\D*$", name)
    try:
        return CRS.from_user_input(int(code[1]) if code and len(name) < 100 else name)
    except CRSError:
        return None
