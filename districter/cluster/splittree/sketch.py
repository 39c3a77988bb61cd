"""A tree and its portals as lines and points, to lay over a map."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, KDTree

from districter.arrays import Floats, Ints
from districter.cluster.cells import make_cells
from districter.cluster.splittree.arora import Quadtree
from districter.cluster.splittree.boxes import Box
from districter.cluster.splittree.dials import BY_EFFORT
from districter.cluster.splittree.metric import Plane
from districter.cluster.splittree.talwar import SplitTree
from districter.errors import present

CELLS = 20_000


@dataclass(frozen=True, eq=False)
class Sketch:
    segments: Floats  # [line, end, x or y]: where boxes are split
    depths: Ints  # for each line; 0 is the root's split
    portals: Floats  # those of the leaves


def sketch_tree(
    points: Floats, weights: Floats, k: int, kind: str = "ptas", seed: int = 0
) -> Sketch:
    """A random tree of the sort that the solver `kind` draws anew in each round."""
    cells, dials = make_cells(points, weights + 1e-9, CELLS), BY_EFFORT["normal"]
    most = min(dials.leaf, k / 2) * cells.weights.sum() / k
    arguments = (
        Plane(cells.points),
        lambda members: len(members) == 1 or cells.weights[members].sum() <= most,
        dials.portals,
        0.0,
        np.random.default_rng(seed),
    )
    tree = SplitTree(*arguments) if kind == "qptas" else Quadtree(*arguments)
    splits = _splits(tree.root, 0)
    leaves = [box for box in tree.root.walk() if not box.children]
    if isinstance(tree, Quadtree):
        lines = [_outlines(box) for box, _ in splits]
        portals = [tree.portal_places(box, np.arange(tree.ring(box))) for box in leaves]
    else:
        lines = _bisectors(cells.points, [box for box, _ in splits])
        portals = [cells.points[tree.portals(box)] for box in leaves]
    depths = np.repeat([depth for _, depth in splits], [len(some) for some in lines]).astype(int)
    return Sketch(np.concatenate([np.empty((0, 2, 2)), *lines]), depths, np.concatenate(portals))


def _splits(box: Box, depth: int) -> list[tuple[Box, int]]:
    below = [split for child in box.children for split in _splits(child, depth + 1)]
    return [(box, depth), *below] if box.children else []


def _outlines(box: Box) -> Floats:
    sides = []
    for child in box.children:
        frame = present(child.frame)
        corners = np.column_stack([frame[[0, 1, 1, 0], 0], frame[[0, 0, 1, 1], 1]])
        sides.append(np.stack([corners, np.roll(corners, 1, axis=0)], axis=1))
    return np.concatenate(sides)


def _bisectors(points: Floats, boxes: list[Box]) -> list[Floats]:
    """A split tree's boxes are sets of points, so lines are drawn midway between those."""
    if len(points) < 4:
        return [np.empty((0, 2, 2)) for _ in boxes]
    triangles = Delaunay(points, qhull_options="QJ").simplices
    # Slivers along the outline span empty land.
    sides = np.linalg.norm(points[triangles] - points[np.roll(triangles, 1, axis=1)], axis=2)
    spacing = KDTree(points).query(points, [4])[0][:, 0]
    triangles = triangles[sides.max(axis=1) <= 3.5 * spacing[triangles].max(axis=1)]
    ends = np.column_stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])
    middles = np.repeat(points[triangles].mean(axis=1), 3, axis=0)
    spokes = np.stack([middles, points[ends].mean(axis=1)], axis=1)
    lines = []
    for box in boxes:
        side = np.zeros(len(points), np.int8)
        side[box.children[0].members], side[box.children[1].members] = 1, -1
        lines.append(spokes[side[ends].prod(axis=1) == -1])
    return lines
