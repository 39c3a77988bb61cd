"""What the options name, once it has been read: layers of groups, homes, a plan to nest within."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from districter.plan.measures.groupings import Grouping
    from districter.plan.measures.residents import Residents
    from districter.plan.plan import Plan


@dataclass(frozen=True, eq=False)
class Given:
    layers: Mapping[str, Grouping] = field(default_factory=dict)  # by their names in `keep_whole`
    homes: Mapping[str, Residents] = field(default_factory=dict)  # by their names in `apart`
    parent: Plan | None = None
    sources: tuple[Path, ...] = ()
