import geopandas as gpd
import numpy as np
import pytest
import shapely

from districter.errors import InputError
from districter.reading.layers.references import read_reference
from tests.support import PLANE, grid

MAIN = shapely.LineString([(0, 1000), (3000, 1000)])
FAR = shapely.LineString([(90_000, 0), (91_000, 0)])


def layer(path, shapes, **columns):
    gpd.GeoDataFrame(columns, geometry=shapes, crs=PLANE).to_crs(3857).to_file(path)
    return path


def test_near_features_come_in_local_kilometres_with_their_labels(tmp_path):
    names = ["Peña  <b>\nSt", "Far Rd", None, "Nowhere"]
    path = layer(tmp_path / "roads.gpkg", [MAIN, FAR, MAIN, None], KIND=list("abcd"), NAME=names)
    roads = read_reference(path, grid(3, 2))
    assert (roads.name, roads.kind, roads.label_column) == ("roads", "lines", "NAME")
    assert roads.label_columns == ("NAME", "KIND")
    assert list(roads.labels) == ["Peña <b> St", ""]
    assert np.allclose(shapely.get_coordinates(roads.shapes[0]), [(-1.5, 0), (1.5, 0)], atol=0.02)
    assert list(read_reference(path, grid(3, 2), label="kind").labels) == ["a", "c"]
    assert list(read_reference(path, grid(3, 2), label="").labels) == ["", ""]


def test_collections_are_taken_apart(tmp_path):
    both = shapely.GeometryCollection([MAIN, shapely.Point(5, 5)])
    names = {"BoroName": ["x", "x"], "NTAName": ["a", "b"]}
    path = layer(tmp_path / "mixed.geojson", [both, shapely.Point(9, 9)], **names)
    mixed = read_reference(path, grid(3, 2))
    assert mixed.kind == "points"
    assert list(mixed.of_kind("lines")[1]) == ["a"]


def test_a_layer_from_elsewhere_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"Nothing in far\.gpkg lies near"):
        read_reference(layer(tmp_path / "far.gpkg", [FAR]), grid(3, 2))
