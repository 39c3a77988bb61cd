"""Packed shapes and the compiled code for large regions, against GEOS, PROJ and NumPy."""

import numpy as np
import pyarrow as pa
import pytest
import shapely
from pyproj import CRS

from districter.geo import segments
from districter.geo.dissolve import dissolve
from districter.geo.neighbours import graph
from districter.geo.neighbours.graph import Graph
from districter.geo.projection import Projection
from districter.geo.shapes import packed
from districter.geo.shapes.lattice import interpolated
from districter.geo.shapes.nearby import batches, meeting
from districter.geo.shapes.packed import PackedShapes
from districter.geo.shapes.rings import Rings
from districter.geo.shapes.simple import surely_simple
from districter.geo.shapes.wkb import read_wkb
from districter.progress import Progress


def test_any_wkb_comes_back_as_geos_reads_it():
    square, ring = shapely.box(0, 0, 4, 4), shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 2, 2)
    shapes = [
        *(square, ring, None, shapely.MultiPolygon([square]), shapely.Polygon()),
        *(shapely.MultiPolygon([square, shapely.box(5, 5, 6, 6)]), shapely.force_3d(square)),
        *(shapely.Point(1, 2), shapely.LineString([(0, 0), (1, 1)]), shapely.box(7, 7, 8, 9)),
    ]
    unclosed = square.wkb[:-8] + np.float64(1).tobytes()
    wkb = [*shapely.to_wkb(shapes), shapely.to_wkb(square, byte_order=0), unclosed, square.wkb[:-3]]
    found, expected = read_wkb(pa.array([b"", *wkb], pa.binary())[1:]), shapely.from_wkb(wkb, "fix")
    assert np.flatnonzero(found.is_packed).tolist() == [0, 3, 9]
    np.testing.assert_equal(found.bounds, shapely.bounds(expected))
    order = np.random.default_rng(0).integers(len(wkb), size=40)
    for some in (found[order], found[order].copied(), PackedShapes.joined([found, found])[order]):
        assert shapely.to_wkb(some.unpacked()).tolist() == shapely.to_wkb(expected[order]).tolist()


@pytest.mark.parametrize("corners", [3, 4, 5, 7, 12])
@pytest.mark.parametrize("grid", [4, 9, 10**9])
def test_no_invalid_ring_is_proved_simple_and_most_valid_ones_are(corners, grid):
    rng = np.random.default_rng([corners, grid])
    xy = rng.integers(grid, size=(6000, corners, 2)) @ [1, 1j]
    # Half are sorted around their middle, which makes many valid; tenths are not exact.
    turn = np.angle(xy - xy.mean(axis=1, keepdims=True)) + rng.normal(0, 0.2, xy.shape)
    xy[::2] = np.take_along_axis(xy, turn.argsort(axis=1), axis=1)[::2]
    xy[::3] = xy[::3] / 10 - 72
    shapes = shapely.polygons(np.stack([xy.real, xy.imag], axis=2))
    proved, valid = surely_simple(Rings.of(shapes)), shapely.is_valid(shapes)
    assert not (proved & ~valid).any()
    assert proved.sum() >= (0.999 if grid > 9 else 0.5 if corners < 6 else 0) * valid.sum()


def test_a_ring_with_no_number_for_a_vertex_is_not_proved():
    for odd in (np.nan, np.inf):
        xy = np.array([[0, 0], [2, 0], [2, odd], [0, 2], [0, 0]], float)
        assert not surely_simple(Rings(xy, np.array([5]), np.zeros(1), np.zeros(1, bool))).any()


@pytest.mark.parametrize(
    ("code", "bounds"),
    [(4269, (-107, 25, -93, 37)), (4269, (-188, 51, -130, 72)), (26918, (4e5, 4.4e6, 8e5, 5e6))],
)
def test_the_lattice_is_within_a_micrometre_of_proj(code, bounds):
    exact = Projection.around(PackedShapes.of(np.array([shapely.box(*bounds)]), CRS(code)))
    quick = interpolated(exact.coordinates, np.array(bounds, float))
    xy = np.random.default_rng(0).uniform(bounds[:2], bounds[2:], (20_000, 2))
    xy[:2] = bounds[:2], bounds[2:]
    assert quick != exact.coordinates or bounds[0] < -180
    assert np.abs(quick(xy) - exact.coordinates(xy)).max() < 1.1e-9


def test_a_transformation_that_no_lattice_fits_stays_exact():
    assert interpolated(np.abs, np.array([-1.0, -1, 2, 2])) is np.abs


@pytest.mark.parametrize("seed", range(4))
def test_large_graphs_get_the_same_arrays(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    (a, b), length = rng.integers(-1, 60, (2, 90 * 4**seed)), rng.random(90 * 4**seed)
    key, (side, real) = rng.integers(40, size=90).astype(np.uint64), rng.random((2, 90)) < 0.7

    def arrays(is_large):
        monkeypatch.setattr(graph, "MANY_EDGES", 0 if is_large else 10**9)
        made = Graph.from_pairs(60, a, b, length)
        twins = [np.sort(found) for found in segments.twins(key, side, real, is_large)]
        parts = made.components(), made.pieces(np.arange(60) % 7)
        return vars(made), made.neighbour_lists(), parts, twins

    np.testing.assert_equal(arrays(True), arrays(False))


def test_boxes_meet_as_in_a_tree_and_batches_lie_together(monkeypatch):
    rng = np.random.default_rng(0)
    low = rng.integers(100, size=(3000, 2)).astype(float)
    bounds = np.hstack([low, low + rng.integers(1, 4, low.shape)])
    boxes, shapes = np.vstack([bounds[:20], [[-9, -9, -8, 200]]]), shapely.box(*bounds.T)
    expected = shapely.STRtree(shapes).query(shapely.box(*boxes.T))
    assert set(zip(*meeting(bounds, boxes), strict=True)) == set(zip(*expected, strict=True))
    monkeypatch.setattr(packed, "MANY_VERTICES", 0)
    monkeypatch.setattr("districter.geo.shapes.nearby.BATCH_VERTICES", 500)
    found = batches(PackedShapes.of(shapes))
    assert sorted(np.concatenate(found)) == list(range(3000))
    assert np.median([np.ptp(low[some], axis=0).prod() for some in found]) < 1500


@pytest.mark.parametrize("seed", range(6))
def test_districts_are_traced_through_holes_and_pinches_without_an_overlay(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    x, y = np.divmod(np.arange(144), 12)
    cells = shapely.box(x, y, x + 1, y + 1)
    cells[::2] = shapely.reverse(cells[::2])
    core = shapely.box(0.2, 0.2, 0.7, 0.7)
    cells = np.array([cells[0] - core, core, cells[1] | cells[-1], *cells[2:-1]])
    labels = rng.choice([-1, 0, 1], len(cells), p=[0.05, 0.65, 0.3])
    expected = [shapely.union_all(cells[labels == label]) for label in (0, 1)]
    monkeypatch.delattr(shapely, "union_all")
    found = dissolve(read_wkb(pa.array(shapely.to_wkb(cells))), labels, 3, Progress())
    assert shapely.equals(found[:2], expected).all()
    assert found[2].is_empty


@pytest.mark.parametrize(
    "other", [(2, 0, 3, 1), (1, 1, 3, 3), (0.5, 0.5, 1, 1), (0, 0, 2, 2), (2, 0.5, 3, 1)]
)
def test_shapes_that_overlap_or_share_no_vertex_are_dissolved_too(other):
    shapes = np.array([shapely.box(0, 0, 2, 2), shapely.box(*other)])
    (found,) = dissolve(PackedShapes.of(shapes), np.zeros(2, int), 1, Progress())
    assert found.is_valid
    assert found.equals(shapely.union_all(shapes))
