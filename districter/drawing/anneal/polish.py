"""Making a smoothed plan exact, then better: melt a few districts, settle them, keep any gain."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from districter.arrays import Floats, Ints
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.equalise import border_richness, settle
from districter.drawing.anneal.recombine import Finds, has_heavy_units
from districter.drawing.anneal.walk import CLOSED, FOCUS

SWEEPS = 300
HOT, COLD = 0.5, 0.03
# While the plan is out of balance the search may take this many times its budget.
PATIENCE = 3
WORTHWHILE = 0.1  # a gain for each district, in moves of a typical node
FEW = 12  # fewer districts than this get as long a lull as this many
WARMEST, UPHILL = 5.0, 2.0


def polish(draft: Draft, budget: int, insist: bool, lull: int = 0) -> Finds:
    """Settle all districts, then try small sets of them until `budget` moves were proposed.

    A set's new borders are kept if they miss the bounds by less, or equally for less energy.
    With `insist`, a plan that is out of balance gets more time and more heat. Among heavy units
    the search also goes uphill a little, and returns the balanced districts that it met.
    Otherwise a balanced plan is left once `lull` turns for each district have gained little.
    """
    k, grain, finds = draft.landscape.k, draft.grain(), Finds()
    roams = has_heavy_units(draft.mesh, draft.landscape)
    settle(draft, np.arange(k), border_richness(draft), grain)
    best, best_rank, energy = draft.save(), (draft.miss, 0.0), 0.0
    first, turn = draft.tries, 0
    marked, marked_turn = best_rank, 0  # at the last gain worth the name
    # A turn counts for some moves however few it makes, or a tiny plan would turn for ever.
    while (done := max((draft.tries - first) / budget, turn / (min(k, 10) * budget / 2e5))) < (
        limit := PATIENCE if draft.miss and insist else 1
    ):
        draft.progress.step("", done / limit)
        if turn % k == 0 or draft.miss or roams:
            richness = border_richness(draft)
        if turn % k == 0:
            draft.recentre()
            draft.progress.show(draft.labels.copy)
        # Heavy units need more heat before they move at all.
        warmth = WARMEST ** draft.rng.uniform(0, min(done, 1)) if draft.miss and insist else 1.0
        if roams and not draft.miss:
            warmth = WARMEST ** draft.rng.random()
        seeds = _relief_route(draft, richness) if draft.miss and turn % 4 else [turn % k]
        districts = _with_neighbours(seeds, richness, draft.rng)
        saved, miss = draft.save(), draft.miss
        spent = _redo(draft, districts, richness, grain, warmth)
        uphill = UPHILL * draft.landscape.heat * max(1 - done, 0) * draft.rng.exponential() * roams
        if roams:
            finds.add(draft)
        if (draft.miss, spent) > (miss, uphill):
            draft.restore(saved)
        elif (draft.miss, energy := energy + spent) < best_rank:
            best, best_rank = draft.save(), (draft.miss, energy)
        turn += 1
        if best_rank < (marked[0], marked[1] - WORTHWHILE * k * draft.landscape.heat):
            marked, marked_turn = best_rank, turn
        if lull and not (roams or draft.miss) and turn - marked_turn >= lull * max(k, FEW):
            break
    draft.restore(best)
    draft.progress.step("", 1)
    return finds


def _redo(draft: Draft, districts: Ints, richness: Floats, grain: Floats, warmth: float) -> float:
    """Melt these districts and settle them again. Returns the change in energy."""
    before = draft.energy() if draft.landscape.at_units else 0.0
    roles = np.full(draft.landscape.k, CLOSED, np.int8)
    roles[districts] = FOCUS
    heat = draft.landscape.heat * warmth
    spent = draft.walk(SWEEPS, HOT * heat, COLD * heat, grain, roles)
    spent += settle(draft, districts, richness, grain, warmth)
    # A walk knows only the units near each centre.
    return draft.energy() - before if draft.landscape.at_units else spent


def _with_neighbours(districts: list[int], richness: Floats, rng: np.random.Generator) -> Ints:
    """These districts and up to three more, likelier those with a rich border to them."""
    for _ in range(rng.integers(len(districts) == 1, 4)):
        odds = richness[districts].sum(axis=0)
        odds[districts] = 0
        if odds.any():
            districts.append(int(rng.choice(len(odds), p=odds / odds.sum())))
    return np.array(districts)


def _relief_route(draft: Draft, richness: Floats) -> list[int]:
    """Districts that lead over rich borders from one out of bounds to one that can relieve it."""
    excess, landscape = draft.excess, draft.landscape
    start = int(draft.rng.choice(landscape.k, p=np.abs(excess) / np.abs(excess).sum()))
    room = (
        landscape.upper - draft.population
        if excess[start] > 0
        else draft.population - landscape.lower
    )
    effort = np.divide(1, np.sqrt(richness), out=np.zeros_like(richness), where=richness > 0)
    distance, previous = dijkstra(effort, indices=start, return_predecessors=True)
    distance[start] = np.inf
    relief = (
        np.clip(room, 0, abs(excess[start])) / distance * draft.rng.uniform(0.3, 1, landscape.k)
    )
    route = [int(relief.argmax()) if relief.any() else start]
    while route[-1] != start:
        route.append(int(previous[route[-1]]))
    return route
