"""The dials that take the one program from the paper's complete search to census size."""

import math
from dataclasses import dataclass, fields, replace

from districter.cluster.registry import Search
from districter.errors import InputError

# The doubling dimension in the paper's constants. Any other only scales the threshold.
DIMENSION = 2


@dataclass(frozen=True)
class Dials:
    """None stands for the paper's own value, which follows from ε."""

    epsilon: float = 0.25
    entries: float = math.inf  # kept per box and number of centres; infinite prunes nothing
    portals: float = math.inf  # per box, at most
    quantum: float | None = None  # of flow, as a share of a centre's capacity
    base: float | None = None  # a quadtree's portal counts are powers of this
    bad_cut: float | None = None  # a ball is badly cut by a box this many times its radius
    rounds: int = 3
    leaf: float = 0.0  # a box with no more than this many centres' worth of weight is not split
    samples: int = 0  # random sets of centres tried in a leaf, for each number of centres
    steps: int = 0  # of Lloyd's method on an entry's centres, within its box

    @property
    def is_pruned(self) -> bool:
        return math.isfinite(self.entries)

    def rounding_base(self) -> float:
        return 1 + self.epsilon**5 if self.base is None else self.base

    def threshold(self, points: int, power: int) -> float:
        return self._papers_threshold(points, power) if self.bad_cut is None else self.bad_cut

    def rho(self, points: int, power: int) -> float:
        """The paper's ρ, over 8 because pairing up a box's children adds portals on the way."""
        return self.epsilon / (16 * self._papers_threshold(points, power)) / 8

    def _papers_threshold(self, points: int, power: int) -> float:
        return DIMENSION * math.log2(max(points, 2)) / (self.epsilon / (power + 1)) ** (5 * power)


_PRUNED = Dials(0.5, entries=2, portals=8, quantum=1 / 8, base=2, leaf=20, samples=2, steps=15)
BY_EFFORT = {
    "fast": replace(_PRUNED, entries=1, samples=1, rounds=1),
    "normal": replace(_PRUNED, rounds=3),
    "thorough": replace(_PRUNED, entries=3, samples=4, rounds=16),
}
LEAST = {"entries": 1, "portals": 1, "base": 1, "bad_cut": 1, "rounds": 1, "quantum": 1e-9}


def dials_for(search: Search) -> Dials:
    """The effort's dials, or with `entries` infinite the paper's, changed as the search asks."""
    known = [field.name for field in fields(Dials)]
    asked: dict = {name: value for name, value in search.dials.items() if value is not None}
    for name, value in asked.items():
        if name not in known:
            raise InputError(f"The split tree has no dial '{name}'; set {', '.join(known)}.")
        if not value >= LEAST.get(name, 0) or (name == "epsilon" and not 0 < value <= 0.5):
            allowed = "above 0, up to 0.5" if name == "epsilon" else f"{LEAST.get(name, 0)} or more"
            raise InputError(f"The dial '{name}' cannot be {value}; make it {allowed}.")
        if name in ("rounds", "samples", "steps"):
            asked[name] = int(min(value, 1e6))
    wide_open = asked.get("entries") == math.inf
    return replace(Dials() if wide_open else BY_EFFORT[search.effort], **asked)
