"""A map that pans and zooms at once: it stretches the sheet it has until a sharp one arrives."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PyQt5.QtCore import QPoint, QPointF, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PyQt5.QtWidgets import QWidget

from districter.arrays import Floats, Ints
from districter.errors import present
from districter.geo.blocks import Blocks
from districter.gui.jobs import Latest
from districter.gui.map.footprints import Footprints, block_footprints
from districter.gui.map.inks import PAPER, textured
from districter.gui.map.sheet import Shading, Sheet
from districter.gui.map.viewport import Box, Viewport
from districter.progress import Progress

CLOSEST = 10_000.0  # pixels per km
# A stray block is shown with some of its surroundings: at least this many typical blocks across.
CONTEXT = 24
# With more blocks a sheet takes so long to colour that the old colours stay until it is done.
MANY = 100_000
Shaded = tuple[Sheet, int, dict[int, Floats]]  # with its edition, and the places of its labels


@dataclass(frozen=True, eq=False)
class Atlas:
    """What the map needs of a set of blocks. It is slow to make, so a job makes it."""

    footprints: Footprints
    overview: Sheet
    widths: Floats  # of the blocks, in km
    outlined: Floats  # the same, for their outlines

    @staticmethod
    def of(blocks: Blocks, progress: Progress) -> "Atlas":
        footprints = block_footprints(blocks, progress)
        widths = np.where(blocks.area > 0, np.sqrt(blocks.area), footprints.reach / 2)
        atlas = Atlas(footprints, Sheet.overview(footprints), widths, for_outlines(widths))
        # Loading the kernels here keeps the first frame and the first stroke from waiting.
        zeros, never = np.zeros(len(blocks), np.int32), np.zeros(len(blocks) + 1, bool)
        texture = np.zeros(len(blocks), np.uint8)
        table = np.zeros(2, np.int64)
        plain = Shading(zeros, table, zeros, never, never, zeros, widths, never, texture)
        atlas.overview.shade_flat(plain)
        atlas.overview.shade(plain, (0, 0, 0, 0))
        textured(0, 0, 0, 0)
        footprints.under((0, 0), (0, 0), 0)
        _ = footprints.are_points
        return atlas


def for_outlines(widths: Floats) -> Floats:
    """Drawn toward the typical width, so that outlines appear together and not in patches."""
    return widths**0.4 * np.median(widths) ** 0.6


class Canvas(QWidget):
    sharpened = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.atlas: Atlas | None = None
        self.viewport = Viewport(0, 0, 1, 1, 1)
        self.label_places: dict[int, Floats] = {}
        self.shading: Shading | None = None
        self._sheet: Sheet | None = None
        self._sharpener, self._reshader = Latest(self._take), Latest(self._take_reshaded)
        self._is_fitted = True
        # The shading has a new edition whenever it changes; a sheet is recoloured when it is shown.
        self._edition = self._sheet_edition = self._overview_edition = 0

    @property
    def is_sharp(self) -> bool:
        return self._sheet is not None and self._sharpener.is_idle and self._reshader.is_idle

    def set_atlas(self, atlas: Atlas | None) -> None:
        self._sharpener.drop()
        self._reshader.drop()
        self.atlas, self.shading, self._sheet, self.label_places = atlas, None, None, {}
        self.fit()

    def set_shading(self, shading: Shading) -> None:
        is_first, self.shading = self.shading is None, shading
        self._edition += 1
        if is_first:
            self.sharpen()
        self.update()

    def recolour(self, blocks: Ints) -> None:
        """These blocks have changed district. With none, only the names are placed anew."""
        if not (self.atlas and self.shading):
            return
        is_current = self._sheet_edition == self._edition
        if len(blocks):
            self._edition += 1
        if self._sheet and is_current:
            self._sheet_edition = self._edition
            if len(blocks):
                self._sheet.shade(self.shading, self.atlas.footprints.box_of(blocks))
            else:
                self._place_labels()
        elif self._sheet and len(blocks):  # a stroke cannot wait
            self._shade_now()
        self.update()

    def block_at(self, pixel: QPoint) -> int | None:
        if not self.atlas:
            return None
        x, y = self.viewport.place(pixel)
        footprints = self.atlas.footprints
        if len(exact := footprints.under((x, y), (x, y), 0)):
            return int(exact[-1])
        is_near = footprints.reach.any() and self._sheet
        return self._sheet.block_at(x, y) if is_near and self._sheet else None

    def fit(self) -> None:
        if self.atlas:
            self.look_at(self.viewport.fitted(self.atlas.footprints.extent))
        self._is_fitted = True

    def zoom_to(self, blocks: Ints) -> None:
        if self.atlas and len(blocks):
            self.zoom_to_box(self.atlas.footprints.box_of(blocks))

    def zoom_to_box(self, box: Box) -> None:
        wanted = self.viewport.fitted(box, 0.75)
        closest = self.width() / (CONTEXT * float(np.median(present(self.atlas).widths)) + 1e-9)
        self.look_at(replace(wanted, scale=self._allowed(min(wanted.scale, closest))))

    def zoom(self, factor: float, at: QPoint | QPointF | None = None) -> None:
        at = QPointF(self.width() / 2, self.height() / 2) if at is None else at
        self.look_at(self.viewport.zoomed(self._allowed(self.viewport.scale * factor), at))

    def look_at(self, viewport: Viewport) -> None:
        self.viewport, self._is_fitted = viewport, False
        self.sharpen()
        self.update()

    def stop(self) -> None:
        self._sharpener.drop()
        self._reshader.drop()

    def dresser(self, viewport: Viewport) -> Callable[[Sheet], None]:
        """For a subclass: what adds to a new sheet, off the UI thread, before it is coloured."""
        return lambda _: None

    def draw_over(self, painter: QPainter) -> None:
        """For a subclass: whatever lies on top of the blocks."""

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.viewport = replace(self.viewport, width=self.width(), height=self.height())
        if self._is_fitted:
            self.fit()
        else:
            self.sharpen()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(PAPER))
            if not (self.atlas and self.shading):
                return
            if not (self._sheet and self._sheet.covers(self.viewport)):
                if self._overview_edition != self._edition:
                    self.atlas.overview.shade_flat(self.shading)
                    self._overview_edition = self._edition
                self.atlas.overview.draw(painter, self.viewport)
            if self._sheet:
                if self._sheet_edition != self._edition:
                    (self._shade_soon if len(self.atlas.widths) > MANY else self._shade_now)()
                self._sheet.draw(painter, self.viewport)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw_over(painter)

    def _allowed(self, scale: float) -> float:
        whole = self.viewport.fitted(self.atlas.footprints.extent).scale if self.atlas else 1.0
        return min(max(scale, whole / 4), max(CLOSEST, whole))

    def sharpen(self) -> None:
        if not (self.atlas and self.shading):
            return
        footprints, viewport, ratio = self.atlas.footprints, self.viewport, self.devicePixelRatioF()
        shading, edition, before = self.shading, self._edition, self.label_places
        dress = self.dresser(viewport)

        def work() -> Shaded:
            sheet = Sheet(footprints, viewport, ratio)
            dress(sheet)
            sheet.shade(shading)
            return sheet, edition, sheet.label_places(shading, before)

        self._sharpener.request(work)

    def _shade_now(self) -> None:
        self._reshader.drop()
        present(self._sheet).shade(present(self.shading))
        self._sheet_edition = self._edition
        self._place_labels()

    def _shade_soon(self) -> None:
        sheet, shading = present(self._sheet), present(self.shading)
        edition, before = self._edition, self.label_places
        if self._reshader.is_idle:
            self._reshader.request(
                lambda: (sheet.reshaded(shading), edition, sheet.label_places(shading, before))
            )

    def _take_reshaded(self, result: Shaded) -> None:
        self._sheet, self._sheet_edition, self.label_places = result
        self.update()

    def _take(self, result: Shaded) -> None:
        self._reshader.drop()
        self._sheet, self._sheet_edition, self.label_places = result
        self.update()
        self.sharpened.emit()

    def _place_labels(self) -> None:
        self.label_places = present(self._sheet).label_places(
            present(self.shading), self.label_places
        )
