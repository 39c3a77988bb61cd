"""Downloading a state's 2020 census blocks into the project."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QWidget

from ..core.request import Summary
from ..engine.watcher import Problem
from .session import Session
from .widgets import form, plain_label, text_box

ABOUT = "The 2020 TIGER/Line blocks of the US Census Bureau. Each file is downloaded only once."


class DownloadDialog(QDialog):
    layer_added = pyqtSignal(QgsVectorLayer)

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.setWindowTitle("Download census blocks")
        self.state = text_box("Such as RI or Rhode Island")
        self.counties = text_box("All, or codes such as 001, 007")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.ok_button = buttons.button(kinds.Ok)
        self.ok_button.setText("Download")
        rows = form(self)
        rows.addRow(plain_label(ABOUT))
        rows.addRow("State", self.state)
        rows.addRow("Counties", self.counties)
        rows.addRow(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(session.guarded(self._download))

    def _download(self) -> None:
        engine, state = self._session.setting.require(), self.state.text().strip(" -")
        counties = re.findall(r"[^,;\s]+", self.counties.text())
        arguments = ["fetch", state, *(f"--county={county}" for county in counties)]
        name = " ".join([state, *counties, "blocks"])
        work = partial(engine.run, arguments)
        self._session.runner.start("Downloading blocks", work, partial(self._add, name))

    def _add(self, name: str, summary: Summary) -> None:
        path = Path(summary["path"])
        layer = QgsVectorLayer(f"/vsizip/{path.as_posix()}", name, "ogr")
        if not layer.isValid():
            raise Problem(f"QGIS cannot open {path}; delete it and download it again.")
        QgsProject.instance().addMapLayer(layer)
        self.layer_added.emit(layer)
