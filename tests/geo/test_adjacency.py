import geopandas as gpd
import numpy as np
import pytest
import shapely
from scipy.spatial import Delaunay
from shapely import Polygon, box

from benchmarks.common import state_shapefile
from districter.geo.neighbours.graph import Graph
from districter.geo.neighbours.points import triangulate
from districter.reading.blocks import read_blocks
from tests.support import PLANE, grid, grid_table, table_of


def borders_of(shapes, **options):
    graph = read_blocks(table_of(shapes), **options).neighbours
    return {(int(a), int(b)): km for a, b, km in zip(graph.a, graph.b, graph.length, strict=True)}


def pairs_of(graph):
    return set(zip(graph.a.tolist(), graph.b.tolist(), strict=True))


def geos_pairs(shapes):
    a, b = shapely.STRtree(shapes).query(shapes, "intersects")
    a, b = a[a < b], b[a < b]
    shared = shapely.length(shapely.intersection(shapes[a], shapes[b])) > 0
    return set(zip(a[shared].tolist(), b[shared].tolist(), strict=True))


SQUARE = box(0, 0, 1000, 1000)
BY_HAND = {
    "side": ([SQUARE, box(1000, 0, 2000, 1000)], {(0, 1): 1}),
    "corner": ([SQUARE, box(1000, 1000, 2000, 2000)], {}),
    "T-junction": (
        [box(0, 0, 2000, 1000), box(0, 1000, 500, 2000), box(500, 1000, 2000, 2000)],
        {(0, 1): 0.5, (0, 2): 1.5, (1, 2): 1},
    ),
    "hole": ([box(-500, -500, 1500, 1500).difference(SQUARE), SQUARE], {(0, 1): 4}),
    "overlap": ([SQUARE, box(990, 0, 2000, 1000)], {(0, 1): 1.01}),
    "hairline gap": ([SQUARE, box(1000.004, 200, 2000, 900)], {(0, 1): 0.7}),
    "gap of 5 cm": ([SQUARE, box(1000.05, 0, 2000, 1000)], {}),
    "hairline at a corner": ([SQUARE, box(1000.004, 1000.004, 2000, 2000)], {}),
    "narrow wedge": ([SQUARE, Polygon([(1000, 0), (2000, 0), (1020, 1000)])], {}),
    "half shared, half a hair off": (
        [SQUARE, Polygon([(1000, 0), (2000, 0), (1000.003, 1000), (1000, 500)])],
        {(0, 1): 1},
    ),
    "two parts": (
        [shapely.MultiPolygon([SQUARE, box(2000, 0, 3000, 1000)]), box(1000, 0, 2000, 1000)],
        {(0, 1): 2},
    ),
}


@pytest.mark.parametrize(("shapes", "expected"), BY_HAND.values(), ids=BY_HAND)
def test_borders_worked_out_by_hand(shapes, expected):
    assert borders_of(shapes) == pytest.approx(expected, rel=1e-5)


def test_overlaps_and_bridged_gaps_are_reported():
    assert "10,000 m²" in read_blocks(table_of(BY_HAND["overlap"][0])).warnings[0]
    blocks = read_blocks(table_of(BY_HAND["hairline gap"][0]))
    assert blocks.warnings == (
        "Took 1 pair of blocks for neighbours across a gap of less than 1 cm.",
    )


def test_t_junctions_survive_rotation_and_rounding():
    bricks = [box(x + 50 * (y % 200 > 0), y, x + 100 + 50 * (y % 200 > 0), y + 100)
              for y in range(0, 600, 100) for x in range(0, 600, 100)]  # fmt: skip
    turned = gpd.GeoSeries(bricks, crs=PLANE).rotate(31, (0, 0)).to_crs(4269).to_numpy()
    table = table_of(bricks).set_geometry(
        shapely.transform(turned, lambda xy: xy.round(8)), crs=4269
    )
    blocks, straight = read_blocks(table), read_blocks(table_of(bricks))
    assert geos_pairs(blocks.shapes) != pairs_of(straight.borders)
    assert pairs_of(straight.borders) <= pairs_of(blocks.borders)
    assert blocks.borders.shared_length() == pytest.approx(
        straight.borders.shared_length(), rel=1e-3
    )


@pytest.mark.parametrize("seed", range(3))
def test_random_cells_agree_with_geos(seed):
    points = shapely.multipoints(np.random.default_rng(seed).uniform(0, 9000, (300, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(points))
    assert set(borders_of(cells)) == geos_pairs(cells)


@pytest.mark.parametrize("name", ["providence.zip", "henrico.zip", "burlington.geojson"])
def test_real_blocks_have_exactly_the_neighbours_that_geos_finds(data, name):
    blocks = read_blocks(data / "blocks" / name)
    assert pairs_of(blocks.borders) == geos_pairs(blocks.shapes)


@pytest.mark.usefixtures("data")
def test_connecticut_has_the_known_number_of_pairs():
    assert len(read_blocks(state_shapefile("CT")).borders.a) == 149_453


def test_queen_adds_corners_but_no_length():
    table = grid_table(3, 3)
    rook, queen = read_blocks(table), read_blocks(table, queen=True)
    assert (len(rook.neighbours.a), len(queen.neighbours.a)) == (12, 20)
    assert queen.neighbours.length.sum() == pytest.approx(12)
    assert "queen" in queen.adjacency


def test_listed_neighbours_replace_the_measured_ones(tmp_path):
    (tmp_path / "edges.csv").write_text("a,b\n0,1\n1,0\n0,2\n")
    blocks = read_blocks(grid_table(3, 1), adjacency=tmp_path / "edges.csv")
    assert pairs_of(blocks.graph) == {(0, 1), (0, 2)}
    assert blocks.graph.length == pytest.approx([1, 0])
    assert pairs_of(blocks.borders) == {(0, 1), (1, 2)}


def test_islands_are_linked_by_the_shortest_crossings():
    # The long block's centre is far from the first island, but its shore is the nearest.
    shapes = [box(0, 0, 20_000, 1000), box(0, 1000, 1000, 2000), box(19_000, 1300, 19_500, 1800)]
    blocks = read_blocks(table_of([*shapes, box(19_000, 3000, 19_500, 3500)]))
    assert sorted(map(sorted, blocks.links.tolist())) == [[0, 2], [2, 3]]
    assert blocks.graph.components().max() == 0
    assert "Linked 2 islands" in blocks.warnings[0]
    assert not len(grid(3, 3).links)


@pytest.mark.parametrize("seed", range(5))
def test_a_triangulation_is_a_connected_part_of_delaunay(seed):
    xy = np.random.default_rng(seed).normal(size=(200, 2))
    sides = {
        (min(t[i], t[i - 1]), max(t[i], t[i - 1])) for t in Delaunay(xy).simplices for i in range(3)
    }
    graph = triangulate(xy)
    assert pairs_of(graph) < sides
    assert len(graph.a) > 0.9 * len(sides)
    assert graph.components().max() == 0


def test_a_triangulation_does_not_cross_a_shallow_bay():
    xy = np.array([(0, 0), (1, 0.2), (2, 0), (1, 2)])
    assert pairs_of(triangulate(xy)) == {(0, 1), (1, 2), (0, 3), (1, 3), (2, 3)}


@pytest.mark.parametrize(
    ("xy", "pairs"),
    [
        ([(0, 0)], set()),
        ([(0, 0), (0, 0)], {(0, 1)}),
        ([(0, 0), (2, 2), (1, 1)], {(0, 2), (1, 2)}),
        ([(0, 0), (1, 0), (0, 1), (0, 0)], {(0, 1), (0, 2), (1, 2), (0, 3)}),
    ],
)
def test_few_collinear_and_coincident_points(xy, pairs):
    assert pairs_of(triangulate(np.array(xy, float))) == pairs


@pytest.mark.parametrize("seed", range(30))
def test_few_edges_give_the_components_that_scipy_does(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 400))
    a, b = rng.integers(size, size=(2, rng.integers(2 * size)))
    graph = Graph.from_pairs(size, a, b, np.ones(len(a)))
    found = graph.components()
    monkeypatch.setattr("districter.geo.neighbours.graph.FEW_EDGES", -1)
    assert found.tolist() == graph.components().tolist()
