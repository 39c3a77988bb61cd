"""The tools above the map, and the choices that go with them."""

from PyQt5.QtCore import QSize, Qt
from PyQt5.QtWidgets import (
    QMenu,
    QSizePolicy,
    QSlider,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from districter.arrays import Ints
from districter.geo.columns.counts import numeric_columns
from districter.gui.commands import Commands
from districter.gui.icons import icon, swatch
from districter.gui.map.colouring import COLUMN, SHARE
from districter.gui.map.tools.catalogue import TOOLS
from districter.gui.map.tools.painting import BRUSH_SIZES, MODES
from districter.gui.map.view import MapView
from districter.gui.panels.fields import choices, fill
from districter.gui.panels.map_card import MapCard
from districter.gui.session import Session
from districter.gui.theme import choose, combo, label, tip
from districter.plan.measures.demographics import demographics

CORNER_BUTTONS = {"find": "find", "zoom_in": "plus", "zoom_out": "minus", "fit": "fit"}


class Toolbar(QToolBar):
    def __init__(self, session: Session, view: MapView, commands: Commands) -> None:
        super().__init__("Tools")
        self._session, self._view, self._commands = session, view, commands
        self.setMovable(False)
        self.setIconSize(QSize(20, 20))
        self.district = combo(hint="The district to paint (keys 1 to 9).", letters=5)
        self.mode = choices(MODES)
        self.mode.setMinimumContentsLength(7)
        self.mode.currentTextChanged.connect(view.set_mode)
        self.paint_by = combo(hint="What the tools take whole.", letters=9)
        self.colour_by = combo(hint="What the colours stand for.", letters=9)
        self.brush_size = QSlider(Qt.Orientation.Horizontal)
        self.brush_size.setRange(*BRUSH_SIZES)
        self.brush_size.setValue(view.brush_size)
        self.brush_size.setFixedWidth(80)
        self.brush_size.setToolTip(tip("The size of the brush and the eraser ([ and ])."))
        self.brush_size.valueChanged.connect(view.set_brush_size)
        self.district.activated.connect(session.choose_district)
        for setting, box in (("paint_by", self.paint_by), ("colour_by", self.colour_by)):
            box.activated.connect(lambda _, s=setting, b=box: session.put(s, b.currentData()))
        for box in (self.mode, self.district, self.paint_by, self.colour_by):
            box.activated.connect(lambda: view.setFocus())
        session.opened.connect(self._list_columns)
        session.edited.connect(self._list_districts)
        session.district_chosen.connect(lambda: self.district.setCurrentIndex(session.district))

    def arrange(self, export: QMenu, layers: QMenu) -> None:
        """Once the commands and their menus exist."""
        commands, gap = self._commands, QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addActions([commands["open"], commands["save"]])
        self._add_menu("Export", "export", export)
        for group in (("undo", "redo"), TOOLS):
            self.addSeparator()
            self.addActions(commands[name] for name in group)
        self.addSeparator()
        for text, widget in (
            ("", self.mode),
            ("", self.district),
            ("by", self.paint_by),
            ("Size", self.brush_size),
            ("", gap),
            ("Colour by", self.colour_by),
        ):
            if text:
                self.addWidget(label(text))
            self.addWidget(widget)
        self._add_menu("Layers", "layers", layers)
        self._add_zoom_buttons()

    def _add_zoom_buttons(self) -> None:
        """In the map's corner."""
        card = MapCard(self._view)
        column = QVBoxLayout(card)
        column.setContentsMargins(1, 1, 1, 1)
        column.setSpacing(0)
        for name, picture in CORNER_BUTTONS.items():
            column.addWidget(self._commands.tool_button(name, icon(picture)))
        card.move(10, 10)
        card.show()

    def _add_menu(self, text: str, picture: str, menu: QMenu) -> None:
        widget = QToolButton()
        widget.setText(text)
        widget.setIcon(icon(picture))
        widget.setIconSize(self.iconSize())
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        widget.setMenu(menu)
        self.addWidget(widget)

    def _list_columns(self) -> None:
        session = self._session
        if not session.is_open:
            return
        blocks = session.blocks
        levels = [(level.capitalize(), level) for level in session.project.levels[::-1]]
        others = session.project.groupings[len(levels) :]
        fill(self.paint_by, [("Block", ""), *levels, *((name, name) for name in others)])
        modes = [("District", ""), ("Deviation", "deviation")]
        modes += [("Density", "density")] if blocks.has_polygons else []
        modes += [(f"% {share.title}", SHARE + share.column) for share in demographics(blocks)]
        fill(self.colour_by, [*modes, *((name, COLUMN + name) for name in numeric_columns(blocks))])
        for setting, box, own in (
            ("paint_by", self.paint_by, 1 + len(levels)),
            ("colour_by", self.colour_by, len(modes)),
        ):
            if own < box.count():
                box.insertSeparator(own)
            box.setCurrentIndex(0)
            choose(box, session.get(setting, ""))

    def _list_districts(self, moved: Ints | None) -> None:
        if moved is None:
            setup = self._session.editor.setup
            self.district.clear()
            for name, colour in zip(setup.names, setup.colours, strict=True):
                self.district.addItem(swatch(colour), name)
            self.district.setCurrentIndex(self._session.district)
