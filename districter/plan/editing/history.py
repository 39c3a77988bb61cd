"""What an edit changed, so that it can be undone."""

from dataclasses import dataclass, field
from functools import cached_property

from districter.arrays import Bools, Ints
from districter.geo.blocks import Blocks
from districter.plan.editing.pins import Pins, as_rows
from districter.plan.plan import Method

MOST_STEPS = 1000
# About 240 MB of steps; the oldest are forgotten first.
MOST_MOVES = 20_000_000


@dataclass(frozen=True, eq=False)
class Setup:
    """Everything about a plan under edit except its labels, holds and past moves."""

    blocks: Blocks  # with this plan's island links
    names: tuple[str, ...]
    colours: tuple[str, ...]
    locked: frozenset[int] = frozenset()
    tolerance: float | None = None
    seats: tuple[int, ...] | None = None
    method: Method | None = None
    warnings: tuple[str, ...] = ()
    pins: Pins = ()
    is_imported: bool = False  # and still as it came

    @cached_property
    def pin_rows(self) -> Ints:
        return as_rows(self.pins)

    @property
    def pinned(self) -> Ints:
        """The blocks that have a pin."""
        return self.pin_rows[:, 0]

    @property
    def pinned_to(self) -> Ints:
        return self.pin_rows[:, 1]


@dataclass(frozen=True, eq=False)
class State:
    """One side of a step."""

    labels: Ints  # of the step's blocks only
    held: Bools  # likewise
    came_from: Ints
    setup: Setup


@dataclass(frozen=True, eq=False)
class Step:
    title: str
    blocks: Ints
    before: State
    after: State


@dataclass
class History:
    done: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)

    def record(self, step: Step) -> None:
        self.done.append(step)
        self.undone.clear()
        del self.done[:-MOST_STEPS]
        while sum(len(step.blocks) for step in self.done) > MOST_MOVES:
            del self.done[0]
