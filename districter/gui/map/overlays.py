"""The things that can be switched on over the map."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PyQt5.QtCore import QObject, pyqtSignal
from PyQt5.QtGui import QPainter

from districter.gui.jobs import Job
from districter.gui.map.furniture import draw_dots, draw_lines, draw_pin, draw_sites, in_view, pen
from districter.gui.map.tree import TreeDrawing
from districter.gui.map.viewport import Viewport
from districter.gui.session import Session
from districter.gui.theme import ACCENT, INK
from districter.plan.editing.pins import APART
from districter.progress import Progress

# The setting that switches each on, its name, and whether it is on at first.
OVERLAYS = {
    "show_labels": ("District labels", True),
    "show_blocks": ("Block outlines", True),
    "show_held": ("Held blocks", True),
    "show_changes": ("Changes from the baseline", True),
    "show_centres": ("Centres of population", False),
    "show_links": ("Island links", True),
    "show_tree": ("Split tree and portals", False),
}
MOST_PINS = 60


def is_shown(session: Session, overlay: str) -> bool:
    return session.get(overlay, OVERLAYS[overlay][1])


class Overlays(QObject):
    """The split tree takes time, so it is made in the background when it is first shown."""

    changed = pyqtSignal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._wanted: object = None
        self._job: Job[TreeDrawing] | None = None
        self._tree: TreeDrawing | None = None
        session.opened.connect(self.stop)
        for signal in (session.plans_changed, session.setting_changed, session.diagnosed):
            signal.connect(self._prepare)

    @property
    def tree(self) -> TreeDrawing | None:
        return self._tree if is_shown(self._session, "show_tree") else None

    def stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._wanted = self._job = self._tree = None

    def draw(self, painter: QPainter, viewport: Viewport, with_links: bool) -> None:
        session = self._session
        if self.tree:
            self.tree.draw(painter, viewport)
        if session.scene:
            if siting := session.scene.siting:
                draw_sites(painter, viewport, siting.xy, siting.plan.names)
            return
        if with_links or is_shown(session, "show_links"):
            ends = session.blocks.xy[session.blocks.links]
            draw_lines(painter, viewport, ends, pen("white", 3.5))
            draw_lines(painter, viewport, ends, pen(ACCENT, 1.5, dashed=True))
            draw_dots(painter, viewport, ends.reshape(-1, 2), 4, ACCENT)
        setup = session.editor.setup
        xy = session.blocks.xy.take(setup.pinned, axis=0)
        seen = np.flatnonzero(in_view(viewport, viewport.pixels(xy)))
        # Many pins show as their blocks' texture alone.
        for block, to in (
            setup.pins[place] for place in seen[: len(seen) * (len(seen) <= MOST_PINS)]
        ):
            colour, name = ("white", "≠") if to == APART else (setup.colours[to], setup.names[to])
            draw_pin(painter, viewport.pixel(*session.blocks.xy[block]), colour, name[:3])
        if is_shown(session, "show_centres"):
            centres = session.editor.tally.centres
            draw_dots(painter, viewport, centres[np.isfinite(centres[:, 0])], 8, INK)

    def _prepare(self) -> None:
        session = self._session
        blocks = session.project.blocks
        if is_shown(session, "show_tree") and session.atlas:
            land = session.atlas.overview
            asked = session.get("draw", dict[str, Any]())
            seed = asked.get("seed")
            wish = (
                session.editor.k,
                str(asked.get("solver")),
                seed if isinstance(seed, int) else 0,
            )
            if wish != self._wanted:
                self._make_tree(wish, lambda _: TreeDrawing.of(blocks, land, *wish))

    def _make_tree(self, wish: object, work: Callable[[Progress], TreeDrawing]) -> None:
        def take(tree: TreeDrawing) -> None:
            self._tree = tree
            self.changed.emit()

        def give_up(error: Exception) -> None:
            self._wanted = None
            self._session.put("show_tree", False)
            self._session.failed.emit(error)

        self.stop()
        self._wanted, self._job = wish, Job(work, take, give_up)
        self.changed.emit()
