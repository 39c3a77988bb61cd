"""A plan under edit: strokes, holds, pins, names, locks and links, each of which can be undone."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from districter.arrays import Bools, Floats, Ints, distinct
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.colours import district_colours, mended_colours, next_colour
from districter.plan.editing.history import History, Setup, State, Step
from districter.plan.editing.pins import Pins, with_pins, without_district
from districter.plan.editing.tally import Tally, edges_from
from districter.plan.measures.certificate import Certificate
from districter.plan.plan import UNASSIGNED, Plan, numbered

NO_BLOCKS = np.empty(0, np.int32)
LONGEST_NAME = 60

# Hears which blocks moved, or None when anything may have changed.
Observer = Callable[["Editor", Ints | None], None]


class Editor:
    """A stroke is any number of calls to `paint`, `hold` or `pin`, then `end_stroke`.

    All else is a step a call. What is painted is held: the solver leaves it where it is.
    """

    def __init__(
        self,
        title: str,
        plan: Plan,
        locked: Collection[int] = (),
        colours: Collection[str] = (),
        pins: Pins = (),
        is_imported: bool = False,
    ) -> None:
        self.title = title
        self.setup = _setup_of(
            plan, tuple(colours or district_colours(plan)), frozenset(locked), pins
        )
        self.setup = replace(self.setup, is_imported=is_imported)
        self.tally = Tally(plan.blocks, plan.labels, plan.k)
        self.held = _held_in(plan)
        self.came_from = _no_moves(plan) if plan.came_from is None else plan.came_from.copy()
        self._population = float(plan.blocks.population.sum())
        self.history = History()
        self.observers: list[Observer] = []
        self._certified: tuple[Plan, Certificate] | None = None
        # Hears that an imported plan is about to change for the first time.
        self.before_revision: Callable[[Editor], None] = lambda _: None
        self._stroke: list[tuple[Ints, Ints, Bools, Ints]] = []  # blocks, and how they were
        self._before_stroke = self.setup

    @staticmethod
    def blank(title: str, blocks: Blocks, k: int, **more: Any) -> Editor:
        labels = np.full(len(blocks), UNASSIGNED, np.int32)
        return Editor(title, Plan(blocks, labels, numbered(k), **more))

    def copy(self, title: str) -> Editor:
        return Editor(title, self.plan, self.setup.locked, self.setup.colours, self.setup.pins)

    @property
    def plan(self) -> Plan:
        """The plan as it stands, which later edits do not change."""
        now = self.setup
        terms = (now.tolerance, now.seats, now.method, now.warnings)
        plan = Plan(now.blocks, self.labels.copy(), now.names, *terms, colours=now.colours)
        return replace(plan, held=self.held.copy(), came_from=self.came_from.copy())

    @property
    def pinned_plan(self) -> Plan:
        """The pins as a plan, in which every other block is unassigned."""
        labels = np.full(len(self.labels), UNASSIGNED, np.int32)
        labels[self.setup.pinned] = self.setup.pinned_to  # APART is UNASSIGNED too
        return Plan(self.setup.blocks, labels, self.setup.names)

    @property
    def labels(self) -> Ints:
        return self.tally.labels

    @property
    def k(self) -> int:
        return len(self.setup.names)

    @property
    def is_blank(self) -> bool:
        return self.tally.unassigned_blocks == len(self.labels)

    @property
    def is_untouched(self) -> bool:
        """Whether it holds nothing that anybody has done."""
        now, history = self.setup, self.history
        is_plain = now.names == numbered(self.k) and not (now.pins or now.locked)
        return self.is_blank and is_plain and not (history.done or history.undone)

    @property
    def seat_counts(self) -> Floats:
        return np.array(self.setup.seats or [1] * self.k, float)

    @property
    def ideal(self) -> float:
        return self._population / float(self.seat_counts.sum())

    @property
    def deviation(self) -> Floats:
        """How far each district is from the ideal, in people per seat."""
        return self.tally.population / self.seat_counts - self.ideal

    @property
    def certificate(self) -> Certificate | None:
        """The proof for this very plan, if there is one. Undoing an edit brings it back."""
        if not self._certified:
            return None
        (plan, certificate), now = self._certified, self.setup
        is_same = (plan.k, plan.tolerance, plan.seats) == (self.k, now.tolerance, now.seats)
        return certificate if is_same and np.array_equal(plan.labels, self.labels) else None

    def keep_certificate(self, plan: Plan, certificate: Certificate) -> None:
        self._certified = (plan, certificate)

    def movable(self, blocks: Ints, district: int) -> Bools:
        """Which of these blocks no lock keeps from the district."""
        locked = self.setup.locked
        return ~np.isin(self.labels[blocks], list(locked)) & (district not in locked)

    def paint(self, blocks: Ints, district: int) -> int:
        """Put blocks in a district and hold them, or in none. Returns how many a lock kept out."""
        blocks = distinct(blocks).astype(np.int32)
        free, moves = self.movable(blocks, district), self.labels[blocks] != district
        if (free & moves).any():
            self._leave_imported()
        holds = district != UNASSIGNED
        if len(changing := blocks[free & (moves | (self.held[blocks] != holds))]):
            self._note(changing)
            self.held[changing], self.came_from[changing] = holds, UNASSIGNED
            self.tally.move(changing, np.full(len(changing), district, np.int32))
            self._tell(changing)
        return int((moves & ~free).sum())

    def hold(self, blocks: Ints, held: bool = True) -> None:
        """Hold blocks where they are, or release them."""
        blocks = distinct(blocks).astype(np.int32)
        if len(changing := blocks[(self.held[blocks] != held) & (self.labels[blocks] >= 0)]):
            self._note(changing)
            self.held[changing] = held
            self._tell(changing)

    def pin(self, blocks: Ints, to: int | None) -> None:
        """Pin blocks to a district or APART, or with None remove their pins."""
        blocks, now = distinct(blocks).astype(np.int32), self.setup
        if (pins := with_pins(now.pins, now.pin_rows, blocks, to)) is not now.pins:
            self._note(blocks)
            self.setup = replace(self.setup, pins=pins)
            self._tell(blocks)

    def end_stroke(self, title: str = "Paint") -> None:
        if not self._stroke:
            return
        touched, *had = (np.concatenate(part) for part in zip(*self._stroke, strict=True))
        self._stroke = []
        blocks, first = np.unique(touched, return_index=True)
        before = State(had[0][first], had[1][first], had[2][first], self._before_stroke)
        if len(moved := blocks[before.labels != self.labels[blocks]]):
            colours = self._first_colours(moved)
            self.setup = replace(
                self.setup, method=None, warnings=(), colours=colours, is_imported=False
            )
        self.history.record(Step(title, blocks, before, self._state(blocks)))
        is_alike = (self.setup.colours, self.setup.pins) == (
            before.setup.colours,
            before.setup.pins,
        )
        self._tell(NO_BLOCKS if is_alike else None)

    def revise(self, title: str, plan: Plan, is_least_change: bool = False) -> None:
        """Take a solver's revision of this plan. Colours, locks, pins and unmoved holds stay.

        The moves of a least change are remembered, so that a later one can take them back.
        """
        colours = mended_colours(plan, self.setup.colours, range(plan.k))
        setup = _setup_of(plan, tuple(colours), self.setup.locked, self.setup.pins)
        home = np.where(self.came_from == UNASSIGNED, self.labels, self.came_from)
        came_from = np.where(is_least_change & (home != plan.labels), home, UNASSIGNED)
        held = _held_in(plan) & (plan.labels == self.labels)
        self._commit(title, setup, plan.labels, held, came_from)

    def start_over(self, title: str, plan: Plan, pins: Pins = ()) -> None:
        """Take another plan altogether."""
        setup = _setup_of(plan, tuple(district_colours(plan)), frozenset(), pins)
        self.end_stroke()
        setup = replace(setup, is_imported=bool(plan.origin))
        self._record(title, State(plan.labels, _held_in(plan), _no_moves(plan), setup))
        if plan.origin:  # nothing came before it
            self.history.done.clear()
            self._tell(NO_BLOCKS)

    def renumber(self, title: str, order: Sequence[int], names: Sequence[str]) -> None:
        """District `order[d]` becomes district d, called `names[d]`, with all that it has."""
        now, number = self.setup, np.append(np.argsort(order), UNASSIGNED).astype(np.int32)
        setup = replace(
            now,
            names=tuple(names),
            colours=tuple(now.colours[old] for old in order),
            seats=now.seats and tuple(now.seats[old] for old in order),
            locked=frozenset(number[list(now.locked)].tolist()),
            pins=tuple((block, int(number[to])) for block, to in now.pins),  # APART stays −1
        )
        if list(order) != sorted(order) or setup.names != now.names:
            self._commit(title, setup, number[self.labels], came_from=number[self.came_from])

    def set_colour(self, district: int, colour: str) -> None:
        colours = list(self.setup.colours)
        if colour.lower() != colours[district].lower():
            colours[district] = colour
            self._change("Change colour", colours=tuple(colours))

    def set_pins(self, pins: Pins) -> None:
        if pins != self.setup.pins:
            self._change("Change pins", pins=pins)

    def recolour(self) -> None:
        """Give another colour to each district that has come to touch one of its own."""
        colours = tuple(mended_colours(self.plan, self.setup.colours, range(self.k)[::-1]))
        if colours != self.setup.colours:
            self._change("Recolour", colours=colours)

    def rename(self, district: int, name: str) -> None:
        name, names = " ".join(name.split()), list(self.setup.names)
        if name == names[district]:
            return
        if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise InputError(f"A district needs a name of 1 to {LONGEST_NAME} characters.")
        if name in names:
            raise InputError(f"Another district is called {name}; give each its own name.")
        names[district] = name
        self._change("Rename", names=tuple(names))

    def lock(self, districts: Collection[int], locked: bool = True) -> None:
        now = self.setup.locked
        wanted = now.union(districts) if locked else now.difference(districts)
        if wanted != now:
            self._change("Lock" if locked else "Unlock", locked=wanted)

    def set_tolerance(self, tolerance: float | None) -> None:
        if tolerance != self.setup.tolerance:
            self._change("Change tolerance", tolerance=tolerance)

    def set_seats(self, district: int, seats: int) -> None:
        counts = list(self.setup.seats or [1] * self.k)
        if seats < 1:
            raise InputError(f"A district cannot have {seats} seats; give it 1 or more.")
        if seats != counts[district]:
            counts[district] = seats
            self._change("Change seats", seats=_unless_single(counts), method=None)

    def add_district(self) -> None:
        now = self.setup
        name = next(name for name in numbered(self.k + 1)[::-1] if name not in now.names)
        self._change(
            "Add district",
            names=(*now.names, name),
            colours=(*now.colours, next_colour(now.colours)),
            seats=now.seats and (*now.seats, 1),
            method=None,
        )

    def remove_district(self, district: int) -> None:
        """Its blocks become unassigned."""
        now = self.setup
        if self.k == 1:
            raise InputError("A plan needs one district; add another before you remove this one.")
        if district in now.locked:
            raise InputError(f"District {now.names[district]} is locked; unlock it first.")
        kept = [other for other in range(self.k) if other != district]
        setup = replace(
            now,
            names=tuple(now.names[other] for other in kept),
            colours=tuple(now.colours[other] for other in kept),
            seats=now.seats and _unless_single([now.seats[other] for other in kept]),
            pins=without_district(now.pins, district),
            locked=frozenset(other - (other > district) for other in now.locked),
            method=None,
        )
        labels = self.labels - (self.labels > district)
        labels[self.labels == district] = UNASSIGNED
        self._commit("Remove district", setup, labels, came_from=np.full_like(labels, UNASSIGNED))

    def add_link(self, one: int, other: int) -> None:
        """Let two blocks that do not touch count as neighbours."""
        blocks = self.setup.blocks
        if one == other or other in edges_from(blocks.neighbours, np.array([one]))[1]:
            raise InputError("These blocks touch already; link two that do not.")
        if (np.sort(blocks.links, axis=1) == sorted((one, other))).all(axis=1).any():
            raise InputError("These blocks are linked already; click a link to remove it.")
        links = np.vstack([blocks.links, [one, other]]).astype(np.int32)
        self._change("Add link", blocks=replace(blocks, links=links), method=None)

    def remove_link(self, index: int) -> None:
        links = np.delete(self.setup.blocks.links, index, axis=0)
        self._change("Remove link", blocks=replace(self.setup.blocks, links=links), method=None)

    def undo(self) -> None:
        self.end_stroke()
        if self.history.done:
            step = self.history.done.pop()
            self.history.undone.append(step)
            self._enter(step.blocks, step.before)

    def redo(self) -> None:
        self.end_stroke()
        if self.history.undone:
            step = self.history.undone.pop()
            self.history.done.append(step)
            self._enter(step.blocks, step.after)

    def _change(self, title: str, **changes: Any) -> None:
        self.end_stroke()
        self._commit(title, replace(self.setup, **changes), self.labels)

    def _commit(
        self,
        title: str,
        setup: Setup,
        labels: Ints,
        held: Bools | None = None,
        came_from: Ints | None = None,
    ) -> None:
        self.end_stroke()
        now = self.setup
        if (setup.names, setup.seats) != (now.names, now.seats) or (labels != self.labels).any():
            self._leave_imported()
            setup = replace(setup, is_imported=False)
        held = (self.held if held is None else held) & (labels >= 0)
        self._record(
            title, State(labels, held, self.came_from if came_from is None else came_from, setup)
        )

    def _record(self, title: str, whole: State) -> None:
        differs = (whole.labels != self.labels) | (whole.held != self.held)
        blocks = np.flatnonzero(differs | (whole.came_from != self.came_from)).astype(np.int32)
        labels, came_from = (
            one[blocks].astype(np.int32) for one in (whole.labels, whole.came_from)
        )
        after = State(labels, whole.held[blocks], came_from, whole.setup)
        self.history.record(Step(title, blocks, self._state(blocks), after))
        self._enter(blocks, after)

    def _state(self, blocks: Ints) -> State:
        return State(self.labels[blocks], self.held[blocks], self.came_from[blocks], self.setup)

    def _note(self, blocks: Ints) -> None:
        """Remember how these blocks were, before the stroke changes them."""
        if not self._stroke:
            self._before_stroke = self.setup
        self._stroke.append(
            (blocks, self.labels[blocks], self.held[blocks], self.came_from[blocks])
        )

    def _leave_imported(self) -> None:
        is_unmoved = all((self.labels[blocks] == had).all() for blocks, had, *_ in self._stroke)
        if self.setup.is_imported and is_unmoved:
            self.before_revision(self)

    def _enter(self, blocks: Ints, state: State) -> None:
        self.setup = state.setup
        self.held[blocks], self.came_from[blocks] = state.held, state.came_from
        if self.k == self.tally.k:
            self.tally.move(blocks, state.labels)
        else:
            labels = self.labels.copy()
            labels[blocks] = state.labels
            self.tally = Tally(self.setup.blocks, labels, self.k)
        self._tell(None)

    def _first_colours(self, moved: Ints) -> tuple[str, ...]:
        """Colours stay put, but a district new to the map gives way to its neighbours."""
        gained = np.bincount(self.labels[moved] + 1, minlength=self.k + 1)[1:]
        new = np.flatnonzero((gained > 0) & (gained == self.tally.blocks)).tolist()
        colours = self.setup.colours
        if not any(colours.count(colours[district]) > 1 for district in new):
            return colours
        return tuple(mended_colours(self.plan, colours, new))

    def _tell(self, moved: Ints | None) -> None:
        for observer in self.observers:
            observer(self, moved)


def _setup_of(plan: Plan, colours: tuple[str, ...], locked: frozenset[int], pins: Pins) -> Setup:
    kept = (plan.tolerance, plan.seats, plan.method, plan.warnings)
    return Setup(plan.blocks, plan.names, colours, locked, *kept, pins)


def _no_moves(plan: Plan) -> Ints:
    return np.full(len(plan.labels), UNASSIGNED, np.int32)


def _held_in(plan: Plan) -> Bools:
    return np.zeros(len(plan.labels), bool) if plan.held is None else plan.held.copy()


def _unless_single(seats: list[int]) -> tuple[int, ...] | None:
    return tuple(seats) if max(seats) > 1 else None
