"""The parts of the main window, as its commands see them."""

from PyQt5.QtWidgets import QMainWindow

from districter.gui.commands import Commands
from districter.gui.document import Document
from districter.gui.exporting import Exporter
from districter.gui.importing import Importer
from districter.gui.map.view import MapView
from districter.gui.memory import Memory
from districter.gui.opener import Opener
from districter.gui.panels.balance_panel import BalancePanel
from districter.gui.panels.draw_form import DrawForm
from districter.gui.panels.find_box import FindBox
from districter.gui.panels.sidebar import Sidebar
from districter.gui.panels.site_form import SiteForm
from districter.gui.panels.toolbar import Toolbar
from districter.gui.session import Session
from districter.gui.solving import Solving
from districter.gui.updating import Updater


class Workspace(QMainWindow):
    session: Session
    memory: Memory
    commands: Commands
    document: Document
    importer: Importer
    opener: Opener
    updater: Updater
    exporter: Exporter
    solving: Solving
    map: MapView
    finder: FindBox
    form: DrawForm
    sidebar: Sidebar
    balance: BalancePanel
    site_form: SiteForm
    toolbar: Toolbar
