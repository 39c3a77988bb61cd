"""Cards that lie on the map, and the one that offers a base map."""

from collections.abc import Callable
from functools import partial

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QFrame, QGridLayout, QPushButton, QWidget

from districter.errors import present
from districter.gui.map.tiles.sources import SOURCES
from districter.gui.map.view import MapView
from districter.gui.theme import button, label

CORNER = (48, 10)  # beside the zoom buttons
OFFER = (
    "Show a base map under the districts? Its pictures come over the internet, from a server "
    "that learns which places you look at. Layers › Base map changes your choice."
)


class MapCard(QFrame):
    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self.setObjectName("card")
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.move(*CORNER)
        self.hide()

    def fit(self, width: int) -> None:
        view, layout = present(self.parentWidget()), present(self.layout())
        self.setFixedWidth(min(width, view.width() - sum(CORNER)))
        layout.activate()
        wrapped = layout.totalHeightForWidth(self.width())
        self.resize(self.width(), max(wrapped, layout.totalMinimumSize().height()))


class BaseMapOffer(MapCard):
    """Shown with the first blocks that have a place on Earth, until it is answered."""

    def __init__(self, view: MapView, other: Callable[[], None]) -> None:
        super().__init__(view)
        self._view, base_map = view, view.scenery.base_map
        grid = QGridLayout(self)
        grid.addWidget(label(OFFER, wrap=True), 0, 0, 1, 6)
        for place, kind in enumerate(("osm", "topo", "imagery")):
            pick = partial(base_map.pick, base_map.remembered(kind))
            grid.addWidget(_choice(SOURCES[kind].title, pick), 1, 2 * place, 1, 2)
        grid.addWidget(_choice("Another…", other), 2, 0, 1, 3)
        grid.addWidget(_choice("No base map", partial(base_map.pick, None)), 2, 3, 1, 3)
        view.sharpened.connect(self._offer)
        base_map.picked.connect(self._offer)

    def _offer(self) -> None:
        scenery = self._view.scenery
        is_placed = bool(scenery.globe and scenery.globe.is_known)
        self.setVisible(is_placed and not scenery.base_map.has_been_offered)
        if self.isVisible():
            self.fit(430)
            self.move(10, self._view.height() - self.height() - 56)  # above the scale bar


def _choice(text: str, run: Callable[[], None]) -> QPushButton:
    widget = button(text)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.clicked.connect(lambda: run())
    return widget
