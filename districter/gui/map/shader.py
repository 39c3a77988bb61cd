"""Keeps the canvas's colours in step with the plan and the settings."""

import numpy as np
from PyQt5.QtCore import QObject

from districter.arrays import Bools, Ints
from districter.errors import InputError, present
from districter.geo.columns.attributes import as_text, attributes
from districter.geo.columns.counts import numeric_columns
from districter.geo.names import people
from districter.gui.map.canvas import Canvas, for_outlines
from districter.gui.map.colouring import COLUMN, SHARE, Colouring, by_blocks, by_deviation, by_share
from districter.gui.map.overlays import is_shown
from districter.gui.map.raster import HELD, MOVED, PINNED
from districter.gui.map.sheet import Shading
from districter.gui.session import Session
from districter.plan.editing.paint_units import PaintUnits
from districter.plan.measures.demographics import counts_in
from districter.project.scoring import chosen_shares, countable, share_in

SETTINGS = ("colour_by", "paint_by", "denominators", "show_blocks", "show_held", "show_changes")
HOVER_COLUMNS = "hover_columns"
SWEEP = 50_000  # so many blocks at once are coloured like another plan, in the background


class Shader(QObject):
    def __init__(self, session: Session, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._session, self._canvas = session, canvas
        self._marked: Bools = np.zeros(0, bool)
        self._has_mark = False
        self.texture: Ints = np.zeros(0, np.uint8)
        self._baseline: Ints | None = None
        self._start()
        session.opened.connect(self._start)
        session.edited.connect(self._edited)
        session.scene_changed.connect(self._shade_afresh)
        session.setting_changed.connect(self._setting_changed)

    @property
    def has_mark(self) -> bool:
        return self._has_mark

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
        lines += ["Water"] * bool(blocks.water[block])
        district = int(editor.labels[block])
        if session.scene and (siting := session.scene.siting):
            site, km = siting.plan.labels[block], siting.distances[block]
            lines.append("Unserved" if site < 0 else f"Site {siting.ids[site]}, {km:,.2f} km")
        elif not session.scene:
            locked = " (locked)" if district in editor.setup.locked else ""
            name = editor.setup.names[district]
            lines.append("Unassigned" if district < 0 else f"District {name}{locked}")
            lines += ["Held where it is"] * bool(editor.held[block])
            if session.changes and session.changes.is_moved[block]:
                old = session.changes.baseline
                lines.append(f"In {old.title}: district {old.setup.names[old.labels[block]]}")
        if (unit := self.units.of_block[block]) < len(self.units.names):
            total = people(blocks.population[self.units.of_block == unit].sum())
            lines.append(f"{self.units.name} {self.units.names[unit]}: {total}")
        mapped, shares = session.get("colour_by", ""), chosen_shares(session.project)
        if (column := mapped.removeprefix(COLUMN).removeprefix(SHARE)) in countable(blocks):
            shares.append(share_in(session.project, column))
        for share in dict.fromkeys(s for s in shares if s.column != blocks.pop_column):
            part, whole = (counts_in(blocks, name)[block] for name in (share.column, share.of))
            of = f" ({part / whole:.1%} of {share.of})" if share.meaning and whole > 0 else ""
            lines.append(f"{share.name}: {part:,.10g}{of}")
        for column in session.get(HOVER_COLUMNS, list[str]()):
            if column in attributes(blocks.columns):
                lines.append(f"{column}: {as_text(blocks.columns[column].iloc[[block]]).iloc[0]}")
        return "\n".join(dict.fromkeys(lines))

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
        try:
            self.units = PaintUnits.of(session.project, session.get("paint_by", ""))
        except InputError:  # the file has lost that column
            self.units = PaintUnits.of(session.project)
        atlas = present(session.atlas)
        widths = atlas.outlined
        if self.units.name:
            widths = for_outlines(np.sqrt(np.bincount(self.units.of_block, atlas.widths**2)))
        self._widths = widths if is_shown(session, "show_blocks") else np.zeros_like(widths)
        is_column = mode.startswith(COLUMN) and mode.removeprefix(COLUMN) in numeric_columns(blocks)
        self._fixed = by_blocks(blocks, mode) if is_column or mode == "density" else None
        if mode.startswith(SHARE) and (column := mode.removeprefix(SHARE)) in countable(blocks):
            self._fixed = by_share(blocks, share_in(session.project, column), self.units.of_block)

    def _edited(self, moved: Ints | None) -> None:
        shown = self.colouring
        is_new = not shown or shown.colours != self._now().colours
        is_new |= self._has_mark or self._baseline is not self._old_labels()
        if moved is None or is_new or len(moved) > SWEEP:
            self._shade_afresh()
        elif not len(moved) and not np.array_equal(self.texture, self._textures(slice(None))):
            self._shade_afresh()  # the districts were paired anew with the baseline's
        else:
            self.texture[moved] = self._textures(moved)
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

    def _old_labels(self) -> Ints | None:
        session = self._session
        is_wanted = is_shown(session, "show_changes") and not session.scene
        return session.changes.baseline.labels if session.changes and is_wanted else None

    def _textures(self, blocks: Ints | slice) -> Ints:
        session, editor = self._session, self._session.editor
        pinned = np.zeros(len(editor.held), bool)
        pinned[editor.setup.pinned] = True
        bits = np.uint8(PINNED * (not session.scene)) * pinned[blocks]
        if is_shown(session, "show_held") and not session.scene:
            bits |= np.uint8(HELD) * editor.held[blocks]
        if session.changes and self._old_labels() is not None:
            bits |= np.uint8(MOVED) * session.changes.is_moved[blocks]
        return bits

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
        self.texture, self._baseline = self._textures(slice(None)), self._old_labels()
        marks = (self.texture, self._baseline)
        self._canvas.set_shading(
            Shading(
                now.classes,
                now.table,
                shown.labels,
                hatched,
                *outlines,
                session.blocks.water,
                *marks,
            )
        )
