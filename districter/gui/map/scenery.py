"""What tells the user where they are: the base map, the reference layers and their names."""

from collections.abc import Callable, Sequence

from PyQt5.QtCore import QObject, QRectF, QTimer
from PyQt5.QtGui import QFont, QPainter

from districter.arrays import Ints
from districter.gui.jobs import Latest
from districter.gui.map.canvas import Canvas
from districter.gui.map.furniture import clear_of
from districter.gui.map.globe import Globe
from districter.gui.map.references.names import Names
from districter.gui.map.references.shelf import Layer, Shelf
from districter.gui.map.sheet import Sheet, draw_stretched
from districter.gui.map.tiles.base_map import BaseMap
from districter.gui.map.viewport import Viewport
from districter.gui.session import Session
from districter.gui.settings import Settings

REST = 100  # ms from the last change until names are placed: that work would hold up frames
REACH = 6  # pixels from the pointer to a line or a point that is named
MOST_AT = 3


class Scenery(QObject):
    """`covered` gives the boxes that lie on a view, which names keep out of."""

    def __init__(
        self,
        session: Session,
        settings: Settings,
        canvas: Canvas,
        covered: Callable[[Viewport], list[QRectF]],
    ) -> None:
        super().__init__(canvas)
        self._session, self._canvas, self._covered = session, canvas, covered
        self.globe: Globe | None = None
        self.base_map, self.shelf = BaseMap(settings, self), Shelf(session, self)
        self.names: Names | None = None
        self._namer, self._rest = Latest(self._take_names), QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self._place_names)
        session.opened.connect(self._start)
        self.base_map.changed.connect(canvas.sharpen)
        self.shelf.changed.connect(self._forget_names)
        self.shelf.changed.connect(canvas.sharpen)
        canvas.sharpened.connect(self._rename)
        for signal in (session.edited, session.setting_changed, session.sought):
            signal.connect(self._rename)

    @property
    def is_idle(self) -> bool:
        is_named = self._namer.is_idle and not self._rest.isActive()
        return is_named and self.shelf.is_idle and self.base_map.is_idle

    def stop(self) -> None:
        self._rest.stop()
        self._namer.drop(wait=True)
        self.base_map.stop()
        self.shelf.stop()

    def dresser(self, viewport: Viewport) -> Callable[[Sheet], None]:
        """For a view that is about to be made, on whichever thread."""
        self._rest.stop()
        layers, ground = self.shelf.shown, self.base_map.ground(viewport)
        opacity = self.base_map.opacity if ground else 100
        return lambda sheet: dress(sheet, layers, ground and ground(sheet.shape), opacity)

    def draw_names(self, painter: QPainter, viewport: Viewport) -> None:
        if self.names and 0.7 < viewport.scale / self.names.viewport.scale < 1.4:
            draw_stretched(painter, self.names.image, self.names.viewport, viewport)

    def features_at(self, x: float, y: float) -> list[str]:
        """A line for each layer that has something there."""
        lines, reach = [], REACH / self._canvas.viewport.scale
        for layer in self.shelf.shown:
            names = [name for some in layer.features[::-1] for name in some.names_at(x, y, reach)]
            lines += [f"{layer.reference.caption}: {', '.join(names[:MOST_AT])}"] * bool(names)
        return lines

    def _start(self) -> None:
        session = self._session
        self.globe = Globe(session.blocks.projection) if session.is_open else None
        self.base_map.start(self.globe)

    def _forget_names(self) -> None:
        self._namer.drop()
        self.names = None

    def _rename(self) -> None:
        if self.shelf.shown:
            self._rest.start(REST)

    def _place_names(self) -> None:
        canvas, layers = self._canvas, self.shelf.shown
        if layers and canvas.is_sharp:
            viewport, ratio, font = (
                canvas.viewport,
                canvas.devicePixelRatioF(),
                QFont(canvas.font()),
            )
            names = self._session.editor.setup.names
            taken = clear_of(viewport, canvas.label_places, names, self._covered(viewport))
            self._namer.request(lambda: Names(layers, viewport, ratio, font, taken))

    def _take_names(self, names: Names) -> None:
        self.names = names
        self._canvas.update()


def dress(sheet: Sheet, layers: Sequence[Layer], ground: Ints | None, opacity: int) -> None:
    if ground is not None:
        sheet.lay_on(ground, opacity)
    for layer in reversed(layers):
        for some in layer.features:
            some.ink(sheet, int(layer.colour[1:], 16))
