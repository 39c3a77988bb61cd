"""GerryChain's dual graphs, which are JSON in NetworkX's adjacency format."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.errors import InputError
from districter.reading.vectors.points import with_points

NODE = "__node__"  # the column that holds each node's key until the neighbours are found


def is_graph(content: Any) -> bool:
    return isinstance(content, dict) and "nodes" in content


def graph_pairs(content: Any, name: str) -> pd.DataFrame:
    """The keys of adjacent nodes."""
    with _graph_errors(name):
        if "adjacency" in content:
            lists = zip(content["nodes"], content["adjacency"], strict=True)
            pairs = [(node["id"], other["id"]) for node, others in lists for other in others]
        else:
            pairs = [(e["source"], e["target"]) for e in content.get("links") or content["edges"]]
    return pd.DataFrame([tuple(map(str, pair)) for pair in pairs], columns=["a", "b"], dtype=str)


def has_shapes(content: Any) -> bool:
    return isinstance(content["nodes"], list) and "geometry" in content["nodes"][0]


def graph_units(
    content: Any, table: pd.DataFrame, name: str, coordinates: list[str], has_crs: bool
) -> gpd.GeoDataFrame:
    """The nodes as shapes if the file has them and no `coordinates` are given, or as points.

    Positions are in lon/lat if they fit that, and otherwise in the graph's own system.
    """
    with _graph_errors(name):
        table = table.assign(**{NODE: [str(node["id"]) for node in content["nodes"]]})
        if has_shapes(content) and not coordinates:
            shapes = shapely.from_geojson([json.dumps(n["geometry"]) for n in content["nodes"]])
            return gpd.GeoDataFrame(table, geometry=shapes, crs=_stated_crs(content))
    if not coordinates:
        raise InputError(
            f"The nodes of {name} have no position, which compactness needs; "
            "give them the attributes X and Y, or INTPTLON20 and INTPTLAT20."
        )
    try:
        return with_points(table, name, coordinates, has_crs)
    except InputError:
        units = with_points(table, name, coordinates, True)
        return units.set_crs(_stated_crs(content), allow_override=True)


@contextmanager
def _graph_errors(name: str) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, ValueError, shapely.errors.GEOSException) as error:
        raise InputError(
            f"{name} is not a graph in GerryChain's format; save it with Graph.to_json."
        ) from error


def _stated_crs(content: Any) -> CRS | None:
    try:
        return CRS.from_user_input(dict(content["graph"])["crs"])
    except (KeyError, TypeError, ValueError, CRSError):
        return None
