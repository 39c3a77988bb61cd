"""The reading options' values, from any form in which the command line or Python gives them."""

import math
import os
import re
from collections.abc import Iterable
from typing import Any

from districter.declaring import texts
from districter.errors import InputError

WIDEST_SNAP = 1000


def as_given(value: object) -> str | None:
    return None if value is None else str(value)


def column_list(names: object) -> str | None:
    return ",".join(texts(names)) or None


def file_list(paths: object) -> tuple[str, ...]:
    return (str(paths),) if isinstance(paths, os.PathLike) else texts(paths)


def link_list(links: str | Iterable[object] | None) -> tuple[str, ...]:
    """Each as "A,B", from that or from a pair."""
    return (
        texts(links) if isinstance(links, str | None) else tuple(map(",".join, map(texts, links)))
    )


def gap_metres(value: Any) -> float | None:
    try:
        metres = float(str(value or 0).replace(",", ".").removesuffix("m"))
    except ValueError:
        metres = math.nan
    if not 0 <= metres <= WIDEST_SNAP:
        raise InputError(
            f"The gap cannot be '{value}'; give --snap up to {WIDEST_SNAP:,} metres, such as 0.5."
        )
    return metres or None


def code_list(codes: object) -> tuple[str, ...]:
    """A comma before a minus sign parts two codes, as in -999,-9999; any other may be a mark."""
    found = []
    for code in texts(codes):
        column, equals, values = code.rpartition("=")
        found += [column + equals + value for value in re.split(r",\s*(?=-\d)", values)]
    return tuple(found)
