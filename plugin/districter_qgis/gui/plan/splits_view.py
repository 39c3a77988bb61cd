"""The counties, precincts or other groups that a plan divides, with the people in each part."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QTreeWidgetItem, QWidget

from ...core.figures import counted, layer_name, number
from ...core.files import file_stem
from ...core.geopackage import DISTRICT
from ...plans.checker import Checker
from ...plans.groups import Groups
from ...plans.layer_rules import name_of
from ...plans.plan import Plan
from ...plans.requests import counted_groupings
from ..session import Session
from ..widgets import page, plain_label
from .finding import add_part, key_of, parts_list, show_blocks
from .groups_list import FreshList, find_groups, groupings

NOTHING = "No splits are counted yet. Choose counties, precincts or any other groups above."


class SplitsView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._plan: Plan | None = None
        self._shown: Any = None
        self._groups: dict[str, Groups] = {}
        self.counted = FreshList("Count the splits of…", self._entries)
        self.verdict, self.tree = plain_label(), parts_list("Group", "People")
        page(self, self.counted, self.verdict, self.tree)
        self.counted.activated.connect(self._toggle)
        self.tree.itemClicked.connect(partial(self._clicked, False))
        self.tree.itemDoubleClicked.connect(partial(self._clicked, True))

    def use(self, plan: Plan | None) -> None:
        self._plan, self._shown, self._groups = plan, None, {}
        self.tree.clear()
        self.verdict.clear()

    def refresh(self, checker: Checker) -> None:
        """The engine counts them, so they follow when the editing pauses."""
        checker.require_summary()
        self.tree.setEnabled(checker.is_current)
        self.verdict.setEnabled(checker.is_current)
        if checker.summary is None or checker.summary is self._shown:
            return
        self._shown, splits = checker.summary, checker.summary.get("splits", {})
        verdicts = (_verdict(layer_name(name), found) for name, found in splits.items())
        self.verdict.setText("\n".join(verdicts) or NOTHING)
        self.tree.clear()
        for name, found in splits.items():
            parts: dict[str, list[dict[str, Any]]] = {}
            for part in found["parts"]:
                parts.setdefault(part["group"], []).append(part)
            for group, own in parts.items():
                total = number(sum(part["population"] for part in own))
                item = add_part(self.tree, (f"{layer_name(name)} {group}", total), name, group)
                for part in own:
                    texts = f"in district {part[DISTRICT]}", number(part["population"])
                    add_part(item, texts, name, group, str(part[DISTRICT]))
        self.tree.expandAll()

    def _entries(self) -> list[tuple[str, Any]]:
        if self._plan is None:
            return []
        own, all_counted = self._plan.record.splits, counted_groupings(self._plan)
        others = [one for one in groupings(self._session, self._plan) if one[1] not in all_counted]
        return [*((f"Stop counting {name_of(one)}", one) for one in own), *others]

    def _toggle(self) -> None:
        plan, grouping = self._plan, self.counted.value
        self.counted.setCurrentIndex(0)
        if plan is None or grouping is None:
            return
        if grouping in plan.record.splits:
            _count(plan, [one for one in plan.record.splits if one != grouping])
            return

        def count(groups: Groups) -> None:  # only now, since a refusal would stop every check
            self._groups[_title(grouping)] = groups
            _count(plan, [*plan.record.splits, grouping])

        self._session.guarded(partial(find_groups, self._session, plan, grouping, count))()

    def _clicked(self, select: bool, item: QTreeWidgetItem, column: int) -> None:
        plan, (name, group, *district) = self._plan, key_of(item)
        if plan is None:
            return

        def show(groups: Groups) -> None:
            self._groups[name], now = groups, plan.tally.district_of
            blocks = [b for b in groups.members.get(group, []) if district in ([], [now.get(b)])]
            show_blocks(self._session.iface, plan, blocks, select)

        if name in self._groups:
            show(self._groups[name])
        elif not self._session.runner.busy:
            grouping = next((one for one in counted_groupings(plan) if _title(one) == name), name)
            self._session.guarded(partial(find_groups, self._session, plan, grouping, show))()


def _count(plan: Plan, splits: list[Any]) -> None:
    plan.record.splits = splits
    plan.store()
    plan.outdate()


def _title(grouping: Any) -> str:
    """What the engine calls it."""
    return grouping if isinstance(grouping, str) else f"{file_stem(name_of(grouping))}.gpkg"


def _verdict(name: str, found: dict[str, Any]) -> str:
    text = f"{name}: {found['split']:,} of {found['groups']:,} split"
    if not found["splits"]:
        return f"{text}."
    text += f", {counted(found['splits'], 'split')}"
    if found["fewest"]:
        return f"{text}, the fewest possible."
    return (
        f"{text}; at least {found['lower_bound']:,} needed." if found["lower_bound"] else f"{text}."
    )
