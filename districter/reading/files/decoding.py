"""From bytes to text, whether or not the file says how."""

import codecs
import re
from contextlib import suppress

from districter.errors import InputError
from districter.geo.names import counted

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
WESTERN = "cp1252"
# What Windows saves outside the Latin alphabet.
OTHER_SCRIPTS = ["cp932", "gb18030", "cp949", "cp950", "euc_jp", "cp1251", "cp1253", "cp1256"]
STRAY = re.compile("[\udc80-\udcff]")
SAMPLE = 2**18


def decode(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    marked = _marked(data)
    if marked in (None, "utf-8") and not encoding and (text := _mostly_utf8(data, name, notes)):
        return text.lstrip("\ufeff")
    codec = marked or (encoding and known_encoding(encoding)) or guess_encoding(data, name, notes)
    try:
        return data.decode(codec).lstrip("\ufeff")
    except UnicodeError as error:
        raise InputError(
            f"{name} is not text in {codec}; save it as UTF-8, or give its --encoding."
        ) from error


def rough_text(head: bytes) -> str:
    """A file's opening, well enough to tell its format."""
    return head.decode(_marked(head) or "latin-1", "replace").lstrip("\ufeff")


def _marked(data: bytes) -> str | None:
    marked = next((codec for mark, codec in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if marked is None and head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def _mostly_utf8(data: bytes, name: str, notes: list[str]) -> str | None:
    """UTF-8, even if a few letters were pasted into it from a Western code page."""
    with suppress(UnicodeError):
        return data.decode("utf-8")
    text = data.decode("utf-8", "surrogateescape")
    strays = len(STRAY.findall(text))
    if len(re.findall("[\xa0-\ud7ff]", text)) < 3 * strays:
        return None
    notes.append(f"Read {counted(strays, 'stray byte')} in the UTF-8 of {name} as {WESTERN}.")
    return STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(WESTERN, "replace"), text)


def known_encoding(name: str) -> str:
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError) as error:
        raise InputError(
            f"'{name}' is not a known encoding; give one such as utf-8, cp1252 or shift_jis."
        ) from error


def guess_encoding(data: bytes, name: str, notes: list[str]) -> str:
    """UTF-8 if it is that. Anything else is a guess, of which the user is told."""
    if _decodes(data, "utf-8"):
        return "utf-8"
    words = re.findall(rb"[^\s,;\"]*[\x80-\xff][^\s,;\"]*", _around_first_accent(data))
    sample = b" ".join(dict.fromkeys(words))
    from charset_normalizer import from_bytes  # slow to import

    # A Latin word has an accent here and there; other scripts have hardly a byte below 128.
    is_latin = len(re.findall(rb"[\x80-\xff]", sample)) < len(sample.replace(b" ", b"")) / 2
    guesses = (
        [] if is_latin else [m.encoding for m in from_bytes(sample, cp_isolation=OTHER_SCRIPTS)]
    )
    codec = next(codec for codec in (*guesses, WESTERN, "latin-1") if _decodes(data, codec))
    example = max(sample.decode(codec, "replace").split()[:5] or [""], key=len)
    notes.append(
        f"{name} does not state its encoding and was read as {codec}; "
        f"if '{example[:30]}' looks wrong, give --encoding."
    )
    return codec


def _around_first_accent(data: bytes) -> bytes:
    accent = re.search(rb"[\x80-\xff]", data)
    start = max(accent.start() - 50, 0) if accent else 0
    # Whole words only, and none so long that searching it takes seconds.
    return re.sub(rb"\S{200,}", b"", data[start : start + SAMPLE])


def _decodes(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except UnicodeError:
        return False
    return True
