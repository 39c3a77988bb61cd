"""Everything that is said about a plan: its measures, and whatever else was asked for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from districter.arrays import Bools, Floats, Ints
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import find_column
from districter.geo.columns.counts import counts_of
from districter.geo.columns.grouping import levels_of
from districter.geo.parts import detached_parts
from districter.plan.measures import comparison as comparing
from districter.plan.measures import splits as splitting
from districter.plan.measures.certificate import Certificate
from districter.plan.measures.contiguity import Pieces, find_pieces
from districter.plan.measures.demographics import Share
from districter.plan.measures.elections import Election, hold_election
from districter.plan.measures.groupings import Grouping, grouping_of
from districter.plan.measures.land import water_crossings
from districter.plan.measures.nesting import Nesting, nesting
from districter.plan.measures.residents import Incumbency, Residents, incumbency
from districter.plan.measures.summary import Measures, measure, whole_if_possible
from districter.plan.measures.totals import Total, add_up
from districter.plan.plan import Plan
from districter.progress import Progress


@dataclass(frozen=True, eq=False)
class Scorecard:
    plan: Plan
    measures: Measures
    # A row per piece: its `blocks` and `population`, and the id (`block`), `x` and `y` of its most
    # populous block, in longitude and latitude if the blocks' coordinate system is known.
    strays: pd.DataFrame  # the pieces cut off from their `district`, some `across_water`
    unassigned: pd.DataFrame  # the pieces that are in no district
    splits: dict[str, splitting.Splits]
    totals: tuple[Total, ...]
    election: Election | None
    other: Plan | None
    comparison: comparing.Comparison | None
    warnings: tuple[str, ...]  # beyond those of the plan and its blocks
    crossings: pd.DataFrame  # the districts that hang together only by water
    certificate: Certificate | None = None
    nesting: Nesting | None = None
    incumbency: Incumbency | None = None


def score(
    plan: Plan,
    *,
    splits: str | Sequence[str | Grouping] = (),
    totals: str | Sequence[str | Share] = (),
    demographics: bool = False,
    votes: str | Sequence[str] | None = None,
    compare: Plan | None = None,
    within: Plan | None = None,
    apart: Residents | None = None,
    certificate: Certificate | None = None,
    progress: Progress | None = None,
) -> Scorecard:
    """What `districter.score` does, once the files that it was given have been read."""
    if not isinstance(plan, Plan) or not isinstance(compare, Plan | None):
        raise InputError("score takes what draw or read_plan returns; call one of them first.")
    progress = progress or Progress()
    progress.step("Scoring")
    notes = [
        *(compare.warnings if compare else ()),
        *detached_parts(plan.blocks, plan.labels, plan.names),
    ]
    found_splits = _splits(plan, _several(splits), notes, progress)
    progress.step("Scoring", 0.4)
    pieces = _loose_pieces(plan)
    sums = add_up(plan, [totals] if isinstance(totals, str) else totals, demographics, notes)
    election = None if votes is None else _election(plan, votes, notes)
    progress.step("Scoring", 0.6)
    is_stray = pieces["district"].notna()
    return Scorecard(
        plan=plan,
        measures=measure(plan, progress=progress),
        strays=pieces[is_stray].reset_index(drop=True),
        unassigned=pieces[~is_stray]
        .drop(columns=["district", "across_water"])
        .reset_index(drop=True),
        splits=found_splits,
        totals=sums,
        election=election,
        other=compare,
        comparison=None if compare is None else comparing.compare(plan, compare),
        warnings=tuple(dict.fromkeys(notes)),
        crossings=water_crossings(plan),
        certificate=certificate,
        nesting=nesting(plan, within) if within else None,
        incumbency=incumbency(plan, apart) if apart else None,
    )


def _several(names: str | Sequence[str | Grouping]) -> list[str | Grouping]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


def _splits(
    plan: Plan, names: list[str | Grouping], notes: list[str], progress: Progress
) -> dict[str, splitting.Splits]:
    found = {}
    for name in names or [level for level in levels_of(plan.blocks) if level == "county"]:
        progress.check()
        groups = grouping_of(plan.blocks, name, "--splits")
        if names or len(groups.names) > 1:
            notes += groups.remarks
            found[groups.name] = splitting.splits(plan, groups, prove=bool(names))
    return found


def _loose_pieces(plan: Plan) -> pd.DataFrame:
    blocks = plan.blocks
    pieces = find_pieces(blocks.graph, plan.labels, blocks.population)
    loose = np.union1d(pieces.strays, np.flatnonzero(pieces.district < 0))
    loose = loose[np.lexsort((-pieces.population[loose], pieces.district[loose]))]
    members = np.flatnonzero(np.isin(pieces.of_block, loose))
    order = members[np.lexsort((-blocks.population[members], pieces.of_block[members]))]
    heaviest = order[np.searchsorted(pieces.of_block[order], loose)]
    x, y = _locations(blocks, heaviest).T
    return pd.DataFrame(
        {
            "district": np.array([*plan.names, None], object)[pieces.district[loose]],
            "blocks": np.bincount(pieces.of_block)[loose],
            "population": whole_if_possible(pieces.population[loose]),
            "across_water": _across_water(plan, pieces, heaviest),
            "block": blocks.ids[heaviest],
            "x": x,
            "y": y,
        }
    )


def _across_water(plan: Plan, pieces: Pieces, chosen: Ints) -> Bools:
    """Whether each of these blocks is on land of which its district's main piece has none."""
    if not len(chosen):
        return np.zeros(0, bool)
    shore = plan.labels.astype(np.int64) * len(plan.blocks) + plan.blocks.neighbours.components()
    return ~np.isin(shore[chosen], shore[pieces.is_main[pieces.of_block]])


def _locations(blocks: Blocks, chosen: Ints) -> Floats:
    inside = shapely.get_coordinates(shapely.point_on_surface(blocks.shapes_of(chosen)))
    return blocks.projection.lon_lat(inside).round(6)


def _election(plan: Plan, votes: str | Sequence[str], notes: list[str]) -> Election:
    asked = votes.split(",") if isinstance(votes, str) else list(votes)
    parties = [find_column(plan.blocks.columns, name, "--votes") for name in asked]
    if len(parties) != 2 or parties[0] == parties[1]:
        raise InputError("An election needs two different columns; give --votes DEM,REP.")
    first, second = (counts_of(plan.blocks, party, notes=notes) for party in parties)
    return hold_election(plan, (parties[0], parties[1]), first, second)
