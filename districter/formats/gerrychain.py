"""GerryChain's dual graphs, which are JSON in NetworkX's adjacency format."""

import json
from itertools import pairwise
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.errors import InputError
from districter.formats.layers import block_layer
from districter.formats.points import coordinate_columns, with_points
from districter.formats.tables import table_from_json
from districter.plan.plan import Plan
from districter.progress import Progress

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


def write_graph(plan: Plan, path: Path, progress: Progress) -> None:
    """Every block with its columns and `district`; lengths in metres, in the local projection.

    An island link is an edge only inside a district. GerryChain then finds the same districts
    contiguous, and counts the same cut edges.
    """
    blocks, layer = plan.blocks, block_layer(plan)
    nodes = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    if blocks.id_column != "id":
        nodes = nodes.rename(columns={"id": "id_old"})
    nodes["id"] = blocks.ids
    if blocks.has_polygons:
        nodes["area"] = blocks.area * 1e6
        nodes["boundary_node"] = blocks.outer_length > 0
        nodes["boundary_perim"] = blocks.outer_length * 1e3
    nodes["C_X"], nodes["C_Y"] = blocks.projection.back(blocks.xy).T
    inner = plan.labels[blocks.links[:, 0]] == plan.labels[blocks.links[:, 1]]
    start, neighbour, length = blocks.neighbours.with_links(blocks.links[inner]).neighbour_lists()
    keys = np.array([json.dumps(key) for key in blocks.ids], object)
    metres = (length * 1e3).round(6)
    crs = [["crs", blocks.table.crs.to_json()]] if blocks.table.crs else []
    with path.open("w", encoding="ascii") as file:
        file.write(f'{{"directed": false, "multigraph": false, "graph": {json.dumps(crs)},\n')
        records = nodes.to_json(
            orient="records", double_precision=15, date_format="iso", default_handler=str
        )
        file.write(f'"nodes": {records},\n"adjacency": [')
        for node, (first, last) in enumerate(pairwise(start)):
            if node % 4096 == 0:
                progress.step(f"Writing {path.name}", node / len(blocks))
            edges = zip(keys[neighbour[first:last]], metres[first:last].tolist(), strict=True)
            listed = ",".join(f'{{"id":{key},"shared_perim":{shared}}}' for key, shared in edges)
            file.write(f"{',' if node else ''}\n[{listed}]")
        file.write("]}\n")
