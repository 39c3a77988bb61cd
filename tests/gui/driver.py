"""Works the window as a user does: every event goes in through the window system's own queue."""

import os
import time
from contextlib import contextmanager

import numpy as np
from PyQt5.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PyQt5.QtGui import (
    QColor,
    QDragEnterEvent,
    QDropEvent,
    QHelpEvent,
    QImage,
    QKeySequence,
    QTextDocument,
    QWheelEvent,
)
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QToolTip,
)

from districter.gui.dialogs.export_dialogs import TitleDialog

# Seconds: the first draw may have to compile the engine.
PATIENCE = float(os.environ.get("DISTRICTER_TEST_PATIENCE", 240))
PLAIN, LEFT = Qt.NoModifier, Qt.LeftButton


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        QApplication.processEvents()
        time.sleep(0.002)


def click(widget, at=None, held=PLAIN):
    assert widget.isVisible()
    assert widget.isEnabled()
    top = widget.window()
    at = widget.rect().center() if at is None else at
    QTest.mouseClick(top.windowHandle(), LEFT, held, widget.mapTo(top, at))


def press(dialog, text):
    (button,) = (b for b in dialog.findChildren(QAbstractButton) if b.text() == text)
    wait_until(button.isEnabled)
    click(button)


def type_into(field, text):
    field.setFocus()
    QTest.keyClick(field, Qt.Key_A, Qt.ControlModifier)
    QTest.keyClicks(field, text)


def choose(box, text):
    """From a drop-down list, by the arrow keys."""
    wanted = box.findText(text)
    assert wanted >= 0, text
    while box.currentIndex() != wanted:
        QTest.keyClick(box, Qt.Key_Down if box.currentIndex() < wanted else Qt.Key_Up)


def pressing(text, saying=""):
    def answer(dialog):
        assert not saying or saying in dialog.text()
        press(dialog, text)

    return answer


def naming(path):
    """Leaves the title and paper as they are, if they are asked for first."""

    def answer(dialog):
        if isinstance(dialog, TitleDialog):
            press(dialog, "Continue…")
            return answer
        assert isinstance(dialog, QFileDialog)
        line = dialog.findChild(QLineEdit, "fileNameEdit")
        line.setText(str(path))  # typing would open the list of completions over the dialog
        QTest.keyClick(line, Qt.Key_Return)
        return None

    return answer


class User:
    def __init__(self, window):
        self.window, self.session, self.map = window, window.session, window.map

    @property
    def editor(self):
        return self.session.editor

    @property
    def verdict(self):
        self.settle()
        return self.window.balance.verdict.headline.text()

    def settle(self):
        session = self.session
        QApplication.processEvents()
        wait_until(
            lambda: (
                not session.job
                and (not session.is_open or (self.map.is_sharp and session.is_diagnosed))
            )
        )
        QApplication.processEvents()

    def see(self):
        """The map, once its tiles, layers and names have all come."""
        self.settle()
        wait_until(lambda: self.map.scenery.is_idle and self.map.is_sharp)
        return self.map.grab().toImage()

    @contextmanager
    def answering(self, *answers):
        """Each answer is called with the next dialog that opens, and again if it returns itself."""
        waiting, failures, seen, timer = list(answers), [], [], QTimer()

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in seen or not waiting:
                return
            seen.append(dialog)
            answer = waiting.pop(0)

            def respond():  # from another timer, so that this one can find a dialog's dialog
                try:
                    if answer(dialog) is answer:
                        waiting.insert(0, answer)
                except BaseException as failure:
                    failures.append(failure)
                    waiting.clear()
                    dialog.reject()

            QTimer.singleShot(0, respond)

        timer.timeout.connect(look)
        timer.start(5)
        try:
            yield
            wait_until(lambda: not waiting)
            self.settle()
        finally:
            timer.stop()
        if failures:
            raise failures[0]

    def message(self):
        """The text of the message that is up, which is then dismissed."""
        wait_until(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox))
        box = QApplication.activeModalWidget()
        text = box.text()
        assert box.textFormat() == Qt.PlainText
        press(box, "OK" if any(b.text() == "OK" for b in box.buttons()) else "&OK")
        return text

    def key(self, keys):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)
        self.map.setFocus()
        QTest.keySequence(self.window.windowHandle(), QKeySequence(keys))

    def menu(self, command):
        """Click a command's entry in its menu."""
        action = self.window.commands[command]
        assert action.isEnabled()
        (menu,) = (w for w in action.associatedWidgets() if w.inherits("QMenu"))
        menu.popup(QPoint(0, 0))
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())

    def open(self, path):
        with self.answering(naming(path), *([] if path.suffix == ".districter" else [OPEN])):
            self.key("Ctrl+O")

    def drop(self, *paths):
        data, at = QMimeData(), QPoint(300, 300)
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(self.window, kind(at, Qt.CopyAction, data, LEFT, PLAIN))

    def draw(self, k):
        type_into(self.window.form.k, str(k))
        choose(self.window.form.lists["effort"], "fast")
        click(self.window.sidebar.draw_button)
        self.settle()

    def pixel(self, block):
        return self.map.viewport.pixel(*self.session.blocks.xy[block]).toPoint()

    def colour_at(self, block):
        """The commonest near its middle, since a held block has dots."""
        self.settle()
        image, middle = self.map.grab().toImage(), self.pixel(block)
        near = [image.pixel(middle + QPoint(x, y)) for x in range(5) for y in range(5)]
        return QColor(max(near, key=near.count)).name()

    def drag(self, *places, button=LEFT, held=PLAIN):
        """Through blocks or pixels."""
        handle = self.window.windowHandle()
        pixels = [place if isinstance(place, QPoint) else self.pixel(place) for place in places]
        first, *others = (self.map.mapTo(self.window, pixel) for pixel in pixels)
        QTest.mousePress(handle, button, held, first)
        for pixel in others:
            QTest.mouseMove(handle, pixel)
        QTest.mouseRelease(handle, button, held, [first, *others][-1])

    def wheel(self, at, notches):
        turn, where = QPoint(0, 120 * notches), (QPointF(at), QPointF(self.map.mapToGlobal(at)))
        event = QWheelEvent(*where, QPoint(), turn, Qt.NoButton, PLAIN, Qt.NoScrollPhase, False)
        QApplication.sendEvent(self.map, event)

    def tooltip(self, block):
        """As it reads on the screen."""
        at, page = self.pixel(block), QTextDocument()
        QApplication.sendEvent(self.map, QHelpEvent(QEvent.ToolTip, at, self.map.mapToGlobal(at)))
        page.setHtml(QToolTip.text())
        QToolTip.hideText()
        return page.toPlainText()

    def click_cell(self, row, column, table=None):
        table = self.window.balance.table if table is None else table
        click(table.viewport(), table.visualRect(table.index_of(row, column)).center())

    def double_click_cell(self, row, column):
        table = self.window.balance.table
        at = table.viewport().mapTo(
            self.window, table.visualRect(table.index_of(row, column)).center()
        )
        QTest.mouseDClick(self.window.windowHandle(), LEFT, PLAIN, at)

    def hover(self, place):
        at = place if isinstance(place, QPoint) else self.pixel(place)
        QTest.mouseMove(self.window.windowHandle(), self.map.mapTo(self.window, at))

    def set_tolerance(self, text):
        type_into(self.window.form.tolerance, text)
        QTest.keyClick(self.window.form.tolerance, Qt.Key_Return)

    def paint_columns(self, *widths, keep_held=False):
        """On the grid: the first so many columns in district 1, the next in 2, and so on."""
        self.key("R")
        for district, end in enumerate(np.cumsum(widths)):
            self.key(str(district + 1))
            south_west = self.pixel(end - widths[district]) + QPoint(-5, 5)
            self.drag(south_west, self.pixel(COLUMNS * (ROWS - 1) + end - 1) + QPoint(5, -5))
        if not keep_held:
            self.editor.held[:] = False
            self.session.edited.emit(None)
        self.settle()


def shown(table):
    """A table's text, by heading, in the order on the screen."""
    model = table.model()
    return {
        model.headerData(column, Qt.Horizontal): [
            model.index(row, column).data() for row in range(model.rowCount())
        ]
        for column in range(model.columnCount())
    }


def pixels_of(image):
    """By row and column: red, green and blue."""
    image = image.convertToFormat(QImage.Format_RGBX8888)
    values = np.frombuffer(image.bits().asstring(image.sizeInBytes()), np.uint8)
    return values.reshape(image.height(), image.width(), 4)[..., :3].astype(int)


OPEN = pressing("Open")
COLUMNS, ROWS = 10, 6
