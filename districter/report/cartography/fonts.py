"""Type for any text: DejaVu Sans, which comes with matplotlib, and others for what it lacks."""

import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from districter.report.cartography.right_to_left import as_seen

FAMILY = "DejaVu Sans"
BUNDLED = Path(matplotlib.get_data_path(), "fonts", "ttf")
FACES = {"regular": "DejaVuSans", "bold": "DejaVuSans-Bold", "italic": "DejaVuSans-Oblique"}
# East Asian fonts that a PDF may name without embedding them, by the character set of each.
VIEWERS_FONTS = {
    "shift_jis": "HeiseiKakuGo-W5",
    "gbk": "STSong-Light",
    "euc_kr": "HYGothic-Medium",
}


def plain(text: str) -> str:
    """On one line, with accents joined to their letters and without control characters."""
    letters = (" " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in text)
    return unicodedata.normalize("NFC", "".join(letters))


@lru_cache(maxsize=50_000)
def runs(text: str, face: str) -> tuple[tuple[str, str], ...]:
    """The text from left to right, in pieces of one font: ReportLab's name for it, and letters."""
    if text.isascii() and text.isprintable():
        return ((_bundled(face).fontName, text),)
    pieces = groupby(as_seen(plain(text)), lambda letter: _font_for(letter, face))
    return tuple((font, "".join(letters)) for font, letters in pieces)


@lru_cache(maxsize=50_000)
def _unit_width(text: str, face: str) -> float:
    return sum(pdfmetrics.stringWidth(piece, font, 1) for font, piece in runs(text, face))


def width_of(text: str, size: float, face: str = "regular") -> float:
    return size * _unit_width(text, face)


def shortened(text: str, room: float, size: float, face: str = "regular") -> str:
    """With an ellipsis for what does not fit."""
    if width_of(text, size, face) <= room:
        return text
    text = text[: int(4 * room / size)]
    while text and width_of(f"{text}…", size, face) > room:
        text = text[:-1]
    return f"{text.rstrip()}…"


def families(text: str) -> list[str]:
    """The fonts that matplotlib needs for this text."""
    others = (_installed(letter) for letter in plain(text) if not is_bundled(letter))
    return list(dict.fromkeys([FAMILY, *(entry.name for entry in others if entry)]))


def is_bundled(letter: str, face: str = "regular") -> bool:
    return ord(letter) in _bundled(face).face.charToGlyph


@cache
def _bundled(face: str) -> TTFont:
    font = TTFont(f"Districter-{face}", BUNDLED / f"{FACES[face]}.ttf")
    pdfmetrics.registerFont(font)
    return font


@cache
def _font_for(letter: str, face: str) -> str:
    for one in (face, "regular"):
        if is_bundled(letter, one):
            return _bundled(one).fontName
    if (entry := _installed(letter)) and (name := _embedded(entry.fname)):
        return name
    for charset, name in VIEWERS_FONTS.items():
        if letter.encode(charset, "ignore"):
            if name not in pdfmetrics.getRegisteredFontNames():
                pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return _bundled(face).fontName  # shows as a box


@cache
def _installed(letter: str) -> font_manager.FontEntry | None:
    """A font of this computer that has the letter, if possible one that a PDF can embed."""
    having = [entry for entry, letters in _computers_fonts() if ord(letter) in letters]
    return next((entry for entry in having if _embedded(entry.fname)), next(iter(having), None))


@cache
def _computers_fonts() -> list[tuple[font_manager.FontEntry, set[int]]]:
    found = []
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.fname):
        upright = entry.style == "normal" and entry.weight in (400, "normal", "regular")
        # A last-resort font has a box for every letter.
        if upright and "lastresort" not in entry.name.lower().replace(" ", ""):
            try:
                found.append((entry, set(FT2Font(entry.fname).get_charmap())))
            except (OSError, RuntimeError):  # removed since matplotlib listed it
                continue
    return found


@cache
def _embedded(file: str) -> str | None:
    try:
        font = TTFont(f"Districter-{Path(file).name}", file)
    except TTFError:  # PostScript outlines, or a licence that forbids embedding
        return None
    pdfmetrics.registerFont(font)
    return font.fontName
