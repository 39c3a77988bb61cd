"""The project's rules for drawing, and how they and a plan's pins become the engine's options."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from districter.drawing.options import Options, parse_seats
from districter.errors import InputError
from districter.gui.session import Session
from districter.plan.editor import Editor
from districter.plan.pins import APART


@dataclass(frozen=True)
class Rules:
    keep_whole: tuple[str, ...] = ()
    seats: tuple[int, ...] = ()  # of a new plan; one under edit has its own
    from_plan: bool = False  # Draw starts from the plan on the map
    change: float = 0.0

    @staticmethod
    def of(session: Session) -> "Rules":
        saved = session.get("rules", dict[str, Any]())
        try:
            return Rules(
                tuple(session.kept_whole),
                parse_seats(saved["seats"]),
                bool(saved["from_plan"]),
                min(max(float(saved["change"]), 0.0), 1.0),
            )
        except (InputError, KeyError, TypeError, ValueError):
            return Rules()

    def store(self, session: Session) -> None:
        lists = {"keep_whole": list(self.keep_whole), "seats": list(self.seats)}
        session.put("rules", asdict(self) | lists)

    def for_new_plan(self, options: Options, editor: Editor) -> Options:
        """Its districts will be numbered, so a pin goes by its district's place in the table."""
        ruled = replace(options, k=len(self.seats) or options.k, seats=self.seats)
        return self._pinned(ruled, editor, [str(district + 1) for district in range(editor.k)])

    def for_revision(self, options: Options, editor: Editor, least_change: bool) -> Options:
        ruled = replace(options, k=editor.k, change=self.change if least_change else 0.0)
        return self._pinned(ruled, editor, list(editor.setup.names))

    def _pinned(self, options: Options, editor: Editor, names: list[str]) -> Options:
        ids, pins = editor.setup.blocks.ids, editor.setup.pins
        return replace(
            options,
            keep_whole=self.keep_whole,
            pins=tuple((ids[block], names[to]) for block, to in pins if to != APART),
            apart=tuple(ids[block] for block, to in pins if to == APART),
        )
