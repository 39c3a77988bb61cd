"""Downloading 2020 census blocks, with their counts, roads and water, into the project."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ...core.request import Summary
from ...engine.watcher import Problem
from ..session import Session
from ..widgets import Dialog, column, plain_label, text_box

ABOUT = "The 2020 blocks and counts of the US Census Bureau. Each file is downloaded only once."
EXTRAS = {
    "--demographics": "Race and voting age, precincts and places, as fields",
    "--roads": "Roads, as a layer",
    "--water": "Water, as a layer",
}
# In the order in which they are laid over the blocks.
LOOKS = {
    "water": (QgsFillSymbol, {"color": "#aad3df", "outline_style": "no"}),
    "roads": (QgsLineSymbol, {"color": "#666666", "width": "0.15"}),
}


class DownloadDialog(Dialog):
    layer_added = pyqtSignal(QgsVectorLayer)

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent, "Download census blocks", "Download")
        self._session = session
        self.state = text_box("Such as RI or Rhode Island")
        self.counties = text_box("All, or names or codes such as Kent, 007")
        self.place = text_box(
            "All, or one name such as Providence",
            "The city or town comes whole. If several have its name, give its county too.",
        )
        self.extras = {flag: QCheckBox(text) for flag, text in EXTRAS.items()}
        for box in self.extras.values():
            box.setChecked(True)
        rows = self.rows
        rows.addRow(plain_label(ABOUT))
        rows.addRow("State", self.state)
        rows.addRow("Counties", self.counties)
        rows.addRow("City or town", self.place)
        rows.addRow("Also bring", column(*self.extras.values()))
        self.accepted.connect(session.guarded(self._download))

    def _download(self) -> None:
        engine, state = self._session.setting.require(), self.state.text().strip(" -")
        counties, place = self.counties.text().strip(" ,;"), self.place.text().strip()
        ticked = [flag for flag, box in self.extras.items() if box.isChecked()]
        arguments = ["fetch", state, *(["--all"] if len(ticked) == len(EXTRAS) else ticked)]
        arguments += [f"--county={counties}"] if counties else []
        arguments += [f"--place={place}"] if place else []
        name = place or f"{state} {counties}".strip()
        work = partial(engine.run, arguments)
        self._session.runner.start("Downloading blocks", work, partial(self._add, name))

    def _add(self, name: str, summary: Summary) -> None:
        blocks = _opened(summary["path"], f"{name} blocks")
        layers = [blocks]
        for kind, (symbol, look) in LOOKS.items():
            if kind in summary:
                layers.append(layer := _opened(summary[kind], f"{name} {kind}"))
                layer.renderer().setSymbol(symbol.createSimple(look))
        project = QgsProject.instance()
        for layer in layers:
            project.addMapLayer(layer, False)
            project.layerTreeRoot().insertLayer(0, layer)
        self.layer_added.emit(blocks)
        if "warnings" in summary:
            self._session.tell(f"Added {name}.", summary)


def _opened(path: str, name: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"/vsizip/{Path(path).as_posix()}", name, "ogr")
    if not layer.isValid():
        raise Problem(f"QGIS cannot open {path}; delete it and download it again.")
    return layer
