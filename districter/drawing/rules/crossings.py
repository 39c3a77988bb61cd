"""What is left to do where annealing ends with a handful across water, or out of balance."""

from dataclasses import replace
from functools import partial

import numpy as np

from districter.drawing.anneal.band import POLISHING_WIDTH, near_borders
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.mesh import NOWHERE, SHORES
from districter.drawing.anneal.polish import polish
from districter.drawing.anneal.smooth import smooth
from districter.drawing.anneal.ways import step_lengths, ways_from

# A handful is made this many times as large as it has to be, which leaves room to shrink.
AMPLE = 2.5


def with_ample_crossings(draft: Draft, sweeps: int, tries: int) -> Draft:
    """A land mass with 1% more people than whole districts need sends 1% across, unless one
    district takes more of it and another makes up for that. So each handful is enlarged and
    pinned while the other borders adapt."""
    mesh, landscape, pin = draft.mesh, draft.landscape, draft.mesh.pin.copy()
    for district, mass in np.argwhere(draft.handfuls):
        people = mesh.traits[:, SHORES + mass]
        landed = np.flatnonzero((people > 0) & (draft.labels == district))
        far = ways_from(landed[people[landed].argmax()], step_lengths(mesh)).length
        near = np.argsort(far, kind="stable")
        near = near[(people[near] > 0) & np.isin(pin[near], (NOWHERE, district))]
        is_wanted = np.cumsum(people[near]) - people[near] < AMPLE * landscape.energy.handfuls[mass]
        pin[near[is_wanted]] = district
    pinned, quiet = replace(mesh, pin=pin), draft.progress.quiet()
    rough = Draft(pinned, connect(pinned, draft.labels, landscape.k), landscape, draft.rng, quiet)
    if mesh.graph.pieces(rough.labels).max() >= landscape.k:
        return draft
    smooth(rough, sweeps)
    free = Draft(mesh, rough.labels, landscape, draft.rng, quiet)
    free.prices = rough.prices
    near_borders(free, POLISHING_WIDTH, partial(polish, budget=tries, insist=True))
    return free


def balance_before_water(draft: Draft, tries: int) -> Draft:
    """Where only a handful from across the water can balance a plan, they are taken."""
    energy = draft.landscape.energy
    if not draft.miss or not len(energy.handfuls):
        return draft
    landscape = replace(draft.landscape, energy=energy._replace(handfuls=np.empty(0)))
    free = Draft(draft.mesh, draft.labels, landscape, draft.rng, draft.progress.quiet())
    near_borders(free, POLISHING_WIDTH, partial(polish, budget=tries, insist=True))
    free.landscape = draft.landscape
    free.set_labels(free.labels)
    return free if free.miss < draft.miss / 4 else draft
