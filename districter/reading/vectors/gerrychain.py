"""GerryChain's dual graphs, which are JSON in NetworkX's adjacency format."""

import json
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.errors import InputError
from districter.reading.tables.files import table_from_json
from districter.reading.vectors.points import coordinate_columns, with_points

NODE = "__node__"  # the column that holds each node's key until the neighbours are found


def is_graph(content: Any) -> bool:
    return isinstance(content, dict) and "nodes" in content


def read_graph(content: Any, name: str, has_crs: bool) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """The nodes as points, or as shapes if the file has them, and the keys of adjacent nodes."""
    table = table_from_json(content, name)
    try:
        if "adjacency" in content:
            lists = zip(content["nodes"], content["adjacency"], strict=True)
            pairs = [(node["id"], other["id"]) for node, others in lists for other in others]
        else:
            pairs = [(e["source"], e["target"]) for e in content.get("links") or content["edges"]]
        table[NODE] = table["id"].astype(str)
        shapes = None
        if "geometry" in table:
            shapes = shapely.from_geojson(list(map(json.dumps, table.pop("geometry"))))
    except (KeyError, TypeError, ValueError, shapely.errors.GEOSException) as error:
        raise InputError(
            f"{name} is not a graph in GerryChain's format; save it with Graph.to_json."
        ) from error
    crs = _stated_crs(content)
    if shapes is not None:
        units = gpd.GeoDataFrame(table, geometry=shapes, crs=crs)
    else:
        units = _as_points(table, name, crs, has_crs)
    return units, pd.DataFrame(pairs, columns=["a", "b"]).astype(str)


def _as_points(table: pd.DataFrame, name: str, crs: CRS | None, has_crs: bool) -> gpd.GeoDataFrame:
    """Positions are in lon/lat if they fit that, and otherwise in the graph's own system."""
    if coordinate_columns(table, has_crs) is None:
        raise InputError(
            f"The nodes of {name} have no position, which compactness needs; "
            "give them the attributes X and Y, or INTPTLON20 and INTPTLAT20."
        )
    try:
        return with_points(table, name, has_crs)
    except InputError:
        return with_points(table, name, True).set_crs(crs, allow_override=True)


def _stated_crs(content: Any) -> CRS | None:
    try:
        return CRS.from_user_input(dict(content["graph"])["crs"])
    except (KeyError, TypeError, ValueError, CRSError):
        return None
