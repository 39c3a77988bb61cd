"""The main window, which puts the parts together."""

from pathlib import Path

from PyQt5.QtCore import QByteArray, Qt, QTimer
from PyQt5.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PyQt5.QtWidgets import (
    QApplication,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from districter.arrays import Ints
from districter.errors import present
from districter.gui.commands import Commands
from districter.gui.dialogs.base import ask, inform, show_error
from districter.gui.dialogs.layers_dialog import add_layer
from districter.gui.document import Document
from districter.gui.exporting import Exporter
from districter.gui.icons import logo
from districter.gui.importing import Importer
from districter.gui.map.view import MapView
from districter.gui.memory import Memory
from districter.gui.menus.bar import add_commands, build_menus
from districter.gui.opener import Opener
from districter.gui.panels.balance_panel import BalancePanel
from districter.gui.panels.draw_form import DrawForm
from districter.gui.panels.find_box import FindBox
from districter.gui.panels.map_card import BaseMapOffer
from districter.gui.panels.sidebar import Sidebar
from districter.gui.panels.site_form import SiteForm
from districter.gui.panels.site_panel import SitePanel
from districter.gui.panels.start_page import StartPage
from districter.gui.panels.status_bar import StatusBar
from districter.gui.panels.toolbar import Toolbar
from districter.gui.session import Session
from districter.gui.solving import Solving
from districter.gui.theme import apply_theme
from districter.gui.updating import Updater
from districter.gui.workspace import Workspace
from districter.project.file import SUFFIX
from districter.reading.files.companions import main_file

FIRST_SIZE = (1366, 768)


class Window(Workspace):
    """`home` is the folder for its recent files and for copies of unsaved work."""

    def __init__(self, home: Path) -> None:
        if isinstance(application := QApplication.instance(), QApplication):
            apply_theme(application)
        super().__init__()
        self.session = session = Session(self)
        self.memory, self.commands = Memory(home), Commands(self)
        self.document = Document(self, session, self.memory, home)
        self.importer = Importer(self, session, self.memory)
        self.opener = Opener(self, session, self.document, self.memory, self.importer)
        self.map, self.form = MapView(session, self.memory.settings), DrawForm(session)
        self.solving = Solving(self, session, self.form)
        self.updater = Updater(self, session, self.memory, self.opener, self.importer)
        self.exporter = Exporter(self, session, self.document, self.memory, self.map)
        self.finder = FindBox(self.map)
        add_commands(self)
        self.offer = BaseMapOffer(self.map, self.commands["base_map"].trigger)
        self.start = StartPage(self.commands)
        self.sidebar = Sidebar(session, self.commands, self.form)
        self.balance = BalancePanel(session, self.commands)
        self.site_form = SiteForm(session, self.memory, self.commands)
        self.site_panel, self.modes = SitePanel(session, self.commands), QTabBar()
        self.toolbar, self.status = Toolbar(session, self.map, self.commands), StatusBar(session)
        self._lay_out()
        self._connect()
        self.map.use_tool("pan")
        self._show_project()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if event is None:
            return
        if not self.document.may_close():
            event.ignore()
            return
        self.memory.settings.put("geometry", self.saveGeometry())
        self.memory.settings.wait()
        self.document.forget()
        self.map.stop()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped(event) and not self.session.job:
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (paths := _dropped(event)):
            event.acceptProposedAction()
            # Later, since a dialog would hold up the program that the files came from.
            QTimer.singleShot(0, lambda: self._take(paths))

    def _take(self, paths: list[Path]) -> None:
        answer = "Open as blocks"
        if self.session.is_open and paths[0].suffix.lower() != SUFFIX:
            answers = ("Import as a plan", "Show as a reference layer", answer, "Cancel")
            answer = ask(self, f"What should be done with {paths[0].name}?", answers)
        if answer == "Import as a plan":
            self.importer.import_plan(str(paths[0]), self.session.editor.setup.tolerance)
        elif answer == "Show as a reference layer":
            for path in dict.fromkeys(map(main_file, paths)):
                add_layer(self, self.map.scenery.shelf, self.memory, path)
        elif answer != "Cancel":
            self.opener.open(paths)

    def _lay_out(self) -> None:
        submenus = build_menus(self)
        self.toolbar.arrange(submenus["EXPORT"], submenus["LAYERS"])
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._work, self._pages = QSplitter(), QStackedWidget()
        self._forms, self._results, left = QStackedWidget(), QStackedWidget(), QWidget()
        for title, form, result in (
            ("Districts", self.sidebar, self.balance),
            ("Sites", self.site_form, self.site_panel),
        ):
            self.modes.addTab(title)
            self._forms.addWidget(form)
            self._results.addWidget(result)
        self.modes.setDrawBase(False)
        self.site_form.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.commands["left_panel"].toggled.connect(left.setVisible)
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.modes)
        column.addWidget(self._forms)
        for widget in (left, self.map, self._results):
            self._work.addWidget(widget)
        self._work.setHandleWidth(1)
        self._work.setChildrenCollapsible(False)
        self._work.setStretchFactor(1, 1)
        letter = self.balance.fontMetrics().horizontalAdvance("0")
        self._work.setSizes([26 * letter, 400, 52 * letter])
        self._pages.addWidget(self.start)
        self._pages.addWidget(self._work)
        self.setCentralWidget(self._pages)
        self.setWindowIcon(logo())
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.memory.settings.get("geometry", QByteArray())):
            screen = present(self.screen())
            room = screen.availableGeometry()
            self.resize(min(FIRST_SIZE[0], room.width()), min(FIRST_SIZE[1], room.height()))

    def _connect(self) -> None:
        session = self.session
        session.failed.connect(lambda error: show_error(self, error))
        session.opened.connect(self._show_project)
        session.edited.connect(self._edited)
        session.setting_changed.connect(self._make_room)
        session.plans_changed.connect(self._make_room)
        session.busy_changed.connect(self.commands.refresh)
        # Else a panel that is disabled hands the focus, and the keys, to some text field.
        session.busy_changed.connect(lambda: self.map.setFocus() if session.is_open else None)
        session.scene_changed.connect(self.commands.refresh)
        session.mode_changed.connect(self._show_mode)
        session.busy_changed.connect(lambda: self.modes.setEnabled(not session.job))
        self.modes.currentChanged.connect(self._choose_mode)
        self.document.changed.connect(self._show_title)
        self.start.chosen.connect(self.opener.open)
        self.map.tool_changed.connect(lambda: self.status.set_hint(self.map.tool.hint))
        self.map.hovered.connect(self.status.position.setText)
        self.status.notes.clicked.connect(
            lambda: inform(self, "\n\n".join(session.blocks.warnings))
        )

    def _show_project(self) -> None:
        is_open = self.session.is_open
        self._pages.setCurrentWidget(self._work if is_open else self.start)
        self.toolbar.setVisible(is_open)
        (self.map if is_open else self.start.open_button).setFocus()
        self.commands.refresh()
        self._show_title()

    def _choose_mode(self, index: int) -> None:
        if bool(index) != self.session.shows_sites:
            self.session.show_sites(bool(index))

    def _show_mode(self) -> None:
        shows_sites, toolbar = self.session.shows_sites, self.toolbar
        for widget in (self.modes, self._forms, self._results):
            widget.setCurrentIndex(int(shows_sites))
        for field in (toolbar.mode, toolbar.district, toolbar.paint_by, toolbar.brush_size):
            field.setEnabled(not shows_sites)
        for form in (self.sidebar, self.site_form):  # the hidden one must not widen the panel
            is_shown, policy = form is self._forms.currentWidget(), QSizePolicy.Policy
            form.setSizePolicy(policy.Preferred if is_shown else policy.Ignored, policy.Preferred)
        if shows_sites:
            self.map.use_tool("pan")
        self._make_room()

    def _make_room(self, setting: str = "columns") -> None:
        """Widen the right panel for the table's columns, up to a third of the window."""
        left, middle, right = self._work.sizes()
        table = (self.site_panel if self.session.shows_sites else self.balance).table
        more = min(table.wanted_width + 20, self.width() // 3) - right
        if setting == "columns" and 0 < more < middle:
            self._work.setSizes([left, middle - more, right + more])

    def _show_title(self) -> None:
        name = self.document.name.replace("[*]", "")
        self.setWindowTitle(f"{name}[*] – Districter" if name else "Districter[*]")
        self.setWindowModified(self.document.is_modified)
        self.start.show_recent(self.memory.recent)

    def _edited(self, moved: Ints | None) -> None:
        if moved is not None and len(moved):
            return
        history = self.session.editor.history
        for name, steps in (("undo", history.done), ("redo", history.undone)):
            step = f" {steps[-1].title.lower()}" if steps else ""
            self.commands[name].setText(f"&{name.capitalize()}{step}")
        self.commands.refresh()


def _dropped(event: QDropEvent) -> list[Path]:
    data = event.mimeData()
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
