"""Among few, heavy units: the best plan that can be put together from districts seen so far.

There a balanced district is a rare find, and two good plans may each have some of the best
one's. Choosing k districts that cover every unit once is a small integer program, for HiGHS.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import csc_array

from districter.arrays import Floats, Ints
from districter.drawing.anneal.draft import Draft, Landscape
from districter.drawing.anneal.mesh import NOWHERE, Mesh

# Units count as heavy up to this many to a district, and as few up to this many in all.
HEAVY, FEW = 60, 600
# The best outlines may lie far from any k-means plan, so more units get the same wide search.
FEW_BY_OUTLINE = 1500
MOST_COLUMNS, MOST_BRANCHES = 1500, 100


class Finds:
    """Balanced districts, as packed bits over the nodes, with their energies."""

    def __init__(self) -> None:
        self.energies: dict[bytes, float] = {}

    def add(self, draft: Draft) -> None:
        balanced = np.flatnonzero(draft.excess == 0)
        members = np.packbits(draft.labels == balanced[:, None], axis=1)
        self.energies.update(zip(map(bytes, members), draft.energies()[balanced], strict=True))


def has_heavy_units(mesh: Mesh, landscape: Landscape) -> bool:
    """Whether districts are interchangeable, and made of few units."""
    is_named = (mesh.pin != NOWHERE).any() or (mesh.home != NOWHERE).any() or mesh.groups.size
    is_named = is_named or np.ptp(landscape.upper) > 0 or len(landscape.energy.centres)
    most = FEW_BY_OUTLINE if landscape.by_outline else min(HEAVY * landscape.k, FEW)
    return not is_named and len(mesh) <= most


def recombine(finds: list[Finds], draft: Draft) -> Ints | None:
    """The labels of the cheapest cover, or None if none is found that could beat the draft."""
    energies = {key: energy for some in finds for key, energy in some.energies.items()}
    if len(energies) < draft.landscape.k:
        return None
    packed = np.frombuffer(b"".join(energies), np.uint8).reshape(len(energies), -1)
    members = np.unpackbits(packed, axis=1, count=len(draft.mesh))
    rows = csc_array(np.vstack([members.T, np.ones(len(members), np.uint8)]))
    costs, sums = (
        np.array(list(energies.values())),
        np.append(np.ones(len(draft.mesh)), draft.landscape.k),
    )
    draft.progress.check()
    chosen = cheapest_cover(rows, sums, costs, np.inf if draft.miss else draft.energy())
    return None if chosen is None else members[chosen].argmax(axis=0)


def cheapest_cover(
    rows: csc_array, sums: Floats, costs: Floats, to_beat: float, most: int = MOST_COLUMNS
) -> Ints | None:
    """The columns that add up to `sums` most cheaply, as far as a bounded search finds them."""
    relaxed = linprog(costs, A_eq=rows, b_eq=sums)
    if not relaxed.success:
        return None
    # A column whose reduced cost exceeds the gap is in no better cover.
    reduced = relaxed.lower.marginals
    useful = np.argsort(reduced, kind="stable")[: min(most, MOST_COLUMNS)]
    useful = useful[reduced[useful] < to_beat - relaxed.fun + 1e-9]
    if not len(useful):
        return None
    found = milp(
        costs[useful],
        constraints=LinearConstraint(rows[:, useful], sums, sums),
        integrality=np.ones(len(useful)),
        bounds=Bounds(0, 1),
        options={"node_limit": MOST_BRANCHES, "mip_rel_gap": 1e-6},
    )
    return None if found.x is None else useful[found.x > 0.5]
