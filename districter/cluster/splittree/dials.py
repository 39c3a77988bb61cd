"""The dials that take the one program from the paper's complete search to census size."""

import math
from dataclasses import dataclass, fields, replace

from districter.cluster.registry import Search
from districter.errors import InputError

# The doubling dimension in the paper's constants. Any other only scales the threshold.
DIMENSION = 2
# A pruned entry has room for a parcel at every portal, so it cannot have the paper's millions.
MOST_PORTALS = 256


@dataclass(frozen=True)
class Dials:
    """None stands for the paper's own value, which follows from ε."""

    epsilon: float = 0.25
    entries: float = math.inf  # kept per box and number of centres; infinite prunes nothing
    portals: float = math.inf  # per box, at most
    quantum: float | None = None  # of flow, as a share of the capacity (pruned: of the mean load)
    base: float | None = None  # a quadtree's portal counts are powers of this
    bad_cut: float | None = None  # a ball is badly cut by a box this many times its radius
    rounds: int = 3
    leaf: float = 0.0  # a box with no more than this many centres' worth of weight is not split
    samples: int = 0  # random sets of centres tried in a leaf
    steps: int = 0  # of Lloyd's method on each patch of `auto`'s stage `recombine`
    starts: int = 1  # samples of centres that `qptas` and `ptas` bootstrap from

    @property
    def is_pruned(self) -> bool:
        return math.isfinite(self.entries)

    def most_portals(self) -> float:
        return min(self.portals, MOST_PORTALS) if self.is_pruned else self.portals

    def rounding_base(self) -> float:
        return 1 + self.epsilon**5 if self.base is None else self.base

    def threshold(self, points: int, power: int) -> float:
        return self._papers_threshold(points, power) if self.bad_cut is None else self.bad_cut

    def rho(self, points: int, power: int) -> float:
        """The paper's ρ, over 8 because pairing up a box's children adds portals on the way."""
        return self.epsilon / (16 * self._papers_threshold(points, power)) / 8

    def _papers_threshold(self, points: int, power: int) -> float:
        return DIMENSION * math.log2(max(points, 2)) / (self.epsilon / (power + 1)) ** (5 * power)


_PRUNED = Dials(
    0.5, entries=2, portals=32, quantum=1 / 256, base=1.25, bad_cut=32, leaf=2, samples=1, steps=15
)
BY_EFFORT = {
    "fast": replace(_PRUNED, rounds=1, starts=2),
    "normal": replace(_PRUNED, rounds=2, starts=12),
    "thorough": replace(_PRUNED, entries=3, samples=4, rounds=4, starts=24),
}
# Without k-means to start from, the program gets this many times the rounds.
FROM_NOTHING = 10
LEAST = {
    "entries": 1,
    "portals": 1,
    "base": 1,
    "bad_cut": 1,
    "rounds": 1,
    "starts": 1,
    "quantum": 1e-9,
}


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
        if name in ("rounds", "starts", "samples", "steps"):
            asked[name] = int(min(value, 1e6))
    wide_open = asked.get("entries") == math.inf
    return replace(Dials() if wide_open else BY_EFFORT[search.effort], **asked)


def from_nothing(dials: Dials, search: Search, k: int) -> Dials:
    """The dials for sampled centres. Each start costs more at a larger k, so there are fewer."""
    if dials.is_pruned and search.dials.get("rounds") is None:
        dials = replace(dials, rounds=FROM_NOTHING * dials.rounds)
    if search.dials.get("starts") is None:
        dials = replace(dials, starts=math.ceil(dials.starts * min(1, 40 / k)))
    return dials
