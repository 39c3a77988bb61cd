"""Keeps the canvas's colours in step with the plan and the settings."""

import numpy as np
from PyQt5.QtCore import QObject

from districter.arrays import Bools, Ints
from districter.errors import InputError
from districter.geo.counts import numeric_columns
from districter.geo.names import people
from districter.gui.map.canvas import Canvas
from districter.gui.map.colouring import COLUMN, Colouring, by_blocks, by_deviation
from districter.gui.map.overlays import is_shown
from districter.gui.map.sheet import Shading
from districter.gui.session import Session
from districter.plan.editing.paint_units import PaintUnits

SETTINGS = ("colour_by", "paint_by", "show_blocks")


class Shader(QObject):
    def __init__(self, session: Session, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._session, self._canvas = session, canvas
        self._marked: Bools = np.zeros(0, bool)
        self._has_mark = False
        self._start()
        session.opened.connect(self._start)
        session.edited.connect(self._edited)
        session.scene_changed.connect(self._shade_afresh)
        session.setting_changed.connect(self._setting_changed)

    def mark(self, blocks: Ints | None) -> None:
        """Pick out some blocks until the next edit."""
        if self._has_mark or blocks is not None:
            self._marked = np.zeros_like(self._marked)
            if blocks is not None:
                self._marked[blocks] = True
            self._shade()

    def describe(self, block: int) -> str:
        session = self._session
        blocks, editor = session.blocks, session.editor
        lines = [f"{blocks.id_column} {blocks.ids[block]}", people(blocks.population[block])]
        district = int(editor.labels[block])
        if session.scene and (siting := session.scene.siting):
            site, km = siting.plan.labels[block], siting.distances[block]
            lines.append("Unserved" if site < 0 else f"Site {siting.ids[site]}, {km:,.2f} km")
        elif not session.scene:
            locked = " (locked)" if district in editor.setup.locked else ""
            name = editor.setup.names[district]
            lines.append("Unassigned" if district < 0 else f"District {name}{locked}")
        if (unit := self.units.of_block[block]) < len(self.units.names):
            total = people(blocks.population[self.units.of_block == unit].sum())
            lines.append(f"{self.units.name} {self.units.names[unit]}: {total}")
        mapped = session.get("colour_by", "").removeprefix(COLUMN)
        for name in dict.fromkeys([*session.get("columns", list[str]()), mapped]):
            if name in blocks.table.columns and name != blocks.pop_column:
                value = blocks.table[name].iloc[block]
                lines.append(f"{name}: {value:,.10g}" if np.isreal(value) else f"{name}: {value}")
        return "\n".join(lines)

    def _start(self) -> None:
        self._canvas.set_atlas(self._session.atlas)
        self.colouring: Colouring | None = None
        self._fixed: Colouring | None = None  # one that depends on the blocks alone
        self._marked = np.zeros(len(self._session.blocks) if self._session.is_open else 0, bool)
        if self._session.is_open:
            self._read_settings()

    def _setting_changed(self, setting: str) -> None:
        if setting in SETTINGS:
            self._read_settings()
            self._shade()

    def _read_settings(self) -> None:
        session = self._session
        blocks, mode = session.blocks, session.get("colour_by", "")
        assert session.atlas
        try:
            self.units = PaintUnits.of(session.project, session.get("paint_by", ""))
        except InputError:  # the file has lost that column
            self.units = PaintUnits.of(session.project)
        widths = np.sqrt(np.bincount(self.units.of_block, session.atlas.widths**2))
        # Drawn toward the typical width, so that outlines appear together and not in patches.
        widths = widths**0.4 * np.median(widths) ** 0.6
        self._widths = widths * is_shown(session, "show_blocks")
        known = ("density", *(COLUMN + name for name in numeric_columns(blocks)))
        self._fixed = by_blocks(blocks, mode) if mode in known else None

    def _edited(self, moved: Ints | None) -> None:
        shown = self.colouring
        if moved is None or self._has_mark or not shown or shown.colours != self._now().colours:
            self._shade_afresh()
        else:
            self._canvas.recolour(moved)

    def _shade_afresh(self) -> None:
        self._marked = np.zeros_like(self._marked)
        self._shade()

    def _now(self) -> Colouring:
        session = self._session
        if self._fixed:
            return self._fixed
        if session.scene:
            return Colouring(session.scene.labels, session.scene.colours)
        if session.get("colour_by", "") == "deviation":
            return by_deviation(session.editor)
        return Colouring(session.editor.labels, session.editor.setup.colours)

    def _shade(self) -> None:
        session = self._session
        if not session.is_open:
            return
        self.colouring = now = self._now()
        shown, self._has_mark = session.scene or session.editor, bool(self._marked.any())
        hatched = np.zeros(max(session.editor.k, int(shown.labels.max()) + 1) + 1, bool)
        if not session.scene:
            hatched[[district + 1 for district in session.editor.setup.locked]] = True
        outlines = (self._marked, self.units.of_block, self._widths)
        self._canvas.set_shading(Shading(now.classes, now.table, shown.labels, hatched, *outlines))
