"""The things that can be switched on over the map."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from PyQt5.QtCore import QObject, pyqtSignal
from PyQt5.QtGui import QPainter

from districter.arrays import Floats
from districter.gui.jobs import Job
from districter.gui.map.furniture import draw_dots, draw_lines, draw_pin, draw_sites, in_view, pen
from districter.gui.map.reference import Reference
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
    "show_reference": ("Reference layer", True),
}
MOST_PINS = 60


def is_shown(session: Session, overlay: str) -> bool:
    return session.get(overlay, OVERLAYS[overlay][1])


class Overlays(QObject):
    """Those that take time to prepare are prepared in the background, when first shown."""

    changed = pyqtSignal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._wanted: dict[str, object] = {}
        self._jobs: dict[str, Job[Any]] = {}
        self._ready: dict[str, Any] = {}
        session.opened.connect(self.stop)
        for signal in (session.plans_changed, session.setting_changed, session.diagnosed):
            signal.connect(self._prepare)

    @property
    def reference(self) -> Reference | None:
        return self._ready.get("reference") if is_shown(self._session, "show_reference") else None

    @property
    def tree(self) -> TreeDrawing | None:
        return self._ready.get("tree") if is_shown(self._session, "show_tree") else None

    def stop(self) -> None:
        for job in self._jobs.values():
            job.cancel()
        self._wanted, self._jobs, self._ready = {}, {}, {}

    def draw(
        self, painter: QPainter, viewport: Viewport, with_links: bool, labels: Iterable[Floats]
    ) -> None:
        """`labels` are the places of the districts' names, which others keep clear of."""
        session = self._session
        if self.reference:
            self.reference.draw_names(painter, viewport, labels)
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
        seen = np.flatnonzero(in_view(viewport, viewport.pixels(session.blocks.xy[setup.pinned])))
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
        path, layer = session.get("reference", ""), session.get("reference_layer", "") or None
        self._want(
            "reference",
            path and (path, layer),
            lambda progress: Reference.read(Path(path), layer, blocks, progress),
        )
        if is_shown(session, "show_tree") and session.atlas:
            land = session.atlas.overview
            asked = session.get("draw", dict[str, Any]())
            seed = asked.get("seed")
            wish = (
                session.editor.k,
                str(asked.get("solver")),
                seed if isinstance(seed, int) else 0,
            )
            self._want("tree", wish, lambda _: TreeDrawing.of(blocks, land, *wish))

    def _want(self, name: str, key: object, work: Callable[[Progress], object]) -> None:
        """Prepare an overlay, unless that was done for the same key. A false key removes it."""
        if self._wanted.get(name, "") == key:
            return
        self._wanted[name] = key
        if name in self._jobs:
            self._jobs.pop(name).cancel()

        def take(overlay: object) -> None:
            self._ready[name] = overlay
            self.changed.emit()

        def give_up(error: Exception) -> None:
            self._wanted.pop(name)
            self._session.put(*(("show_tree", False) if name == "tree" else ("reference", "")))
            self._session.failed.emit(error)

        take(None)
        if key:
            self._jobs[name] = Job(work, take, give_up)
