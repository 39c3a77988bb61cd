"""What the tools do to the blocks that they are given."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..core.geopackage import DISTRICT
from ..engine.watcher import Problem
from .marks import HELD, PINNED, blocks_by_id
from .plan import Names, Plan

ASSIGN, PIN, HOLD, RELEASE = "Assign", "Pin", "Hold", "Release"


@dataclass(frozen=True)
class Edit:
    """One undo step, which can be shown before it is made."""

    step: str
    values: Mapping[str, Names]  # by field
    moving: list[int] = field(default_factory=list)
    to: str | None = None
    locked_out: int = 0  # the blocks that stay in locked districts

    def apply(self, plan: Plan) -> None:
        plan.write(self.step, self.values)


def edit_of(plan: Plan, mode: str, chosen: Iterable[int], to: str | None) -> Edit:
    """What is assigned by hand is held, so that Rebalance leaves it."""
    now, locked = plan.tally.district_of, set(plan.locked())
    blocks = [block for block in chosen if block in now]
    if mode == HOLD:
        return Edit("Hold blocks", {HELD: {block: now[block] for block in blocks}})
    if mode == RELEASE:
        return Edit("Release blocks", {mark: dict.fromkeys(blocks) for mark in (HELD, PINNED)})
    if to in locked:
        raise Problem(f"District {to} is locked; untick its lock to add blocks to it.")
    if mode == PIN and to is None:
        raise Problem("Blocks are pinned to a district; choose one, or release them.")
    free = dict.fromkeys((block for block in blocks if now[block] not in locked), to)
    return Edit(
        f"{mode} to district {to}" if to else "Unassign blocks",
        {DISTRICT: free, HELD: free, **({PINNED: free} if mode == PIN else {})},
        [block for block in free if now[block] != to],
        to,
        len(blocks) - len(free),
    )


def release_holds(plan: Plan, district: str | None = None) -> Edit:
    """Of one district, or of all. Pins stay."""
    held = [block for block, name in plan.marked(HELD).items() if district in (None, name)]
    return Edit("Release held blocks", {HELD: dict.fromkeys(held)})


def adoption(plan: Plan, district_of: Mapping[str | None, str | None], step: str) -> Edit:
    """Takes over the engine's assignment. A held block that had to move is held no longer."""
    now, block_of = plan.tally.district_of, blocks_by_id(plan.blocks, plan.record)
    if len(block_of) != len(now) or block_of.keys() - district_of.keys():
        raise Problem(
            "Some blocks cannot be told from the others; "
            f"give each block its own value in {plan.record.id_field}."
        )
    after = {block: district_of[name] for name, block in block_of.items()}
    moves = {block: name for block, name in after.items() if name != now[block]}
    lost = [block for block, name in plan.marked(HELD).items() if after[block] != name]
    return Edit(step, {DISTRICT: moves, HELD: dict.fromkeys(lost)}, list(moves))
