"""The map book, the desktop application, moving a plan with its project, and messages."""

import gzip
import json
import os
import signal
from pathlib import Path

from helpers import (
    answering,
    assign,
    assignment,
    avenue,
    children,
    dock,
    export,
    fill_in,
    from_menu,
    iface,
    lock,
    marked,
    messages,
    new_folder,
    open_dialog,
    people_shown,
    plan_after,
    press,
    project,
    read_message,
    score,
    settle,
    stripes,
    wait,
)
from qgis.core import QgsPalLayerSettings, QgsVectorLayerSimpleLabeling
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QPushButton


def test_the_description_and_the_map_book_have_the_title_and_the_streets():
    streets, labels = avenue("Elm Street", 2), QgsPalLayerSettings()
    labels.fieldName = "SIGN"
    streets.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    streets.setLabelsEnabled(True)
    score(stripes(), "WARD")
    folder = new_folder()
    export(folder / "plan", "Legal description")
    dialog = open_dialog()
    assert not dialog.paper.isVisible()
    dialog.title.setText("-Wards <2030>")
    press(dialog.ok_button)
    text = (folder / "plan.txt").read_text(encoding="utf-8")
    assert "-Wards <2030>" in text
    assert "along ELM STREET" in text

    with answering("getSaveFileName", folder / "plan.pdf", "Map book (*.pdf)"):
        from_menu("Map book…")
    dialog = open_dialog()
    assert dialog.title.text() == "-Wards <2030>"
    dialog.paper.setCurrentText("A4")
    press(dialog.ok_button)
    assert b"595.2" in (folder / "plan.pdf").read_bytes(), messages()  # A4's width in points


def test_the_desktop_application_gets_the_locks_seats_and_rules():
    tab = fill_in(stripes(TOWN=lambda x, y: "AB"[y > 2]), 3)
    tab.rules.seats.setText("1,2,1")
    tab.rules.keep_whole[0].setCurrentText("TOWN")
    tab.tolerance.setValue(2.5)
    tab.existing.field.setField("WARD")
    plan = plan_after(tab.score_button)
    assign(plan, '"X" = 1', "2")
    assign(plan, "\"GEOID\" = '0000'", "1", "Pin to")
    lock("3")
    from_menu("Open in desktop app")
    assert "has a copy of the plan" in messages()
    commands = {pid: Path(f"/proc/{pid}/cmdline").read_text().split("\0") for pid in children()}
    ((window, words),) = ((pid, words) for pid, words in commands.items() if "gui" in words)
    os.kill(int(window), signal.SIGKILL)
    os.waitpid(int(window), 0)
    saved = json.loads(gzip.decompress(Path(words[words.index("gui") + 1]).read_bytes()))
    own, baseline = saved["plans"]
    assert dict(zip(saved["ids"], map(str, own["assignment"]), strict=True)) == assignment(
        plan.blocks
    )
    assert [(d["seats"], d["locked"]) for d in own["districts"]] == [
        (1, False),
        (2, False),
        (1, True),
    ]
    assert (own["tolerance"], own["pins"]) == (0.025, [["0000", 1]])
    assert {saved["ids"][block] for block in own["held"]} == marked(plan, "Held")
    assert saved["settings"]["rules"]["keep_whole"] == ["TOWN"]
    assert saved["settings"]["compare_with"] == baseline["title"] == "WARD (baseline)"


def test_a_plan_in_the_profile_moves_beside_the_project():
    plan, folder = score(stripes(), "WARD"), new_folder()
    hidden = Path(plan.blocks.source().partition("|")[0])
    assign(plan, '"X" = 2', "1")
    assert project.write(str(folder / "wards.qgz"))
    wait(lambda: "Your QGIS profile still holds" in messages(), 5)
    iface.messageBar().currentItem().findChild(QPushButton).click()
    settle()
    assert "in its own folder" in messages()
    assert (hidden.exists(), project.isDirty()) == (False, False)
    iface.mapCanvas().waitWhileRendering()
    project.clear()

    shared = folder.rename(folder.with_name(f"{folder.name} shared"))
    assert project.read(str(shared / "wards.qgz"))
    settle()
    assert people_shown() == {"1": 180, "2": 60, "3": 120}
    assert all(layer.isValid() for layer in project.mapLayers().values())
    assert "profile" not in messages()
    offered = dock().draw_tab.blocks.layer
    names = [offered.itemText(index).split()[0] for index in range(offered.count())]
    assert names == ["Blocks", "Districts", "Grid"]
    assert dock().draw_tab.blocks.pop.currentField() == "POP"


def test_a_message_is_alone_whole_and_said_once():
    session, bar = dock().session, iface.messageBar()
    session.fail("First.")
    session.fail("It goes on and on. " * 30)
    settle()
    (item,) = bar.items()
    label = item.widget().findChild(QLabel)
    needed = label.fontMetrics().boundingRect(label.rect(), Qt.TextFlag.TextWordWrap, label.text())
    assert label.visibleRegion().boundingRect().height() >= needed.height() > 50

    remarks = [f"Remark {number}{' and so on' * 15}." for number in range(4)]
    session.tell("Done.", {"warnings": remarks}, told=remarks[:1])
    (item,) = bar.items()
    assert read_message(item) == [f"Districter: Done. {remarks[1]}", "\n\n".join(remarks[2:])]


def test_the_panel_fits_a_narrow_dock_on_a_small_screen():
    score(stripes(), "WARD")
    for tab in (dock().draw_tab, dock().plan_tab):
        size, line = tab.minimumSizeHint(), tab.fontMetrics().height()
        assert size.width() <= 16 * line
        assert size.height() <= 26 * line
