"""Districts of whole groups that happen to hold exactly their people. Each one saves a split.

Among small groups such a district always exists, but it may have any shape, so it is taken only
where it costs little.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from districter.arrays import Ints
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.equalise import border_richness, leaving_room
from districter.drawing.anneal.walk import CLOSED, FOCUS, OPEN

WORTH = 0.3  # the energy that one may cost
SWEEPS = 800
# The walks for a whole plan, and the least and the most for one district.
WALKS, FEWEST, MOST = 80, 2, 16


def fix_flukes(draft: Draft) -> Ints:
    """Make districts exact by moving the draft's nodes, which are whole groups. Returns the other
    districts, which still hang together."""
    landscape, rng, grain = draft.landscape, draft.rng, draft.grain()
    left, walks = np.arange(landscape.k), np.clip(WALKS // landscape.k, FEWEST, MOST)
    for district in np.tile(rng.permutation(landscape.k), walks):
        if district not in left or len(left) == 1:
            continue
        rest, roles = left[left != district], np.full(landscape.k, CLOSED, np.int8)
        roles[rest], roles[district] = OPEN, FOCUS
        lower, upper = landscape.lower.copy(), landscape.upper.copy()
        lower[district], upper[district] = leaving_room(draft, district, rest)
        saved, heat = draft.save(), landscape.heat * rng.uniform(2, 3.5)
        slack = np.where(roles == FOCUS, 0.5, 1.0) * grain
        rise = draft.walk(SWEEPS, heat, heat * 0.7, slack, roles, (lower, upper))
        is_exact = lower[district] - 1e-7 <= draft.population[district] <= upper[district] + 1e-7
        if is_exact and rise <= WORTH and _hang_together(draft, rest):
            left = rest
        else:
            draft.restore(saved)
    return left


def _hang_together(draft: Draft, districts: Ints) -> bool:
    return connected_components(border_richness(draft)[np.ix_(districts, districts)] > 0)[0] == 1
