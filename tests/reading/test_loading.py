import gzip
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Polygon, box

from districter import InputError, draw, measure, read_blocks
from districter.geo.columns.counts import counts_of
from districter.progress import Progress
from districter.reading import limits
from districter.reading.blocks import load_blocks, preview
from districter.reading.options import Reading
from districter.reading.vectors import files as vector
from districter.reading.vectors import gdal
from districter.reading.vectors.files import layers_of
from tests.support import grid_table, table_of

SQUARES = [box(x, 0, x + 1000, 1000) for x in range(0, 4000, 1000)]


def said(blocks, text):
    return any(text in warning for warning in blocks.warnings)


def zipped(path, *files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"folder/{file.name}")
    return path


@pytest.mark.parametrize("suffix", [".shp", ".zip", ".gpkg", ".geojson", ".json", ".parquet"])
def test_every_format_gives_the_same_blocks(tmp_path, suffix):
    table, path = grid_table(3, 2, np.arange(6)).to_crs(4269), tmp_path / f"Süd blocks{suffix}"
    if suffix == ".parquet":
        table.to_parquet(path)
    elif suffix == ".zip":
        table.to_file(tmp_path / "inner.shp")
        zipped(path, *tmp_path.glob("inner.*"))
    else:
        table.to_file(path, driver="GeoJSON" if suffix == ".json" else None)
    blocks = read_blocks(path)
    assert list(blocks.ids) == [f"0000{n}" for n in range(6)]
    assert blocks.population.tolist() == [0, 1, 2, 3, 4, 5]
    assert (len(blocks.borders.a), blocks.warnings) == (7, ())
    assert list(preview(Reading((str(path),)))) == ["GEOID", "POP"]


def test_a_layer_of_a_geopackage(tmp_path):
    path = tmp_path / "two.gpkg"
    grid_table(2, 1).to_file(path, layer="tracts")
    grid_table(3, 2).to_file(path, layer="blocks")
    assert layers_of(path) == ["tracts", "blocks"]
    assert len(read_blocks(path, layer="Blocks")) == 6
    with pytest.raises(InputError, match="--layer tracts or blocks"):
        read_blocks(path)


def test_several_files_make_one_region(tmp_path):
    table = grid_table(4, 2, np.arange(8))
    table[:4].to_file(tmp_path / "south.shp")
    table[4:].rename(columns=str.lower).to_crs(4269).to_file(tmp_path / "north.gpkg")
    blocks = read_blocks([tmp_path / "south.shp", tmp_path / "north.gpkg"])
    assert blocks.population.tolist() == list(range(8))
    assert blocks.borders.length.sum() == pytest.approx(10, rel=1e-4)
    table[4:].rename(columns={"POP": "TOTPOP"}).to_file(tmp_path / "other.gpkg")
    with pytest.raises(InputError, match="has no column 'POP'"):
        read_blocks([tmp_path / "south.shp", tmp_path / "other.gpkg"])


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("county=003", [2]),
        ("county=09001", [0, 1]),
        ("COUNTY = 1, 5", [0, 1, 3]),
        ("tract=020000", [1]),
        ("town=ash, north", [0, 3]),
        (["county=001", "TOWN=Elm"], [1]),
    ],
)
def test_filters(where, kept):
    ids = ["090010100001000", "090010200001000", "090030300001000", "090050400001000"]
    table = table_of(SQUARES, GEOID=ids, TOWN=["Ash, North", "Elm", "Elm", "Ash, North"])
    assert list(read_blocks(table, where=where).ids) == [ids[n] for n in kept]


@pytest.mark.parametrize(
    ("where", "message"),
    [("TOWN=Elm,Oak", "No block has TOWN 'Oak'"), ("TOWN", "COLUMN=VALUE"), ("tract=1", "GEOIDs")],
)
def test_a_mistyped_filter_is_refused(where, message):
    with pytest.raises(InputError, match=message):
        read_blocks(table_of(SQUARES, TOWN="Elm"), where=where)


def test_awkward_shapes_are_repaired_or_left_out_and_named():
    bow_tie = Polygon([(1000, 0), (2000, 1000), (2000, 0), (1000, 1000)])
    mixed = shapely.GeometryCollection([SQUARES[2], shapely.LineString([(0, 0), (9, 9)])])
    flat = Polygon([(0, 0), (1, 1), (2, 2)])
    shapes = [shapely.force_3d(SQUARES[0], 5), bow_tie, mixed, None, Polygon(), flat]
    blocks = read_blocks(table_of(shapes, [1, 2, 3, 40, 0, 2]))
    assert blocks.area == pytest.approx([1, 0.5, 1])
    assert len(blocks.borders.a) == 2
    assert said(blocks, "Repaired 2 invalid shapes, such as 00001")
    assert said(blocks, "Left out 3 units without a shape or position, holding 42 people")


@pytest.mark.parametrize(
    ("population", "voters", "expected", "phrase"),
    [
        ([5, 7, 2, 1], [4, 6, 1, 1], (7, 5), "adding up"),
        ([5, 7, 5, 1], [4, 6, 4, 1], (5, 4), "once"),
    ],
)
def test_rows_with_one_id_become_one_unit(population, voters, expected, phrase):
    blocks = read_blocks(table_of(SQUARES, population, GEOID=list("abac"), VAP=voters))
    assert list(blocks.ids) == ["a", "b", "c"]
    assert (blocks.population[0], counts_of(blocks, "VAP")[0]) == expected
    assert blocks.area == pytest.approx([2, 1, 1])
    assert said(blocks, phrase)


def test_a_row_that_was_copied_is_not_added():
    table = table_of([*SQUARES[:3], SQUARES[0]], [5, 7, 2, 5], GEOID=list("abba"))
    assert read_blocks(table).population.tolist() == [5, 9]


def test_fractional_negative_and_blank_populations_keep_their_total():
    blocks = read_blocks(table_of(SQUARES, [10.25, -3, np.nan, 0.5]))
    assert blocks.population.tolist() == [10.25, -3, 0, 0.5]
    assert all(said(blocks, word) for word in ("blank for 1 block", "negative", "fractions"))
    assert measure(draw(blocks, 2, effort="fast")).districts["population"].sum() == 7.75


@pytest.mark.parametrize(
    ("codec", "towns"),
    [
        ("utf-8", ["Süd", "鳥取市", "Elm", "Oak"]),
        ("cp1252", ["Süd", "Doña Ana", "Cœur d’Alène", "Oak"]),
        ("cp932", ["鳥取市", "米子市", "倉吉市の北", "さかいみなと"]),
        ("cp1251", ["Северный округ", "Южный район", "Центральный", "Западный"]),
    ],
)
def test_a_dbf_in_an_undeclared_encoding(tmp_path, codec, towns):
    table_of(SQUARES, TOWN=towns).to_file(tmp_path / "b.shp", encoding=codec.upper())
    (tmp_path / "b.cpg").unlink()
    blocks = read_blocks(tmp_path / "b.shp")
    assert list(blocks.table["TOWN"]) == towns
    assert said(blocks, codec) == (codec != "utf-8")
    assert read_blocks(tmp_path / "b.shp", encoding=codec).warnings == ()


def test_points_with_and_without_neighbours(tmp_path):
    path = tmp_path / "points.csv.gz"
    path.write_bytes(
        gzip.compress(b"id;Pop;Lat;Lon\n01;5;41,0;-72,0\n02;6;41,125;-72\n03;7;41;-71,9\n")
    )
    blocks = read_blocks(path)
    assert (list(blocks.ids), blocks.has_polygons) == (["01", "02", "03"], False)
    assert np.hypot(*(blocks.xy[1] - blocks.xy[0])) == pytest.approx(13.88, abs=0.01)
    assert said(blocks, "triangulation")
    (tmp_path / "edges.csv").write_text("1,2\n2,3\n3,9\n")
    listed = read_blocks(path, adjacency=tmp_path / "edges.csv")
    assert (listed.graph.a.tolist(), listed.graph.b.tolist()) == ([0, 1], [1, 2])
    assert listed.warnings == (
        "Ignored 1 pair in edges.csv with an id that no unit has, such as '9'.",
    )


def test_units_totals_and_footnotes_are_not_points(tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("id,pop,x,y\n,-,deg,deg\n1,5,10,50\n2,6,11,50\nTotal,11,21,100\nSource: us\n")
    blocks = read_blocks(path)
    assert blocks.population.tolist() == [5, 6]
    assert said(blocks, "Ignored 2 rows of totals or notes")


@pytest.mark.parametrize("part", [".shp", ".shx", ".dbf"])
def test_a_shapefile_that_was_cut_short(tmp_path, part):
    grid_table(10, 10).to_file(tmp_path / "b.shp")
    content = (tmp_path / f"b{part}").read_bytes()
    (tmp_path / f"b{part}").write_bytes(content[: len(content) // 2])
    with pytest.raises(InputError, match="damaged"):
        read_blocks(tmp_path / "b.shp")


def test_projected_points_need_their_system(tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("id,pop,x,y\na,1,500000,4500000\nb,1,503000,4504000\n")
    with pytest.raises(InputError, match="--crs"):
        read_blocks(path)
    xy = read_blocks(path, crs="EPSG:26918").xy
    assert np.hypot(*(xy[1] - xy[0])) == pytest.approx(5, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "k", "units", "people", "remark"),
    [
        ("awkward/ri_precincts.zip", 2, 419, 1_051_958.892, "fractions"),
        ("awkward/tottori.zip", 2, 2487, 573_441, "鳥取県"),
        ("awkward/georgia_no_crs.zip", 4, 159, 6_478_216, "no coordinate system"),
        ("awkward/arkansas_graph.json", 4, 2294, 3_011_524, None),
        ("states/RI.csv.gz", 2, 25_649, 1_097_379, "triangulation"),
    ],
)
def test_awkward_real_files_draw(data, name, k, units, people, remark):
    blocks = read_blocks(data / name)
    assert len(blocks) == units
    assert said(blocks, remark) if remark else not blocks.warnings
    measures = measure(draw(blocks, k, tolerance="1%", effort="fast"))
    assert (measures.contiguous, measures.balanced) == (True, True)
    assert measures.districts["population"].sum() == pytest.approx(people, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("b.shp", b"junk", r"without its \.dbf"),
        ("b.zip", b"junk", "not a readable zip"),
        ("b.gpkg", b"junk", "damaged"),
        ("b.geojson", b'{"type": "FeatureCollection", "features": [', "damaged"),
        ("b.parquet", b"junk", "not a readable Parquet"),
        ("b.xlsx", b"junk", "not a readable zip"),
        ("b.json", b'{"nodes": [{"id": 1}], "adjacency": 3}', "GerryChain"),
        ("b.json", b"{", "not valid JSON"),
        ("b.csv", b"", "empty"),
        ("b.csv", b"<!DOCTYPE html><html>", "web page"),
        ("b.csv", b"id,pop\n1,2\n", "--pop-table"),
        ("b.csv", b"id,pop,x,y\n9.001E+13,2,0,0\n9.001E+13,2,0,1\n", "rounded"),
        ("b.csv", b"id,pop,x,y\na,2,0,0\nb,many,0,1\nc,2,1,1\n", "'many' in line 3"),
        ("b.csv.gz", gzip.compress(b"id,pop\n" * 99, mtime=0)[:-9], "gzip"),
        ("b.vrt", b"<OGRVRTDataSource/>", "does not say which format"),
    ],
)
def test_bad_files_get_a_sentence(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_blocks(tmp_path / name)


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_a_file_that_only_points_to_another_is_not_followed(tmp_path, suffix):
    grid_table(2, 2).to_file(tmp_path / "private.geojson")
    source = f"<SrcDataSource>{tmp_path / 'private.geojson'}</SrcDataSource>"
    for part in (suffix, ".dbf", ".shx"):
        (tmp_path / f"b{part}").write_text(
            f'<OGRVRTDataSource><OGRVRTLayer name="private">{source}</OGRVRTLayer>'
            "</OGRVRTDataSource>"
        )
    with pytest.raises(InputError, match="damaged"):
        read_blocks(tmp_path / f"b{suffix}")


def test_limits(tmp_path, monkeypatch):
    grid_table(30, 10).to_file(tmp_path / "b.shp")
    archive = zipped(tmp_path / "all.zip", *tmp_path.glob("b.*"))
    (tmp_path / "p.csv.gz").write_bytes(gzip.compress(b"a,1,0,0\n" * 9000))
    monkeypatch.setattr(limits, "MOST_UNITS", 299)
    with pytest.raises(InputError, match="300 rows, above the limit of 299"):
        read_blocks(archive)
    with pytest.raises(InputError, match="above the limit"):
        read_blocks(tmp_path / "p.csv.gz")
    monkeypatch.setattr(limits, "MOST_UNZIPPED", 9000)
    monkeypatch.setattr(limits, "MOST_TEXT", 9000)
    for path in (archive, tmp_path / "p.csv.gz"):
        with pytest.raises(InputError, match="once unpacked"):
            read_blocks(path)


def test_unsure_columns_are_listed_and_the_callers_table_is_untouched():
    table = table_of(SQUARES, TOTPOP=2)
    before = table.copy()
    with pytest.raises(InputError, match="could be POP or TOTPOP"):
        read_blocks(table)
    assert read_blocks(table, pop="totpop").population.sum() == 8
    pd.testing.assert_frame_equal(table, before)


def test_a_reading_survives_json(tmp_path):
    grid_table(2, 2).to_file(tmp_path / "b.gpkg")
    reading = Reading(("b.gpkg",), pop="POP", where=("POP=1",), queen=True)
    again = Reading.from_json(json.loads(json.dumps(reading.to_json())))
    assert again == reading
    assert len(load_blocks(again.moved(lambda p: str(tmp_path / p)), Progress()).graph.a) == 6
    for damaged in ([], {"paths": "b.gpkg"}, {"colour": "red"}, {"pop": 3}):
        with pytest.raises(InputError):
            Reading.from_json(damaged)


def test_a_large_geopackage_is_streamed_with_progress_and_reads_the_same(tmp_path, monkeypatch):
    path, stages = tmp_path / "two.gpkg", []
    grid_table(2, 2).to_file(path, layer="first")
    grid_table(5, 5, np.arange(25)).to_file(path, layer="blocks")
    whole = vector.read_vector(path, "blocks")
    monkeypatch.setattr(gdal, "BATCH", 10)
    streamed = vector.read_vector(path, "blocks", progress=Progress(lambda s, _: stages.append(s)))
    assert stages == ["Reading shapes"] * 3
    assert streamed.crs == whole.crs
    assert streamed.to_wkb().equals(whole.to_wkb())
