"""What is asked about the files that are written: its title, paper, size or system."""

from PyQt5.QtCore import QLocale
from PyQt5.QtWidgets import QCheckBox, QLineEdit, QWidget

from districter.errors import InputError
from districter.export.options import ExportOptions
from districter.export.plans import USERS
from districter.gui.dialogs.base import Dialog
from districter.gui.exports import OUTPUT_CRS, OWN_CRS
from districter.gui.map.picture import MOST_PIXELS
from districter.gui.map.view import MapView
from districter.gui.panels.fields import spin
from districter.gui.session import Session
from districter.gui.theme import choose, combo, form, label
from districter.report.book.papers import PAPERS
from districter.writing.layers import LON_LAT, parse_crs

LETTER_LANDS = ("US", "CA", "MX", "PR", "PH")
NARROWEST, DPI = 320, 300
SYSTEMS = {"Automatic": "", "The input's": OWN_CRS, "Longitude and latitude": LON_LAT}
SYSTEM_INTRO = (
    "Automatic writes GeoJSON in longitude and latitude, and other layers in the input's system. "
    "You can also type a code, such as EPSG:2263."
)
LIVE_ONLY = "OpenStreetMap's terms allow its tiles on the screen only, so the picture has none."


class TitleDialog(Dialog):
    """Each plan keeps its own title, so that none is filed under another's."""

    def __init__(self, parent: QWidget, session: Session, heading: str, suffix: str) -> None:
        super().__init__(parent, heading, accept="Continue…")
        self._session, self._suffix, fields = session, suffix, form()
        self._titles = session.get("titles", dict[str, str]())
        self.title = QLineEdit(str(self._titles.get(session.editor.title, "")))
        self.title.setPlaceholderText("the plan's name, as it is to be printed")
        self.title.setMinimumWidth(380)
        self.paper = combo({name.title(): name for name in PAPERS})
        is_letter = QLocale().name() == "C" or QLocale().name().endswith(LETTER_LANDS)
        choose(self.paper, session.get("paper", "letter" if is_letter else "a4"))
        fields.addRow("Title", self.title)
        if suffix in USERS["paper"]:
            fields.addRow("Paper", self.paper)
        self.body.addLayout(fields)
        self.title.setFocus()

    def options(self) -> ExportOptions | None:
        """Asks, and remembers the answer."""
        if not self.ask():
            return None
        session, title = self._session, self.title.text().strip()
        paper = self.paper.currentData() if self._suffix in USERS["paper"] else None
        if title != self._titles.get(session.editor.title, ""):
            session.put("titles", self._titles | {session.editor.title: title})
            session.touched.emit()
        if paper:
            session.put("paper", paper)
        return ExportOptions(title=title or None, paper=paper)


class SystemDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Coordinate system of layers", SYSTEM_INTRO)
        self._session, chosen = session, session.get(OUTPUT_CRS, "")
        self.system, self.error = combo(dict(SYSTEMS), letters=40), label("", "error", True)
        self.system.setEditable(True)
        self.system.setCurrentText(next((k for k, v in SYSTEMS.items() if v == chosen), chosen))
        self.body.addWidget(self.system)
        self.body.addWidget(self.error)

    def accept(self) -> None:
        text = self.system.currentText().strip()
        try:
            if text and text not in SYSTEMS:
                parse_crs(text)
        except InputError:
            self.error.setText(f"'{text}' is no coordinate system; give a code such as EPSG:2263.")
            return
        self._session.put(OUTPUT_CRS, SYSTEMS.get(text, text))
        super().accept()


class ViewDialog(Dialog):
    def __init__(self, parent: QWidget, view: MapView) -> None:
        super().__init__(parent, "Export: This view", accept="Continue…")
        self._shape, store = view.height() / view.width(), view.scenery.base_map.store
        widest = int((MOST_PIXELS / self._shape) ** 0.5)
        self.pixels, self._size = spin(NARROWEST, widest, 3 * view.width()), label(role="muted")
        self.pixels.setSuffix(" pixels")
        self.pixels.setSingleStep(100)
        self.base_map = QCheckBox("With the base map and its credit")
        fields = form()
        fields.addRow("Width", self.pixels)
        fields.addRow("", self._size)
        if store and store.source.is_live_only:
            fields.addRow(label(LIVE_ONLY, wrap=True))
        elif store:
            self.base_map.setChecked(True)
            fields.addRow("", self.base_map)
        self.body.addLayout(fields)
        self.pixels.valueChanged.connect(self._show_size)
        self._show_size(self.pixels.value())

    def _show_size(self, width: int) -> None:
        height = round(width * self._shape)
        inches = f"{width / DPI:.1f} × {height / DPI:.1f} in"
        self._size.setText(f"About {width:,} × {height:,}: {inches} at {DPI} dpi")
