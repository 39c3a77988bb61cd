"""The user's rules as a mesh and criteria, and the conflicts between them."""

from collections.abc import Collection
from dataclasses import replace
from typing import NoReturn

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.criteria import Criteria
from districter.drawing.options import DrawOptions
from districter.drawing.rules.levels import levels_of
from districter.drawing.rules.nesting import require_nestable
from districter.drawing.rules.pins import obeys_pins
from districter.drawing.rules.places import locate, residents_of
from districter.drawing.rules.shores import with_shores
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.names import number, people
from districter.plan.measures.groupings import grouping_of
from districter.plan.plan import Plan, districts_named


def criteria_for(blocks: Blocks, options: DrawOptions, seats: Floats) -> Criteria:
    # Centres at units name an objective, which made-up borders between points must not dilute.
    at_units = options.centers == "units"
    smooth = blocks.has_polygons or not at_units
    ideal = float(blocks.population.sum() / seats.sum())
    return Criteria(
        seats, options.tolerance, ideal, options.objective, smooth, options.change, at_units
    )


def require_enough_units(population: Floats, k: int) -> None:
    inhabited = np.count_nonzero(population > 0)
    if k > inhabited:
        raise InputError(
            f"Only {inhabited:,} units have people in them, too few for {k:,} districts; "
            "ask for fewer districts or use smaller units."
        )


def ruled_mesh(
    plan: Plan, options: DrawOptions, locked: Collection[int] = (), held: Ints | None = None
) -> Mesh:
    """The mesh of the plan's blocks with the groups and pins of the options.

    The plan gives the districts' names and seats, and the blocks of the locked ones. `held`
    pins further blocks, unless the options pin them elsewhere.
    """
    blocks = plan.blocks
    if options.objective == "polsby-popper" and not blocks.has_polygons:
        raise InputError(
            "Points have no outline, and so no Polsby-Popper score; "
            "use polygons, or the objective cut-edges."
        )
    mesh = with_shores(Mesh.of(blocks, as_tiles=options.objective == "cut-edges"), blocks)
    is_locked = np.isin(plan.labels, list(locked))
    pin, apart = mesh.pin.copy(), mesh.apart.copy()
    places, names = [p for p, _ in options.pins], [name for _, name in options.pins]
    pinned, to = locate(blocks, places), np.array(districts_named(plan, names, "pin to"), np.int32)
    pin[pinned[::-1]] = to[::-1]
    unlocks = (plan.labels[pinned] != to) & (is_locked[pinned] | np.isin(to, list(locked)))
    for place in np.flatnonzero((pin[pinned] != to) | unlocks)[:1]:
        _refuse_pin(plan, pinned[place], to[place], pin[pinned[place]], locked)
    if options.given.parent is not None:
        require_nestable(plan, options.given.parent, pin, is_locked)
    if held is not None:
        pin = np.where(pin == NOWHERE, held, pin).astype(np.int32)
    homes = residents_of(blocks, options.apart, options.given.homes)
    nodes = homes.block
    _check_apart(plan, homes.names, nodes, np.where(is_locked, plan.labels, pin)[nodes])
    apart[nodes] = True
    named = (options.given.layers.get(name, name) for name in dict.fromkeys(options.keep_whole))
    groupings = (grouping_of(blocks, one, "--keep-whole") for one in named)
    groups = levels_of(groupings, mesh, plan.seat_counts.sum())
    mesh = replace(mesh, pin=pin, apart=apart, groups=groups)
    _check_pinned_districts(plan, mesh, options, is_locked)
    return mesh


def require_pins_met(plan: Plan, mesh: Mesh) -> None:
    """Some conflicts show only in drawing: pins that cross each other, or that a lock cuts off."""
    ids, labels = plan.blocks.ids, plan.labels
    if not obeys_pins(mesh, labels):
        crowded = np.bincount(labels[mesh.apart], minlength=plan.k)[labels] > 1
        block = (((mesh.pin != NOWHERE) & (mesh.pin != labels)) | (mesh.apart & crowded)).argmax()
        raise InputError(
            f"Locked districts cut block {ids[block]} off from the district that it is pinned or "
            "kept apart in; unlock one or remove that rule."
        )
    fixed = np.flatnonzero((mesh.pin != NOWHERE) | mesh.apart)
    if len(fixed) > 1:
        piece, first = mesh.graph.pieces(labels), np.zeros(plan.k, int)
        first[labels[fixed[::-1]]] = fixed[::-1]
        for block in fixed[piece[fixed] != piece[first[labels[fixed]]]][:1]:
            raise InputError(
                f"No way was found to join blocks {ids[first[labels[block]]]} and {ids[block]} in "
                f"district {plan.names[labels[block]]} past the other pinned, separated or locked "
                "ones; remove one of these rules."
            )


def require_balanced_locks(plan: Plan, tolerance: float | None, locked: Collection[int]) -> None:
    """A locked district outside a stated tolerance can never come within it."""
    ideal = plan.blocks.population.sum() / plan.seat_counts.sum()
    deviation = plan.totals(plan.blocks.population) / plan.seat_counts / ideal - 1
    for district in locked:
        if tolerance and abs(deviation[district]) > tolerance + 1e-12:
            raise InputError(
                f"District {plan.names[district]} is locked {deviation[district]:+.2%} from the "
                f"ideal, outside the tolerance of {100 * tolerance:g}%; "
                "unlock it or widen the tolerance."
            )


def _refuse_pin(
    plan: Plan, block: int, district: int, earlier: int, locked: Collection[int]
) -> NoReturn:
    pinned = f"Block {plan.blocks.ids[block]} is pinned to district {plan.names[district]}"
    if earlier != district:
        raise InputError(f"{pinned} and also to {plan.names[earlier]}; remove one of the pins.")
    lock = plan.names[now if (now := plan.labels[block]) in locked else district]
    raise InputError(f"{pinned}, but {lock} is locked as it is; unlock it or remove the pin.")


def _check_apart(plan: Plan, places: tuple[str, ...], nodes: Ints, fixed: Ints) -> None:
    if len(nodes) > plan.k:
        raise InputError(
            f"{len(nodes)} places cannot be kept apart in {plan.k} districts; "
            "keep fewer apart or draw more districts."
        )
    first_in_block: dict[int, str] = {}
    first_in_district: dict[int, str] = {}
    for place, node, district in zip(places, nodes, fixed, strict=True):
        if node in first_in_block:
            raise InputError(
                f"{first_in_block[node]} and {place} must be kept apart, but both are in block "
                f"{plan.blocks.ids[node]}; remove one of them."
            )
        if district != NOWHERE and district in first_in_district:
            raise InputError(
                f"{first_in_district[district]} and {place} must be kept apart, but both are "
                f"pinned or locked in district {plan.names[district]}; remove one of these rules."
            )
        first_in_block[node] = first_in_district[district] = place


def _check_pinned_districts(plan: Plan, mesh: Mesh, options: DrawOptions, is_locked: Bools) -> None:
    """Each district must have room for its pinned blocks, and a way to join them."""
    criteria = criteria_for(plan.blocks, options, plan.seat_counts)
    upper = criteria.bounds(mesh)[1]
    for district in np.unique(mesh.pin[(mesh.pin != NOWHERE) & ~is_locked]).tolist():
        own, name = mesh.pin == district, plan.names[district]
        if own.sum() == 1:
            continue
        if (held := mesh.population[own].sum()) > upper[district]:
            raise InputError(
                f"The blocks pinned to district {name} hold {people(held)}, more than its "
                f"{number(upper[district])}; remove some pins or widen the tolerance."
            )
        passable = own | ((mesh.pin == NOWHERE) & ~is_locked)
        part = mesh.graph.components(passable[mesh.graph.a] & passable[mesh.graph.b])[own]
        if (part != part[0]).any():
            one, other = plan.blocks.ids[own][[0, (part != part[0]).argmax()]]
            raise InputError(
                f"Blocks {one} and {other} are both pinned to district {name}, but other pins or "
                "locked districts cut them off from each other; remove one of these rules."
            )
