"""A table's first column, laid over the table while that is scrolled sideways."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QAbstractItemView, QHeaderView, QScrollBar, QTableView

from districter.errors import present
from districter.gui.theme import LINE


class FrozenColumn(QTableView):
    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table
        self.setModel(table.model())
        self.setStyleSheet(f"QTableView {{ border: 0; border-right: 1px solid {LINE}; }}")
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAutoScroll(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        (across, down, _, rows), (_, own_down, _, own_rows) = _parts(table), _parts(self)
        own_rows.hide()
        own_rows.setDefaultSectionSize(rows.defaultSectionSize())
        across.valueChanged.connect(self.follow)
        down.valueChanged.connect(own_down.setValue)
        own_down.valueChanged.connect(down.setValue)
        self.clicked.connect(table.clicked)
        self.doubleClicked.connect(table.doubleClicked)
        self.hide()

    def follow(self) -> None:
        table, area = self._table, present(self._table.viewport())
        (across, down, header, _), (_, own_down, own_header, _) = _parts(table), _parts(self)
        self.setVisible(across.value() > 0)
        if across.value() > 0:
            edge, width = table.frameWidth(), table.columnWidth(0)
            own_header.setFixedHeight(header.height())
            self.setColumnWidth(0, width)
            self.setGeometry(edge, edge, width + 1, header.height() + area.height())
            own_down.setValue(down.value())


def _parts(view: QTableView) -> tuple[QScrollBar, QScrollBar, QHeaderView, QHeaderView]:
    across, down = view.horizontalScrollBar(), view.verticalScrollBar()
    header, rows = view.horizontalHeader(), view.verticalHeader()
    return present(across), present(down), present(header), present(rows)
