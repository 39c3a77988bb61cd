"""What is on the screen, made again at another size."""

from dataclasses import dataclass, replace

from PyQt5.QtGui import QFont, QImage, QPainter

from districter.arrays import Floats
from districter.errors import InputError, present
from districter.gui.map.furniture import clear_of
from districter.gui.map.references.names import Names
from districter.gui.map.scenery import dress
from districter.gui.map.sheet import Sheet
from districter.gui.map.view import MapView
from districter.progress import Progress

SHARPEST = 3  # up to this enlargement all grows alike; beyond it the picture gains detail
MOST_PIXELS = 64_000_000


@dataclass(frozen=True, eq=False)
class Made:
    sheet: Sheet
    places: dict[int, Floats]
    names: Names
    credit: str


class Picture:
    """`make` may run on any thread, and the rest on the UI's."""

    def __init__(self, view: MapView, width: int, with_base_map: bool) -> None:
        self._view, self._shading = view, present(view.shading)
        self._footprints = present(view.atlas).footprints
        seen, base_map = view.viewport, view.scenery.base_map
        wide = max(seen.width, round(width / SHARPEST)) if width >= seen.width else width
        growth, self._ratio = wide / seen.width, width / wide
        self.viewport = replace(
            seen, scale=seen.scale * growth, width=wide, height=max(round(seen.height * growth), 1)
        )
        may_copy = with_base_map and base_map.store and not base_map.store.source.is_live_only
        self._store = base_map.store if may_copy else None
        self._warp = self._store and base_map.warp(self.viewport, wide * min(self._ratio, 2))
        self._layers, self._opacity = view.scenery.shelf.shown, base_map.opacity
        self._font, self._names = QFont(view.font()), view.session.editor.setup.names
        self._covered = view.covered(self.viewport)

    def make(self, progress: Progress) -> Made:
        store, warp, viewport = self._store, self._warp, self.viewport
        try:
            for _ in range(8):  # a missing tile asks for a coarser one
                if not (store and warp):
                    break
                for done, tile in enumerate(lacking := store.lacking(warp.tiles)):
                    progress.step("Loading the base map", done / len(lacking))
                    store.load(tile)
        except InputError as error:
            raise InputError(f"{error} Try later, or leave the base map out.") from error
        progress.step("Drawing the map")
        sheet = Sheet(self._footprints, viewport, self._ratio)
        ground = warp.ground(store, sheet.shape) if store and warp else None
        dress(sheet, self._layers, ground, self._opacity)
        sheet.shade(self._shading)
        places = sheet.label_places(self._shading, {})
        taken = clear_of(viewport, places, self._names, self._covered)
        names = Names(self._layers, viewport, self._ratio, self._font, taken)
        return Made(
            sheet, places, names, store.reader.credit if store and ground is not None else ""
        )

    def finish(self, made: Made) -> QImage:
        image = QImage(made.names.image.size(), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self._ratio)
        with QPainter(image) as painter:
            painter.setFont(self._font)
            made.sheet.draw(painter, self.viewport)
            painter.drawImage(0, 0, made.names.image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._view.annotate(painter, self.viewport, made.places, made.credit)
        return image
