"""Choosing a base map, its address, and how much of it shows through the districts."""

from dataclasses import replace
from pathlib import Path

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QLineEdit, QSlider, QWidget

from districter.errors import InputError
from districter.gui.dialogs.base import Dialog
from districter.gui.map.tiles.base_map import OPACITIES, BaseMap
from districter.gui.map.tiles.mbtiles import MBTiles
from districter.gui.map.tiles.sources import MBTILES, SOURCES, XYZ, Source
from districter.gui.memory import Memory
from districter.gui.panels.fields import FileField
from districter.gui.theme import choose, combo, form, label


class BaseMapDialog(Dialog):
    def __init__(self, parent: QWidget, base_map: BaseMap, memory: Memory) -> None:
        super().__init__(parent, "Base map")
        self._base_map, self._form = base_map, form()
        self.kind = combo({"None": "none"} | {one.title: kind for kind, one in SOURCES.items()})
        self.address, self.credit = QLineEdit(), QLineEdit()
        self.address.setMinimumWidth(420)
        self.credit.setPlaceholderText("as the provider's terms ask")
        self.file = FileField(memory, "raster tiles", "MBTiles (*.mbtiles)")
        self.opacity, self.error = QSlider(Qt.Orientation.Horizontal), label("", "error", True)
        self.opacity.setRange(*OPACITIES)
        self.opacity.setValue(base_map.opacity)
        for text, field in (
            ("Source", self.kind),
            ("Address", self.address),
            ("Credit", self.credit),
            ("File", self.file),
            ("Districts' opacity", self.opacity),
        ):
            self._form.addRow(text, field)
        self.body.addLayout(self._form)
        self.body.addWidget(self.error)
        choose(self.kind, base_map.source.kind if base_map.source else XYZ)
        self.kind.currentIndexChanged.connect(self._show_kind)
        self.opacity.valueChanged.connect(base_map.set_opacity)
        before = base_map.opacity
        self.rejected.connect(lambda: base_map.set_opacity(before))
        self._show_kind()

    def accept(self) -> None:
        try:
            source = self._source()
        except InputError as error:
            self.error.setText(str(error))
            return
        self._base_map.pick(source)
        super().accept()

    def _source(self) -> Source | None:
        if (source := SOURCES.get(self.kind.currentData())) is None:
            return None
        if source.kind == MBTILES:
            if not self.file.path:
                raise InputError("Choose the file.")
            MBTiles(path := Path(self.file.path).absolute())
            return replace(source, address=str(path))
        address, credit = self.address.text().strip(), self.credit.text().strip()
        source = replace(source, address=address or source.address, credit=source.credit or credit)
        source.check()
        return source

    def _show_kind(self) -> None:
        kind = self.kind.currentData()
        source = self._base_map.remembered(kind) or Source(kind, "")
        usual = SOURCES[kind].address if kind in SOURCES else ""
        self.address.setPlaceholderText(usual or "https://…/{z}/{x}/{y}.png")
        self.address.setText("" if kind == MBTILES else source.address)
        self.credit.setText(source.credit)
        self.file.set_paths([source.address if kind == MBTILES else None])
        self.address.setEnabled(kind not in ("none", MBTILES))
        self.credit.setEnabled(kind == XYZ)
        self.file.setEnabled(kind == MBTILES)
        self.error.clear()
