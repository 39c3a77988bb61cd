"""Precincts, counties or any other groups of a plan's blocks, as the engine finds them."""

from __future__ import annotations

from collections.abc import Iterable

from ..core.request import Summary
from .marks import blocks_by_id
from .plan import Plan


class Groups:
    """They may overlap, and a block may be in none."""

    def __init__(self, plan: Plan, summary: Summary) -> None:
        block_of = blocks_by_id(plan.blocks, plan.record)
        self.members = {
            name: [block_of[one] for one in ids if one in block_of]
            for name, ids in summary["groups"].items()
        }
        self._names_of: dict[int, list[str]] = {}
        for name, blocks in self.members.items():
            for block in blocks:
                self._names_of.setdefault(block, []).append(name)

    def around(self, blocks: Iterable[int]) -> set[int]:
        """These blocks, and all that share a group with one of them."""
        found = set(blocks)
        names = {name for block in found for name in self._names_of.get(block, ())}
        return found.union(*(self.members[name] for name in names))
