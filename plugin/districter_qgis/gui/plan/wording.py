"""A plan's state, and a pending change, in words."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping

from ...core.figures import cautions, counted, districts_named, in_words, number, people
from ...plans.editing import Edit
from ...plans.marks import HELD, PINNED
from ...plans.plan import Plan
from ...plans.tally import Balance

MOST_DISTRICTS = 3
CAUTION_LETTERS = 120


def headline(plan: Plan, balance: Balance, pieces: Mapping[str, int]) -> str:
    """There are no `pieces` while the engine has not yet seen the last edit."""
    count, gap = len(balance.rows), balance.range
    if not count:
        return "No block is in a district."
    relative = gap / balance.ideal if balance.ideal else 0
    share = f" ({relative:.2%})" if gap > 1 and relative >= 1e-4 else ""
    broken = [row.name for row in balance.rows if pieces.get(row.name, 1) > 1]
    whole = "contiguous " if pieces and not broken else ""
    lines = [f"{counted(count, f'{whole}district')}, range {people(gap)}{share}."]
    lines.append(f"Ideal\u00a0{number(balance.ideal)}.")
    if not balance.meets(plan.record.tolerance):
        lines.append("Not balanced.")
    if broken:
        lines.append(f"Not contiguous: {districts_named(broken)}.")
    if pieces and (found := cautions(plan.record.figures)):
        lines.append(textwrap.shorten(in_words(found), CAUTION_LETTERS, placeholder="…"))
    if balance.unassigned:
        outside = number(balance.unassigned_people)
        lines.append(f"Unassigned blocks: {balance.unassigned:,} (population {outside}).")
    now = plan.tally.district_of
    if unmet := sum(now[block] != name for block, name in plan.marked(PINNED).items()):
        lines.append(f"{counted(unmet, 'pin')} not met.")
    if held := len(plan.marked(HELD)):
        lines.append(f"{counted(held, 'block')} held.")
    if moved := plan.moved():
        lines.append(f"{people(plan.tally.people_in(moved))} moved.")
    return " ".join(lines)


def preview(plan: Plan, edit: Edit, before: Balance, after: Balance) -> str:
    """The people who would move, then the districts that would change most."""
    locked = f"; locks keep {edit.locked_out:,}" if edit.locked_out else ""
    if not edit.moving:
        count = len(next(iter(edit.values.values())))
        return f"{edit.step}: {counted(count, 'block')}, and none moves{locked}."
    moving = people(plan.tally.people_in(edit.moving))
    lines = [f"{moving} in {counted(len(edit.moving), 'block')} would move{locked}."]
    old, new = ({row.name: row.population for row in one.rows} for one in (before, after))
    gains = {name: new.get(name, 0) - old.get(name, 0) for name in {**old, **new}}
    names = sorted(filter(gains.get, gains), key=lambda name: (name != edit.to, gains[name]))
    percents = {row.name: f" (dev. {row.percent:+.2f}%)" for row in after.rows}
    for name in names[:MOST_DISTRICTS]:
        counts = f"{number(old.get(name, 0))} → {number(new.get(name, 0))}"
        lines.append(f"{name}: {counts}{percents.get(name, '')}")
    if names[MOST_DISTRICTS:]:
        lines[-1] += f" and {len(names) - MOST_DISTRICTS} more"
    return "\n".join(lines)
