"""The brush and the selection: what they do, to which district, and by what units."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from functools import partial

from qgis.PyQt.QtCore import QEvent, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QComboBox, QSpinBox, QWidget

from ...core.figures import counted
from ...core.style import UNASSIGNED_COLOUR, spare_colour
from ...engine.watcher import Problem
from ...plans.editing import ASSIGN, HOLD, PIN, RELEASE, Edit, edit_of
from ...plans.groups import Groups
from ...plans.plan import Plan
from ..session import Session
from ..widgets import button, list_of, narrow, page, side_by_side, swatch
from .brush import Brush
from .groups_list import FreshList, find_groups, groupings

MODES = {"Assign to": ASSIGN, "Pin to": PIN, "Hold": HOLD, "Release": RELEASE}
ABOUT_MODES = (
    "What you assign is held: Rebalance leaves it if it can.\nA pinned block must be in its "
    "district.\nHold keeps blocks where they are, and Release frees them of holds and pins."
)


class Tools(QWidget):
    pending_changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._plan: Plan | None = None
        self._groups: Groups | None = None
        self._touched: set[int] = set()
        self.brush = Brush(session.iface.mapCanvas())
        self.mode, self.target = list_of(MODES), narrow(QComboBox())
        self.mode.setToolTip(ABOUT_MODES)
        self.target.setToolTip("Or click its row, or right-click it on the map with the brush.")
        self.unit = FreshList("by block", self._units)
        self.unit.setToolTip("Take whole precincts, counties, or the groups of any field or layer.")
        self.radius = QSpinBox()
        self.radius.setRange(0, 200)
        self.radius.setSingleStep(4)
        self.radius.setSuffix(" px")
        self.radius.setToolTip("The brush's radius.")
        self.paint_button = button("Paint", self._toggle_brush, "Drag over the map. Esc cancels.")
        self.paint_button.setCheckable(True)
        self.select_button = button("Select", self._select, "Or use any of QGIS's selection tools.")
        self.assign_button = button(
            "Apply", session.guarded(self._apply_to_selection), "Do it to the selected blocks."
        )
        what = side_by_side(self.mode, self.target, self.unit)
        how = side_by_side(self.paint_button, self.radius, self.select_button, self.assign_button)
        page(self, what, how).setContentsMargins(0, 0, 0, 0)

        self._soon = QTimer(self)  # the pointer may move more often than the table can follow
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.pending_changed)
        self.mode.currentIndexChanged.connect(self._mode_changed)
        self.target.activated.connect(self._announce)
        self.unit.activated.connect(lambda _: session.guarded(self._find_units)())
        self.radius.valueChanged.connect(partial(setattr, self.brush, "radius"))
        self.radius.setValue(8)
        self.brush.touching.connect(self._touching)
        self.brush.painted.connect(lambda blocks: session.guarded(partial(self._apply, blocks))())
        self.assign_button.installEventFilter(self)
        self.brush.picked.connect(self._pick)
        self.brush.activated.connect(self._show_brush)
        self.brush.deactivated.connect(partial(self._show_brush, False))

    def use(self, plan: Plan | None) -> None:
        if self._plan is not None:
            self._plan.blocks.selectionChanged.disconnect(self._announce)
        self._plan, self._groups = plan, None
        self.unit.setCurrentIndex(0)
        self.brush.use(plan.blocks if plan else None)
        if plan is None:
            self._session.iface.mapCanvas().unsetMapTool(self.brush)
        else:
            plan.blocks.selectionChanged.connect(self._announce)

    def list_districts(self, names: list[str]) -> None:
        chosen = self.target.currentData()
        new = next(str(number) for number in itertools.count(1) if str(number) not in names)
        self.target.clear()
        for name, text in (*zip(names, names), (new, f"{new} (new)"), ("", "None")):
            self.target.addItem(swatch(self._colour(name)), text, name)
        self.target.setCurrentIndex(0 if chosen is None else max(self.target.findData(chosen), 0))

    def aim_at(self, name: str) -> None:
        self.target.setCurrentIndex(max(self.target.findData(name), 0))
        self._announce()

    @property
    def is_at_hand(self) -> bool:
        """Whether one click would make the pending change. A selection may be only a look."""
        return bool(self._touched) or self.assign_button.underMouse()

    def eventFilter(self, watched: QWidget, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.Leave):
            self._announce()
        return False

    def pending(self) -> Edit | None:
        """What the brush would do where it is, or else what Apply would do."""
        plan = self._plan
        blocks = self._touched or (plan.blocks.selectedFeatureIds() if plan else ())
        edit = self._edit_of(plan, blocks) if plan and blocks else None
        if edit and self._touched:
            colour = self._colour(edit.to or "")
            self.brush.show_pending(set(next(iter(edit.values.values()))), QColor(colour))
        return edit

    def _units(self) -> list[tuple[str, object]]:
        return [(f"by {text}", one) for text, one in groupings(self._session, self._plan)]

    def _colour(self, name: str) -> str:
        if not (name and self._plan):
            return UNASSIGNED_COLOUR
        colours = self._plan.record.colours
        return colours.get(name) or spare_colour(len(colours))

    def _edit_of(self, plan: Plan, blocks: Iterable[int]) -> Edit:
        chosen = self._groups.around(blocks) if self._groups else blocks
        return edit_of(plan, self.mode.currentData(), chosen, self.target.currentData() or None)

    def _apply(self, blocks: Iterable[int]) -> None:
        if self._plan is None:
            return
        self._session.iface.setActiveLayer(self._plan.blocks)  # Undo acts on the active layer
        edit = self._edit_of(self._plan, blocks)
        edit.apply(self._plan)
        if edit.locked_out:
            self._session.tell(f"Locked districts kept {counted(edit.locked_out, 'block')}.")

    def _apply_to_selection(self) -> None:
        if self._plan is None:
            return
        layer = self._plan.blocks
        if not layer.selectedFeatureCount():
            raise Problem(f"Nothing is selected in {layer.name()}; select some blocks in it.")
        self._apply(layer.selectedFeatureIds())
        layer.removeSelection()  # its highlight would hide the new colour

    def _find_units(self) -> None:
        """Until the engine has answered, the list says what the tools really take."""
        grouping, self._groups = self.unit.value, None
        self.unit.setCurrentIndex(0)
        self._announce()
        if self._plan and grouping is not None:
            find_groups(self._session, self._plan, grouping, partial(self._take_units, grouping))

    def _take_units(self, grouping: object, groups: Groups) -> None:
        if grouping in self.unit.values:
            self._groups = groups
            self.unit.setCurrentIndex(self.unit.values.index(grouping))
            self._announce()

    def _toggle_brush(self) -> None:
        iface = self._session.iface
        if self._plan and self.paint_button.isChecked():
            iface.setActiveLayer(self._plan.blocks)
            iface.mapCanvas().setMapTool(self.brush)
        else:
            iface.actionPan().trigger()

    def _show_brush(self, is_active: bool = True) -> None:
        self.paint_button.setChecked(is_active)
        self._announce()

    def _select(self) -> None:
        if self._plan:
            self._session.iface.setActiveLayer(self._plan.blocks)
            self._session.iface.actionSelectRectangle().trigger()

    def _pick(self, block: int) -> None:
        if self._plan and self.isEnabled():
            self.aim_at(self._plan.tally.district_of.get(block) or "")

    def _touching(self, blocks: set[int]) -> None:
        self._touched = blocks
        self._announce()

    def _mode_changed(self) -> None:
        self.target.setEnabled(self.mode.currentData() in (ASSIGN, PIN))
        self._announce()

    def _announce(self, *_: object) -> None:
        self._soon.start()
