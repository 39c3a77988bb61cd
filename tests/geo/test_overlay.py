"""Blocks under districts' shapes, against GEOS on every pair."""

import numpy as np
import pytest
import shapely

from districter.geo import overlay
from districter.geo.shapes.packed import PackedShapes
from districter.progress import Progress
from districter.reading.blocks import read_blocks
from tests.support import awkward_town, grid


@pytest.mark.parametrize("seed", range(8))
def test_every_share_is_that_of_geos_and_few_shapes_are_made(monkeypatch, seed):
    rng, blocks = np.random.default_rng(seed), grid(60, 60)
    shapes, made, unpack = blocks.shapes, [], PackedShapes.unpacked
    discs = shapely.buffer(shapely.points(rng.uniform(0, 60e3, (3, 2))), [25e3, 9e3, 300])
    ring = discs[0].difference(discs[0].centroid.buffer(6e3))
    aligned, line = shapely.box(2e3, 2e3, 9e3, 7e3), shapely.LineString([(0, 0), (3e3, 900)])
    parts = np.array([ring, *discs[1:], aligned, line, shapely.Polygon()])
    monkeypatch.setattr(PackedShapes, "unpacked", lambda own: made.append(len(own)) or unpack(own))
    block, part, share = overlay.covered_shares(blocks, parts, Progress())
    found = np.zeros((len(blocks), len(parts)))
    np.add.at(found, (block, part), share)
    expected = shapely.area(shapely.intersection(shapes[:, None], parts)) / 1e6
    np.testing.assert_allclose(found, expected, atol=1e-9)
    assert sum(made) < len(blocks) / 3


def test_the_area_of_packed_shapes_is_that_of_geos():
    blocks = read_blocks(awkward_town())
    assert overlay._area(blocks.packed) == pytest.approx(shapely.area(blocks.shapes).sum())
