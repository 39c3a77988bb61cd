"""A user's hands and eyes, for the scenarios."""

import json
import os
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock

import qgis.utils
from qgis.core import NULL, QgsFeature, QgsGeometry, QgsProject, QgsSettings, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFileDialog,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QTextBrowser,
)
from qgis.utils import iface

GIVEN = json.loads(os.environ["GIVEN"])
HOME, SAMPLE, ENGINE = (Path(GIVEN[name]) for name in ("home", "sample", "engine"))
PLUGIN = "districter_qgis"
project = QgsProject.instance()


def install_the_zip():
    import pyplugin_installer

    assert PLUGIN not in qgis.utils.available_plugins
    pyplugin_installer.instance().installFromZipFile(GIVEN["zip"])
    assert PLUGIN in qgis.utils.active_plugins
    QgsSettings().sync()


def start_afresh():
    """An empty project, and a panel with nothing filled in."""
    for layer in project.mapLayers().values():
        layer.rollBack()
    project.clear()
    qgis.utils.reloadPlugin(PLUGIN)
    iface.messageBar().clearWidgets()
    settle()


def dock():
    return qgis.utils.plugins[PLUGIN].dock


def settle():
    for _ in range(3):
        QCoreApplication.processEvents()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait(condition, seconds=240):
    deadline = time.monotonic() + seconds
    settle()
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting; messages: {messages()}"
        time.sleep(0.02)
        settle()


def press(button, seconds=240):
    """Click, and wait for the job that this starts."""
    assert button.isEnabled()
    iface.messageBar().clearWidgets()
    button.click()
    wait(lambda: not dock().session.runner.busy, seconds)


def checked():
    """Wait until the engine has seen the last edit."""
    checker = dock().plan_tab.checker
    wait(lambda: checker.is_current or checker.problem)
    assert not checker.problem, checker.problem


def messages():
    """The message bar as it reads on the screen, and the remarks behind its button."""
    return " ".join(text for item in iface.messageBar().items() for text in read_message(item))


def read_message(item):
    if item.objectName() != "DistricterMessage":
        return [item.findChild(QTextBrowser).toPlainText()]
    texts = [item.widget().findChild(QLabel).text()]
    for more in (one for one in item.findChildren(QPushButton) if "more remark" in one.text()):
        more.click()
        dialog = iface.mainWindow().findChildren(QDialog, "DistricterMessageRemarks")[-1]
        texts.append(dialog.findChild(QPlainTextEdit).toPlainText())
        dialog.close()
    return texts


def open_dialog():
    (dialog,) = (one for one in dock().findChildren(QDialog) if one.isVisible() and one.isModal())
    return dialog


def choose(combo, text):
    """Open a list, click an entry, and wait for the job that this starts."""
    combo.showPopup()
    combo.hidePopup()
    index = combo.findText(text)
    assert index >= 0, [combo.itemText(i) for i in range(combo.count())]
    combo.setCurrentIndex(index)
    combo.activated.emit(index)
    wait(lambda: not dock().session.runner.busy)


def from_menu(text):
    (action,) = (one for one in dock().plan_tab.menu.actions() if one.text() == text)
    action.trigger()
    wait(lambda: not dock().session.runner.busy)


def export(path, kind):
    from districter_qgis.gui.plan.exporting import EXPORTS

    with answering("getSaveFileName", path, next(k for k in EXPORTS if k.startswith(kind))):
        press(dock().plan_tab.export_button)


def marked(plan, mark):
    """The ids of the blocks that the map shows as held, pinned or moved."""
    settle()
    shapes = [
        f.geometry()
        for f in project.mapLayer(plan.record.marks_layer).getFeatures()
        if f["mark"] == mark
    ]
    blocks = plan.blocks.getFeatures()
    return {b["GEOID"] for b in blocks if any(b.geometry().equals(shape) for shape in shapes)}


def new_folder():
    return Path(tempfile.mkdtemp(prefix="résultats de ", dir=HOME))


@contextmanager
def answering(dialog, *answer):
    with mock.patch.object(QFileDialog, dialog, return_value=tuple(map(str, answer))):
        yield


def county():
    """The synthetic sample: 87,694 people in 1,290 blocks."""
    return added(QgsVectorLayer(f"/vsizip/{SAMPLE}/synthetic_county_blocks.shp", "County", "ogr"))


def grid(side=6, name="Grid", points=False, **columns):
    """A memory layer of squares of 1 km with 10 people each, row by row from the south-west.

    Each of `columns` is a function of a square's x and y.
    """
    columns = {"GEOID": lambda x, y: f"{y:02d}{x:02d}", "POP": lambda x, y: 10, **columns}
    kinds = {str: "string", int: "integer", float: "double"}
    fields = "".join(f"&field={key}:{kinds[type(of(0, 0))]}" for key, of in columns.items())
    shape = "Point" if points else "Polygon"
    layer = QgsVectorLayer(f"{shape}?crs=EPSG:32614{fields}", name, "memory")
    for y in range(side):
        for x in range(side):
            west, south = 500_000 + 1000 * x, 4_400_000 + 1000 * y
            corners = ((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0))
            ring = ", ".join(f"{west + east} {south + north}" for east, north in corners)
            square = QgsGeometry.fromWkt(f"POLYGON(({ring}))")
            feature = QgsFeature(layer.fields())
            feature.setGeometry(square.centroid() if points else square)
            feature.setAttributes([of(x, y) for of in columns.values()])
            assert layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return added(layer)


def avenue(name, x):
    """A layer with one street, which runs north along the western edge of a grid's column."""
    layer = QgsVectorLayer("LineString?crs=EPSG:32614&field=NAME&field=SIGN", "Streets", "memory")
    street, east = QgsFeature(layer.fields()), 500_000 + 1000 * x
    street.setGeometry(QgsGeometry.fromWkt(f"LINESTRING({east} 4400000, {east} 4406000)"))
    street.setAttributes([name, name.upper()])
    assert layer.dataProvider().addFeature(street)
    return added(layer)


def added(layer):
    assert layer.isValid()
    project.addMapLayer(layer)
    return layer


def fill_in(layer, k):
    tab = dock().draw_tab
    tab.blocks.layer.setLayer(layer)
    tab.k.setValue(k)
    tab.choices["effort"].setCurrentText("fast")
    return tab


def plan_after(button):
    before = dock().plan_tab.plan
    press(button)
    plan = dock().plan_tab.plan
    assert plan is not None, messages()
    assert plan is not before, messages()
    return plan


def draw(layer, k):
    return plan_after(fill_in(layer, k).draw_button)


def score(layer, field):
    tab = fill_in(layer, 1)
    tab.existing.field.setField(field)
    return plan_after(tab.score_button)


def aim(district, mode="Assign to"):
    tools = dock().plan_tab.tools
    assert tools.target.findData(district) >= 0
    tools.target.setCurrentIndex(tools.target.findData(district))
    choose(tools.mode, mode)
    return tools


def assign(plan, expression, district, mode="Assign to"):
    plan.blocks.selectByExpression(expression)
    press(aim(district, mode).assign_button)


def stripes(**columns):
    """Three wards of two columns of squares each."""
    return grid(WARD=lambda x, y: x // 2 + 1, X=lambda x, y: x, Y=lambda x, y: y, **columns)


def lock(name):
    table = dock().plan_tab.table
    table.item(list(column("People")).index(name), 0).setCheckState(Qt.CheckState.Checked)


def undo():
    (action,) = (a for a in iface.editMenu().actions() if a.objectName() == "mActionUndo")
    assert action.isEnabled()
    action.trigger()
    settle()


def point_at(kind, where, button=Qt.MouseButton.LeftButton):
    """Send the map a mouse event at a point of the project's coordinate system."""
    canvas = iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(where)
    event = QMouseEvent(
        kind, QPointF(pixel.x(), pixel.y()), button, button, Qt.KeyboardModifier.NoModifier
    )
    QCoreApplication.sendEvent(canvas.viewport(), event)
    settle()


def column(title):
    """A column of the balance table, by district."""
    table = dock().plan_tab.table
    titles = [table.horizontalHeaderItem(i).text() for i in range(table.columnCount())]
    index = titles.index(title)
    rows = range(table.rowCount())
    return {table.verticalHeaderItem(r).text(): table.item(r, index).text() for r in rows}


def people_shown():
    return {name: int(text.replace(",", "")) for name, text in column("People").items()}


def people_in(layer, pop="POP", by="district"):
    """Counted from the layer, without the plugin."""
    totals = Counter()
    for feature in layer.getFeatures():
        if feature[by] != NULL:
            totals[str(feature[by])] += feature[pop]
    return dict(totals)


def assignment(layer, by="district"):
    return {feature["GEOID"]: str(feature[by]) for feature in layer.getFeatures()}


def children():
    """The ids of QGIS's child processes."""
    found = []
    for process in (path.name for path in Path("/proc").iterdir() if path.name.isdecimal()):
        with suppress(OSError):  # it has just ended
            if f"PPid:\t{os.getpid()}\n" in Path("/proc", process, "status").read_text("latin-1"):
                found.append(process)
    return found


def leftovers():
    return list((HOME / "temp é").glob("districter-*"))
