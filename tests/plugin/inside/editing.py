"""Scoring, editing, keeping and exporting a plan."""

import csv
import math
import os
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from unittest import mock

from helpers import (
    added,
    assign,
    assignment,
    checked,
    column,
    county,
    dock,
    export,
    fill_in,
    grid,
    iface,
    lock,
    marked,
    messages,
    new_folder,
    open_dialog,
    people_in,
    people_shown,
    plan_after,
    press,
    project,
    score,
    settle,
    stripes,
    undo,
    wait,
)
from qgis.core import QgsDistanceArea, QgsGeometry, QgsVectorFileWriter, QgsVectorLayer

MARKUP = "<b>Süd</b>"


def test_the_townships_of_the_sample_are_scored():
    source, ruler = county(), QgsDistanceArea()
    plan = score(source, "TOWNSHIP")
    assert "range 47,022 people" in dock().plan_tab.headline.text()  # Millford less Ash
    assert people_shown() == people_in(source, "POP20", "TOWNSHIP")
    ruler.setSourceCrs(source.crs(), project.transformContext())
    ruler.setEllipsoid("GRS80")
    assert plan.districts.featureCount() == 11
    for district in plan.districts.getFeatures():
        blocks = source.getFeatures(f"TOWNSHIP = '{district['district']}'")
        shape = QgsGeometry.unaryUnion([block.geometry() for block in blocks])
        polsby_popper = 4 * math.pi * ruler.measureArea(shape) / ruler.measurePerimeter(shape) ** 2
        assert math.isclose(district["polsby"], polsby_popper, abs_tol=1e-3)


def test_assign_undo_and_lock():
    source = stripes()
    plan, tab = score(source, "WARD"), dock().plan_tab
    even = dict.fromkeys("123", 120)
    press(tab.tools.assign_button)
    assert "Nothing is selected" in messages()

    assign(plan, '"X" = 5 AND "Y" < 3', "1")
    assert people_shown() == people_in(plan.blocks) == {"1": 150, "2": 120, "3": 90}
    assert column("Deviation") == {"1": "+30", "2": "+0", "3": "-30"}
    assert [row.deviation for row in tab.chart.rows] == [30, 0, -30]
    assert "contiguous" not in tab.headline.text()  # not known yet
    checked()
    assert column("Pieces") == {"1": "2", "2": "1", "3": "1"}
    assert "Not contiguous: district 1." in tab.headline.text()
    assert [d.geometry().area() for d in plan.districts.getFeatures()] == [15e6, 12e6, 9e6]
    undo()
    assert people_shown() == people_in(plan.blocks) == even

    lock("2")
    assign(plan, '"X" = 0', "2")
    assert "District 2 is locked" in messages()
    assign(plan, '"X" IN (1, 2)', "4")
    assert "Locked districts kept 6 blocks" in messages()
    assert people_shown() == {"1": 60, "2": 120, "3": 120, "4": 60}
    assert "4" in [category.label() for category in plan.blocks.renderer().categories()]
    assign(plan, '"X" = 5', "")
    assert "Unassigned blocks: 6 (population 60)" in tab.headline.text()
    plan.blocks.rollBack()
    settle()
    assert people_shown() == even

    plan.blocks.startEditing()  # as the attribute table would
    plan.blocks.changeAttributeValue(1, plan.blocks.fields().indexOf("POP"), 15)
    settle()
    assert people_shown()["1"] == 125
    plan.blocks.rollBack()
    plan.blocks.setSubsetString('"X" = 0')
    settle()
    assert "A filter hides some blocks" in tab.headline.text()
    assert not tab.export_button.isEnabled()
    assert people_in(source, by="WARD") == even
    assert not source.isEditable()


def test_a_plan_survives_saving_moving_and_reopening_the_project():
    folder = new_folder()
    source = stripes()
    assert project.write(str(folder / "projet é.qgz"))
    plan = score(source, "WARD")
    assign(plan, '"X" = 2', "1")
    press(dock().plan_tab.save_button)
    lock("3")
    dock().plan_tab.tolerance.setValue(2.5)
    assert project.write()
    iface.mapCanvas().waitWhileRendering()
    project.clear()  # before the outlines have followed the edit
    settle()
    assert "no plan yet" in dock().plan_tab.headline.text()

    moved = folder.rename(folder.with_name(f"{folder.name} moved"))
    assert project.read(str(moved / "projet é.qgz"))
    settle()
    plan = dock().plan_tab.plan
    assert people_shown() == {"1": 180, "2": 60, "3": 120}
    assert marked(plan, "Held") == marked(plan, "Moved") == {f"0{y}02" for y in range(6)}
    assert (plan.locked(), dock().plan_tab.tolerance.value()) == (["3"], 2.5)
    assert plan.districts.labelsEnabled()
    assert "--plan-column=WARD" in plan.blocks.metadata().history()[0]
    checked()
    assert people_in(plan.districts, "population") == people_shown()
    assert plan.districts.featureCount() == 3


def test_export_holds_the_unsaved_edits():
    names = {1: MARKUP, 2: "=1+1", 3: "12A"}
    plan, folder = score(stripes(NAME=lambda x, y: names[x // 2 + 1]), "NAME"), new_folder()
    assign(plan, '"X" = 2', MARKUP)
    people = {MARKUP: 180, "=1+1": 60, "12A": 120}
    assert people_shown() == people
    for name, kind in (("Süd.shp", "Districts as a shapefile"), ("Süd", "Districts as a GeoP")):
        export(folder / name, kind)
    for name in ("Süd.shp", "Süd.gpkg"):
        assert people_in(added(QgsVectorLayer(str(folder / name))), "population") == people
    export(folder / "plan é.csv", "Block assignment")
    with (folder / "plan é.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    assert rows[0] == ["GEOID", "district"]
    assert {block: name.lstrip("'") for block, name in rows[1:]} == assignment(plan.blocks)
    export(folder / "report.html", "Report")
    press(open_dialog().ok_button)
    assert "&lt;b&gt;Süd" in (folder / "report.html").read_text(encoding="utf-8")

    before = (folder / "Süd.gpkg").read_bytes()
    export(folder / "Süd.gpkg", "Districts as a GeoP")
    assert "write to another name" in messages()
    assert (folder / "Süd.gpkg").read_bytes() == before


def test_a_plan_and_its_people_come_from_files():
    folder, cells = new_folder(), [(x, y) for x in range(2) for y in range(2)]
    plan_rows = [f"0{y}0{x}|{'ZZ' if x == y == 1 else f'0{x + 1}'}" for x, y in cells]
    (folder / "plan.txt").write_text("\n".join(["BLOCKID|DISTRICT", *plan_rows]))
    people_rows = [f"1000000US0{y}0{x},{100 + x}" for x, y in cells]
    (folder / "p1.csv").write_text("\n".join(["GEO_ID,P1_001N", "Geography,Total", *people_rows]))
    tab = fill_in(grid(2), 2)
    tab.blocks.pop_table.setFilePath(str(folder / "p1.csv"))
    tab.existing.kind.setCurrentText("A file")
    tab.existing.file.setFilePath(str(folder / "plan.txt"))
    plan_after(tab.score_button)
    assert list(people_shown().values()) == [200, 101]
    assert "Unassigned blocks: 1 (population 101)" in dock().plan_tab.headline.text()


def test_a_plan_comes_from_polygons_and_queen_adjacency_lasts():
    chequers = grid(2, "Wards", NAME=lambda x, y: "AB"[(x + y) % 2], GEOID=lambda x, y: "")
    tab = fill_in(grid(2), 2)
    tab.blocks.queen.setChecked(True)
    tab.existing.kind.setCurrentText("A layer")
    tab.existing.layer.setLayer(chequers)
    tab.existing.name_field.setField("NAME")
    plan = plan_after(tab.score_button)
    assert assignment(plan.blocks) == {"0000": "A", "0001": "B", "0100": "B", "0101": "A"}
    assert column("Pieces") == {"A": "1", "B": "1"}
    assign(plan, "\"GEOID\" = '0001'", "1")
    checked()
    assert column("Pieces") == {"1": "1", "A": "1", "B": "1"}


def test_blocks_are_downloaded():
    folder = new_folder()
    state = grid(2, POP20=lambda x, y: 5, COUNTYFP20=lambda x, y: f"00{x + 1}")
    stem = "tl_2020_44_tabblock20"
    QgsVectorFileWriter.writeAsVectorFormat(
        state, f"{folder}/{stem}.shp", "UTF-8", state.crs(), "ESRI Shapefile"
    )
    parts = list(folder.iterdir())
    with zipfile.ZipFile(folder / f"{stem}.zip", "w") as archive:
        for part in parts:
            archive.write(part, part.name)
    tab = dock().draw_tab
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        with mock.patch.dict(os.environ, DISTRICTER_TIGER_URL=address, no_proxy="127.0.0.1"):
            tab.download_button.click()
            wait(tab.download.isVisible)
            tab.download.state.setText("Rhode Island")
            tab.download.counties.setText("002")
            press(tab.download.ok_button)
        server.shutdown()
    layer = tab.blocks.layer.currentLayer()
    assert layer.name() == "Rhode Island 002 blocks", messages()
    assert [block["COUNTYFP20"] for block in layer.getFeatures()] == ["002", "002"]
