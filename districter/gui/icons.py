"""Line icons on a grid of 24, drawn at any resolution."""

from functools import cache

from PyQt5.QtCore import QBuffer, QByteArray, QRectF, Qt
from PyQt5.QtGui import QColor, QIcon, QImage, QPainter, QPixmap
from PyQt5.QtSvg import QSvgRenderer

from districter.gui.theme import INK
from districter.plan.colours import PALETTE

PATHS = {
    "open": "M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7",
    "export": "M12 15V3M8 7l4-4 4 4M4 13v7h16v-7",
    "undo": "M8 5L3 10l5 5M3 10h12a5 5 0 010 10h-4",
    "redo": "M16 5l5 5-5 5M21 10H9a5 5 0 000 10h4",
    "pan": "M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3",
    "brush": "M20.5 3.5L10 12l2.5 2.5zM10 12.5c-5-1-3 6-7 7 5 2 10-.5 9-5",
    "rectangle": "M4 8V5h3M10.5 5h3M17 5h3v3M20 11v2M20 16v3h-3M13.5 19h-3M7 19H4v-3M4 13v-2",
    "lasso": "M7 15C0 11 5 4 13 4s11 8 2 11c-2 .7-4 .8-6 .4M7 13.5a2 2 0 10.1 0M7 17.5q1 3-2 4",
    "eraser": "M9 20l-6-6L13 4l8 8-8 8zM8 9l8 8M13 20h8",
    "pick": "M12 6l6 6M14 8l4-4a2 2 0 013 3l-4 4M13.5 7.5L5 16l-1.5 4.5L8 19l8.5-8.5",
    "link": "M6 15a3 3 0 10.1 0M18 3a3 3 0 10.1 0M8.5 15.5l2-2M13.5 10.5l2-2",
    "pin": "M12 21C7 15 5.5 12.5 5.5 9.5a6.5 6.5 0 0113 0c0 3-1.5 5.5-6.5 11.5z"
    "M12 7.5a2 2 0 10.1 0",
    "warning": "M12 3.5L22 20H2zM12 10v4.5M12 17.2v.1",
    "information": "M12 2.5a9.5 9.5 0 10.1 0M12 11v6M12 7.4v.1",
    "question": "M12 2.5a9.5 9.5 0 10.1 0M9 9.5c0-3.5 6-3.5 6 0 0 2-3 2-3 4.2M12 17v.1",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "find": "M10.5 4a6.5 6.5 0 10.1 0M15.3 15.3L20.5 20.5",
    "folded": "M8 4l8 8-8 8",
    "unfolded": "M4 8l8 8 8-8",
    "plus": "M12 5v14M5 12h14",
    "minus": "M5 12h14",
    "copy": "M9 9h11v11H9zM5 15H4V4h11v1",
    "delete": "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
    "layers": "M12 4l9 5-9 5-9-5zM3 14.5l9 5 9-5",
    "locked": "M5 11h14v9H5zM8 11V8a4 4 0 018 0v3M12 14.5v2",
    "unlocked": "M5 11h14v9H5zM8 11V7a4 4 0 017.7-1.5",
}
LOGO = (
    "M2 6a4 4 0 014-4h8l-2 9-10 2z",
    "M14 2h4a4 4 0 014 4v8l-10-3z",
    "M22 14v4a4 4 0 01-4 4h-8l2-11z",
    "M10 22H6a4 4 0 01-4-4v-5l10-2z",
)


@cache
def icon(name: str, colour: str = INK) -> QIcon:
    return _rendered(f'<path d="{PATHS[name]}" fill="none" stroke="{colour}" stroke-width="1.7"/>')


@cache
def logo() -> QIcon:
    return _rendered(_logo(), (32, 64, 192))


def logo_png(size: int) -> bytes:
    """Unlike an icon, this needs no display."""
    image, file = QImage(size, size, QImage.Format.Format_ARGB32), QBuffer()
    _paint(_logo(), image)
    image.save(file, "PNG")
    return file.data().data()


@cache
def swatch(colour: str) -> QIcon:
    edge = QColor(colour).darker(150).name()
    shape = f'x="3" y="3" width="18" height="18" rx="4" fill="{colour}" stroke="{edge}"'
    return _rendered(f"<rect {shape}/>")


def _logo() -> str:
    pieces = (f'<path d="{d}" fill="{fill}"/>' for d, fill in zip(LOGO, PALETTE, strict=False))
    return f'<g stroke="{INK}" stroke-width="0.9">{"".join(pieces)}</g>'


def _rendered(body: str, sizes: tuple[int, ...] = (16, 20, 32, 40, 64)) -> QIcon:
    result = QIcon()
    for size in sizes:
        _paint(body, pixmap := QPixmap(size, size))
        result.addPixmap(pixmap)
        result.addPixmap(pixmap, QIcon.Mode.Selected)  # else Qt tints it in a selected row
    return result


def _paint(body: str, canvas: QPixmap | QImage) -> None:
    style = 'stroke-linecap="round" stroke-linejoin="round"'
    svg = f'<svg viewBox="0 0 24 24"><g {style}>{body}</g></svg>'
    canvas.fill(Qt.GlobalColor.transparent)
    with QPainter(canvas) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter, QRectF(canvas.rect()))
