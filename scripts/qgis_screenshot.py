"""Make docs/images/qgis.png, from the synthetic sample county. QGIS itself runs this file.

.ci/newer-qgis --run .venv/bin/python -m tests.plugin.harness scripts/qgis_screenshot.py
"""

from pathlib import Path

import helpers as user
from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtWidgets import QDockWidget

IMAGE = Path(__file__).resolve().parent.parent / "docs/images/qgis.png"


def drag(start: QgsPointXY, end: QgsPointXY, share: float) -> QgsPointXY:
    """So much of the way from start to end, with the button still down."""
    reached = start + (end - start) * share
    user.point_at(QEvent.Type.MouseButtonPress, start)
    user.point_at(QEvent.Type.MouseMove, reached)
    return reached


def test_picture() -> None:
    window, canvas = user.iface.mainWindow(), user.iface.mapCanvas()
    window.showNormal()
    window.resize(1400, 860)
    window.findChild(QDockWidget, "Browser").hide()
    user.settle()
    window.resizeDocks([user.dock()], [440], Qt.Orientation.Horizontal)
    user.dock().draw_tab.tolerance.setValue(2)
    plan, tab = user.draw(user.county(), 7), user.dock().plan_tab
    user.choose(tab.changes.baseline, "This plan as it is now")
    user.press(tab.columns_button)
    columns = user.open_dialog()
    (hispanic,) = columns.tree.findItems("HISP20", Qt.MatchFlag.MatchExactly, 1)
    hispanic.setCheckState(0, Qt.CheckState.Checked)
    user.press(columns.ok_button)

    districts = sorted(plan.districts.getFeatures(), key=lambda one: one.geometry().area())
    names = [str(one["district"]) for one in districts]
    centres = [one.geometry().pointOnSurface().asPoint() for one in districts]
    extent = districts[0].geometry().combine(districts[1].geometry()).boundingBox()
    canvas.setExtent(extent.buffered(extent.width() / 3))
    user.press(user.aim(names[0]).paint_button)
    tab.tools.radius.setValue(10)
    user.point_at(QEvent.Type.MouseButtonRelease, drag(centres[0], centres[1], 0.7))
    user.press(tab.rebalance_button)
    user.checked()
    user.iface.messageBar().clearWidgets()
    user.aim(names[2])
    drag(centres[2] + (centres[0] - centres[2]) * 0.4, centres[0], 0.5)
    canvas.refresh()
    user.wait(canvas.isDrawing, 5)
    canvas.waitWhileRendering()
    user.settle()
    if not window.grab().save(str(IMAGE), quality=0):
        raise RuntimeError(f"Cannot write {IMAGE}.")
