"""A plan as a GerryChain dual graph."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np

from districter.geo.shapes.layer import shape_column
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.writing.plan_layers import block_layer

BATCH = 4096


def write_graph(plan: Plan, path: Path, progress: Progress) -> None:
    """Every block with its columns and `district`; lengths in metres, in the local projection.

    An island link is an edge only inside a district. GerryChain then finds the same districts
    contiguous, and counts the same cut edges.
    """
    blocks, layer = plan.blocks, block_layer(plan)
    nodes = layer.drop(columns=shape_column(layer))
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
    crs = [["crs", blocks.crs.to_json()]] if blocks.crs else []
    with path.open("w", encoding="ascii") as file:
        file.write(f'{{"directed": false, "multigraph": false, "graph": {json.dumps(crs)},\n')
        file.write('"nodes": [')
        for first in range(0, len(nodes), BATCH):
            progress.check()
            records = nodes.iloc[first : first + BATCH].to_json(
                orient="records", double_precision=15, date_format="iso", default_handler=str
            )
            file.write("," * (first > 0) + records[1:-1])
        file.write('],\n"adjacency": [')
        for node, (first, last) in enumerate(pairwise(start)):
            if node % BATCH == 0:
                progress.step(f"Writing {path.name}", node / len(blocks))
            edges = zip(keys[neighbour[first:last]], metres[first:last].tolist(), strict=True)
            listed = ",".join(f'{{"id":{key},"shared_perim":{shared}}}' for key, shared in edges)
            file.write(f"{',' if node else ''}\n[{listed}]")
        file.write("]}\n")
