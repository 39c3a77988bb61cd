"""The same town in every format."""

import gzip
import json

import pandas as pd
import pyogrio
import pytest
import shapely

from districter import InputError, read_blocks, read_plan
from districter.errors import Cancelled
from districter.geo.columns.counts import counts_of
from districter.progress import Progress
from districter.reading.tables import delimited
from districter.reading.vectors import geojson
from tests.reading.helpers import IDS, PEOPLE, names_of, said, saved, strips, town, written, zipped


def degrees(**columns):
    return town(**columns).to_crs(4326)


def features(**columns):
    return json.loads(degrees(**columns).to_json(drop_id=True))["features"]


def text(path, content):
    path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
    return path


def collection(path, items, **members):
    return text(path, {"type": "FeatureCollection", "features": items, **members})


def esri(folder, **members):
    fields = [
        {"name": "GEOID", "type": "esriFieldTypeString"},
        {"name": "POP", "type": "esriFieldTypeInteger"},
    ]
    items = [
        {"attributes": f["properties"], "geometry": {"rings": f["geometry"]["coordinates"]}}
        for f in features()
    ]
    head = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkid": 4326}}
    return text(folder / "b.json", head | {"fields": fields, "features": items} | members)


def topojson(folder, **members):
    shapes = [
        {"type": "Polygon", "arcs": [[n]], "properties": f["properties"]}
        for n, f in enumerate(features())
    ]
    objects = {"town": {"type": "GeometryCollection", "geometries": shapes}}
    arcs = [f["geometry"]["coordinates"][0] for f in features()]
    return text(folder / "b.json", {"type": "Topology", "objects": objects, "arcs": arcs} | members)


def kml(folder):
    """As ArcGIS writes it, with the columns in a description; and a folder for each shape."""
    marks = "".join(
        "<Folder><name>f</name><Placemark><description><![CDATA[<table>"
        + "".join(
            f"<tr><td>{name}</td><td>{value}</td></tr>" for name, value in f["properties"].items()
        )
        + "</table>]]></description><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        + " ".join(f"{x},{y},0" for x, y in f["geometry"]["coordinates"][0])
        + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>"
        for f in features()
    )
    return text(folder / "b.kml", f'<?xml version="1.0"?>\n<kml><Document>{marks}</Document></kml>')


def shapefile(folder):
    saved(degrees(), folder / "b.shp")
    return {file.name: file for file in folder.glob("b.*")}


def geodatabase(folder):
    return saved(degrees().astype({"POP": "int32"}), folder / "b.gdb", driver="OpenFileGDB")


def mixed_case(folder):
    shapefile(folder)["b.dbf"].rename(folder / "B.Dbf")
    return folder / "b.shp"


def gzipped(folder):
    (folder / "b.geojson.gz").write_bytes(gzip.compress(degrees().to_json().encode()))
    return folder / "b.geojson.gz"


def awkward_folder(folder):
    shapefile(folder)
    (folder / "new! #2").mkdir()
    for file in list(folder.glob("b.*")):
        file.rename(folder / "new! #2" / file.name)
    return folder / "new! #2" / "b.shp"


MAKERS = {
    "a feature to a line": lambda f: text(f / "b.geojson", "\n".join(map(json.dumps, features()))),
    "a sequence": lambda f: text(
        f / "b.json", "".join(f"\x1e{json.dumps(x)}\n" for x in features())
    ),
    "trailing commas": lambda f: text(f / "b.geojson", degrees().to_json().replace("}}", "},}")),
    "gzipped GeoJSON": gzipped,
    "Esri JSON": esri,
    "TopoJSON": topojson,
    "KML": kml,
    "KMZ": lambda f: zipped(f / "b.kmz", {"doc.kml": kml(f)}),
    "FlatGeobuf": lambda f: saved(degrees(), f / "b.fgb"),
    "MapInfo": lambda f: saved(degrees(), f / "b.tab", driver="MapInfo File"),
    "MIF": lambda f: saved(degrees(), f / "b.mif", driver="MapInfo File"),
    "geodatabase": geodatabase,
    "zipped geodatabase": lambda f: zipped(
        f / "b.zip", {f"x/b.gdb/{p.name}": p for p in geodatabase(f).iterdir()}
    ),
    "WKT": lambda f: written(
        f / "b.csv", "the_geom,GEOID,POP", [f'"{s.wkt}"' for s in degrees().geometry], IDS, PEOPLE
    ),
    "long WKT": lambda f: written(
        f / "b.csv",
        "GEOID,POP,WKT",
        IDS,
        PEOPLE,
        [f'"{s.segmentize(8e-6).wkt}"' for s in degrees().geometry],
    ),
    "a zip in a zip": lambda f: zipped(
        f / "all.zip", {"in/town.zip": zipped(f / "in.zip", shapefile(f))}
    ),
    "mixed case": mixed_case,
    "mixed case, zipped": lambda f: zipped(
        f / "all.zip", {n if "shp" in n else n.upper(): p for n, p in shapefile(f).items()}
    ),
    "an awkward folder": awkward_folder,
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_every_format_gives_the_town(tmp_path, make):
    blocks = read_blocks(make(tmp_path))
    assert dict(zip(blocks.ids, blocks.population, strict=True)) == dict(
        zip(IDS, PEOPLE, strict=True)
    )
    assert blocks.area == pytest.approx([1] * 6, rel=1e-3)
    assert len(blocks.borders.a) == 7


def test_districts_without_a_system_are_in_degrees_if_the_blocks_are_not(tmp_path):
    shapes = strips([(0, 1), (1, 3)]).to_crs(4326).geometry
    path = written(tmp_path / "d.csv", "ward,geom", "ab", [f'"{shape.wkt}"' for shape in shapes])
    assert names_of(read_plan(read_blocks(town()), path)) == list("abbabb")


def test_a_workbook_that_is_not_xlsx(tmp_path):
    pyogrio.write_dataframe(
        pd.DataFrame({"GEOID": IDS, "TOTPOP": PEOPLE[::-1]}), tmp_path / "t.ods"
    )
    for path in (
        tmp_path / "t.ods",
        written(tmp_path / "t.xls", "GEOID,TOTPOP", IDS, PEOPLE[::-1]),
    ):
        assert read_blocks(town(), pop_table=path).population.tolist() == PEOPLE[::-1]


def test_feature_ids_and_primary_keys_are_columns(tmp_path):
    items = [f | {"id": 700 + n, "properties": {"POP": 1}} for n, f in enumerate(features())]
    assert read_blocks(collection(tmp_path / "b.geojson", items)).ids[-1] == "705"
    keyed = town(unit=[5, 6, 7, 8, 9, 44]).drop(columns="GEOID")
    assert read_blocks(saved(keyed, tmp_path / "b.gpkg", FID="unit"), id="unit").ids[-1] == "44"
    assert read_blocks(saved(town(), tmp_path / "c.gpkg"), id="fid").ids[-1] == "6"


def test_nested_counts_and_a_graph_of_lists(tmp_path):
    counts = {"T_10_CENS": {"Total": 1}, "T_20_CENS": {"Total": 2}, "V_20_VAP": {"Black": 1}}
    items = [
        f | {"properties": {"id": i, "datasets": counts}}
        for i, f in zip(IDS, features(), strict=True)
    ]
    graph = {"OUT_OF_STATE": IDS} | {IDS[n]: [IDS[n + 1], "OUT_OF_STATE"] for n in range(5)}
    path = collection(tmp_path / "b.geojson", items)
    blocks = read_blocks(path, adjacency=text(tmp_path / "g.json", graph))
    assert (blocks.population.sum(), counts_of(blocks, "V_20_VAP_Black").sum()) == (12, 6)
    assert (len(blocks.graph.a), len(blocks.warnings), said(blocks, "T_10_CENS_Total")) == (
        5,
        1,
        True,
    )
    assert read_blocks(path, pop="datasets.T_10_CENS.Total").population.sum() == 6


def test_geojson_that_is_loose_about_its_shapes(tmp_path):
    items = features()
    items[0]["geometry"]["coordinates"][0].pop()
    items[1]["geometry"]["coordinates"] = [
        [[*xy, 0, 0] for xy in items[1]["geometry"]["coordinates"][0]]
    ]
    items[2]["geometry"] = None
    blocks = read_blocks(collection(tmp_path / "b.geojson", items))
    assert blocks.population.tolist() == [10, 20, 40, 50, 60]
    link = {"type": "link", "properties": {"href": "http://127.0.0.1:9/ref/epsg/4269/"}}
    assert read_blocks(collection(tmp_path / "c.geojson", items, crs=link)).table.crs == 4269


def test_files_that_are_partial_or_point_elsewhere_are_refused(tmp_path):
    with pytest.raises(InputError, match="only the first features"):
        read_blocks(esri(tmp_path, exceededTransferLimit=True))
    link = {"type": "link", "properties": {"href": "http://127.0.0.1:9/"}}
    view = text(tmp_path / "v.tab", '!table\n!version 100\nOpen Table "other" Hide\n')
    for path in (topojson(tmp_path, crs=link), view):
        with pytest.raises(InputError, match="points to other files"):
            read_blocks(path)
    for name in ("p.kml", "p.fgb", "p.mif"):
        (tmp_path / "p.mid").write_text("1")
        with pytest.raises(InputError, match="damaged"):
            read_blocks(text(tmp_path / name, "<OGRVRTDataSource></OGRVRTDataSource>"))


def test_layers_within_the_files_of_a_zip(tmp_path):
    for name in "ab":
        saved(town(POP=1), tmp_path / f"{name}.gpkg", layer="old")
        saved(town(POP=ord(name)), tmp_path / f"{name}.gpkg", layer="new")
    path = zipped(
        tmp_path / "all.zip", {f"{name}.gpkg": tmp_path / f"{name}.gpkg" for name in "ab"}
    )
    with pytest.raises(InputError, match="--layer b/old or b/new"):
        read_blocks(path, layer="b")
    assert read_blocks(path, layer="b/new").population[0] == ord("b")


@pytest.mark.parametrize("name", ["b.geojson", "b.csv"])
def test_cancel_is_heard_within_a_file(tmp_path, monkeypatch, name):
    monkeypatch.setattr(geojson, "BATCH", 2)
    monkeypatch.setattr(delimited, "BATCH", 1)
    monkeypatch.setattr(delimited, "FEWEST_ROWS", 2)
    collection(tmp_path / "b.geojson", features())
    written(tmp_path / "b.csv", "id,pop,x,y", IDS, PEOPLE, range(6), range(6))
    with (tmp_path / name).open("a") as file:  # which would be refused, if it were reached
        file.write('"')
    progress = Progress(lambda stage, _: name in stage and progress.cancel())
    with pytest.raises(Cancelled):
        read_blocks(tmp_path / name, progress=progress)


def test_the_downloads_of_daves_redistricting_and_of_the_census(data):
    assert read_blocks(data / "awkward/dra_ri.zip").population.sum() == 1_097_379
    blocks = read_blocks(data / "tables/ri2018_pl.zip")
    assert (len(blocks), blocks.population.sum()) == (569, 29_225)
    assert 20_000 < counts_of(blocks, "P0030001").sum() < 29_225
    shapes = blocks.table[["GEOID20", "geometry"]].set_geometry(
        shapely.buffer(blocks.shapes, 1e-6), crs=4326
    )
    assert read_blocks(shapes, pop_table=data / "tables/ri2018_pl.zip").population.sum() == 29_225
