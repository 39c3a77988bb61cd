"""What a section is made of."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

Columns = dict[str, list[str]]
NOTHING = "–"


@dataclass(frozen=True)
class Section:
    title: str
    findings: list[str]
    tables: list[Columns] = field(default_factory=list)
    explanation: str = ""  # for a reader who is new to the measure


def cells(values: Iterable[Any], spell: Callable[[Any], str]) -> list[str]:
    return [NOTHING if pd.isna(value) else spell(value) for value in values]


def counts(values: pd.Series) -> list[str]:
    """With decimals all the way down the column, or with none."""
    return cells(values, ("{:,}" if values.dtype.kind in "iu" else "{:,.2f}").format)
