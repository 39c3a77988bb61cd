"""JSON with lists as long as a state. No other thread runs while Python encodes or decodes, so
those lists go a piece at a time."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

ITEMS, LETTERS = 20_000, 400_000  # in a piece
TRIES = 20
SPACE = re.compile(r"[ \t\n\r]*")
_decode = json.JSONDecoder().raw_decode


def encoded(value: object) -> Iterator[str]:
    """Compact JSON, in pieces. Arrays count as lists."""
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        yield "{"
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' * (place > 0)}{_whole(key)}:"
            yield from encoded(item)
        yield "}"
    elif isinstance(value, np.ndarray | list):
        step = 1 if len(value) and isinstance(value[0], dict) else ITEMS
        yield "["
        for at in range(0, len(value), step):
            yield "," * (at > 0)
            yield from encoded(value[at]) if step == 1 else [_whole(value[at : at + step])[1:-1]]
        yield "]"
    else:
        yield _whole(value)


def _whole(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda numpy: numpy.tolist())


def decoded(text: str) -> Any:
    """What `json.loads` gives, and a ValueError where it does."""
    value, end = _value(text, 0)
    if end < len(text):
        raise ValueError("more follows the value")
    return value


def _value(text: str, at: int) -> tuple[Any, int]:
    """The value that starts here, and the place of the next mark."""
    at = _mark(text, at)
    value, end = {"{": _object, "[": _list}.get(text[at : at + 1], _decode)(text, at)
    return value, _mark(text, end)


def _object(text: str, at: int) -> tuple[Any, int]:
    found: dict[str, Any] = {}
    if text.startswith("}", end := _mark(text, at + 1)):
        return found, end + 1
    while not found or text.startswith(",", at):
        key, at = _value(text, at + 1)
        if not (isinstance(key, str) and text.startswith(":", at)):
            raise ValueError("a key is missing")
        found[key], at = _value(text, at + 1)
    return found, _after(text, at, "}")


def _list(text: str, at: int) -> tuple[Any, int]:
    found: list[Any] = []
    if text.startswith("]", end := _mark(text, at + 1)):
        return found, end + 1
    while not found or text.startswith(",", at):
        items, at = _items(text, at + 1)
        found += items
    return found, _after(text, at, "]")


def _items(text: str, at: int) -> tuple[list[Any], int]:
    """One or more of a list's items, and the place of the comma or bracket after them."""
    item, end = _value(text, at)
    if isinstance(item, dict):  # it may hold long lists itself
        return [item], end
    cut = end + LETTERS
    for _ in range(TRIES):  # a comma may lie in a string, or in a pair
        if (cut := text.find(",", cut + 1)) < 0:
            break
        with suppress(ValueError):
            return _up_to(text, at, cut)
    return _up_to(text, at, len(text))


def _up_to(text: str, at: int, cut: int) -> tuple[list[Any], int]:
    items, length = _decode(f"[{text[at:cut]}]", 0)
    return items, at + length - 2


def _mark(text: str, at: int) -> int:
    space = SPACE.match(text, at)
    return space.end() if space else at


def _after(text: str, at: int, bracket: str) -> int:
    if not text.startswith(bracket, at):
        raise ValueError(f"{bracket} is missing")
    return at + 1
