"""Sending the pages of a PDF to a printer."""

import re
import shutil
import threading
from contextlib import closing
from pathlib import Path

import pypdfium2
from PyQt5.QtCore import QPointF, QRectF, QSizeF, Qt
from PyQt5.QtGui import QImage, QPageSize, QPainter
from PyQt5.QtPrintSupport import QPrintDialog, QPrinter
from PyQt5.QtWidgets import QWidget

from districter.errors import InputError
from districter.progress import Progress
from districter.report.book.papers import INCH, SIZES
from districter.writing.safe_write import staged

DPI, MOST_PIXELS = 300, 40e6  # a poster gets fewer dots to the inch
_PDFIUM = threading.Lock()  # it serves one thread at a time, and a cancelled job may linger


def ask_printer(parent: QWidget, title: str, paper: str) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(re.sub(r"[/\\]", "-", title))  # "Print to file" makes a path of it
    printer.setPageSize(QPageSize(QSizeF(*SIZES[paper]), QPageSize.Unit.Point))
    dialog = QPrintDialog(printer, parent)
    dialog.setWindowTitle("Print the map book")
    accepted = dialog.exec()
    dialog.deleteLater()
    return printer if accepted else None


def print_pdf(path: Path, printer: QPrinter, progress: Progress) -> int:
    """Returns the number of pages. "Print to file" gets the PDF's own, with their text."""
    with _PDFIUM, closing(pypdfium2.PdfDocument(path)) as book:
        pages = list(range(len(book)))[max(printer.fromPage() - 1, 0) : printer.toPage() or None]
        if not pages:
            raise InputError(f"The map book has {len(book)} pages; choose some of those.")
        if not printer.outputFileName():
            paint_pages(book, pages, printer, progress)
            return len(pages)
        with staged(Path(printer.outputFileName()), progress) as temporary:
            if len(pages) == len(book):
                shutil.copyfile(path, temporary)
            else:
                with closing(pypdfium2.PdfDocument.new()) as part:
                    part.import_pages(book, pages)
                    part.save(temporary)
        return len(pages)


def paint_pages(
    book: pypdfium2.PdfDocument, pages: list[int], printer: QPrinter, progress: Progress
) -> None:
    """Each fills the sheet that the printer has, since the book brings its own margins."""
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        pages = pages[::-1]
    if not printer.supportsMultipleCopies():
        pages = pages * printer.copyCount()
    printer.setFullPage(True)
    painter = QPainter()
    if not painter.begin(printer):
        raise InputError("The printer does not take the job; check it, or export the map book.")
    try:
        for done, number in enumerate(pages):
            progress.step("Sending pages", done / len(pages))
            if done:
                printer.newPage()
            with closing(book[number]) as page:
                size, sheet = QSizeF(*page.get_size()), QRectF(painter.viewport())
                scale = min(DPI / INCH, (MOST_PIXELS / size.width() / size.height()) ** 0.5)
                dots = page.render(scale, rev_byteorder=True)
                shape = (dots.width, dots.height, dots.stride, QImage.Format.Format_RGB888)
                target = QRectF(
                    QPointF(), size.scaled(sheet.size(), Qt.AspectRatioMode.KeepAspectRatio)
                )
                target.moveCenter(sheet.center())
                painter.drawImage(target, QImage(bytes(dots.buffer), *shape).copy())
                dots.close()
    except BaseException:
        printer.abort()
        raise
    finally:
        painter.end()
