"""The search over radii and guesses that the algorithms for one capacity share.

Random runs find an answer. Then every guess is tried for the radii that are so small that, were
they right, the answer would miss its factor.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.facilities.balls import SLACK, fitted, holds, within
from districter.cluster.facilities.guessing import STAGE
from districter.cluster.facilities.sites import between_sites
from districter.cluster.instance import Instance, Solution
from districter.cluster.radii.growth import Balls, Growth, State
from districter.cluster.radii.guesser import Branching, Drawing, Guesser
from districter.errors import present
from districter.progress import Progress

ENDINGS = 3  # tried in one random run


@dataclass
class Trials:
    instance: Instance  # every client has weight
    kind: type[Growth]
    epsilon: float
    overload: float
    progress: Progress
    # Where sites are given: the instance with all of them, and the site at each client.
    given: tuple[Instance, Ints] | None = None
    is_distinct: bool = False  # whether right guesses are known to want no site twice
    best: Solution | None = None
    spent: int = 0
    doubt: float = np.inf  # the least cost of an answer that needs one given site twice
    _verdicts: dict[bytes, bool] = field(default_factory=dict)
    _record: float = np.inf  # the least cost before shrinking

    def __post_init__(self) -> None:
        self._delta, self._stretch, self.factor = self.kind.split(self.epsilon, self.overload)
        self._loose = self.loosened(self.instance)

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else np.inf

    @property
    def _enough(self) -> float:
        """The search for a proof ends at radii that could not give less than this."""
        return min(self.cost, self.doubt)

    def loosened(self, instance: Instance) -> Instance:
        return replace(instance, upper=instance.upper * (1 + self.overload))

    def run_at_random(self, count: int, least: float, rng: np.random.Generator) -> None:
        """The radii start at `least`, and keep near the least at which runs succeed."""
        guess, k = Drawing(self.instance.weights, rng), self.instance.k
        scale, spread = least, 0.5 / k**0.25
        while self.cost > 0 and (self.spent < count or self.best is None):
            self.progress.step(STAGE, min(self.spent / count, 1))
            is_good = self._run(self._growth(scale * np.exp(rng.normal(0, spread, k)), guess))
            scale *= 0.85 if is_good else 1.1 if self.best else 2
            self.spent += 1

    def _run(self, growth: Growth) -> bool:
        state: State | None = ()
        left = ENDINGS
        while state is not None and left:
            self.progress.check()
            if growth.is_cover(state):
                if any(map(self._accepts, growth.endings(state))):
                    return True
                left -= 1
            state = next(growth.successors(state), None)
        return False

    def branch(self, most: int, least: float, rng: np.random.Generator) -> Branching | None:
        """All that the proof needs, if the optimum is 0 or at least `least`. None beyond `most`."""
        instance, k = self.instance, self.instance.k
        share = self.kind.least_heavy(instance, self.overload) / instance.total_weight
        draws = k * (2 + (self._delta or np.inf) ** -2)
        guess = Branching(instance.weights, rng, Branching.sample_for(share, draws))
        for radii in self._radii(least):
            self.spent += 1
            growth, seen = self._growth(radii, guess), set()
            stack: list[Iterator[State]] = [iter([()])]
            while stack and self._stretch * radii.sum() < self._enough and self.spent <= most:
                if (state := next(stack[-1], None)) is None:
                    stack.pop()
                elif state not in seen:
                    seen.add(state)
                    self.spent += 1
                    self.progress.step(STAGE, min(self.spent / most, 1))
                    if not growth.is_possible(state):
                        continue
                    for balls in growth.endings(state) if growth.is_cover(state) else ():
                        self.spent += 1
                        self._accepts(balls)
                        if self._stretch * radii.sum() >= self._enough or self.spent > most:
                            break
                    stack.append(growth.successors(state))
            if self.spent > most:
                return None
        return guess

    def _radii(self, least: float) -> Iterator[Floats]:
        """If the optimum is from S to 2 S, rounding its radii up to steps of slack S / k adds at
        most that share. Radii for which the best answer is good enough already are left out."""
        k, slack = self.instance.k, self.factor / self._stretch - 1
        yield np.zeros(k)
        while self._stretch * least < self._enough:
            step = slack * least / k
            for total in range(math.floor(k / slack), math.ceil(2 * k / slack) + k):
                for parts in _partitions(total, k):
                    if self._stretch * total * step >= self._enough:
                        break
                    yield step * np.array(parts[::-1])  # the smallest first, which fails soonest
            least *= 2

    def _growth(self, radii: Floats, guess: Guesser) -> Growth:
        return self.kind(self.instance, radii, self._delta, self.overload, guess)

    def _accepts(self, balls: Balls) -> bool:
        """Whether these balls can serve everybody. The best are shrunk and kept."""
        centres, radii = balls
        key = np.packbits(self.instance.lengths(centres) <= radii * SLACK).tobytes()
        key += centres.tobytes() if self.given else radii.sum().tobytes()
        if key not in self._verdicts:
            found = within(self._loose, centres, radii)
            self._verdicts[key] = holds(found, radii)
            if found and self._verdicts[key]:
                self._keep(found)
        return self._verdicts[key]

    def _keep(self, found: Solution) -> None:
        instance, centres, radii = self._loose, found.centres, present(found.radii)
        if self.given:
            instance, wanted = self.loosened(self.given[0]), self.given[1][centres]
            centres, moved = _each_once(instance, wanted)
            radii = radii + moved
            if len(set(wanted)) < len(wanted) and not self.is_distinct:
                self.doubt = min(self.doubt, found.cost)
        is_small = len(instance.weights) * instance.k <= 2000
        if radii.sum() < self._record * (1.5 if is_small else 1):
            self._record = min(self._record, radii.sum())
            if (shrunk := fitted(instance, centres, radii)) and shrunk.cost < self.cost:
                self.best = shrunk


def _each_once(instance: Instance, sites: Ints) -> tuple[Ints, Floats]:
    """A site that is wanted again gives way to the nearest free one; also how far that is."""
    sites, moved = sites.copy(), np.zeros(len(sites))
    for slot in range(1, len(sites)):
        if sites[slot] in sites[:slot]:
            free = np.setdiff1d(np.arange(instance.site_count), sites)
            apart = between_sites(instance, sites[[slot]], free)[0]
            sites[slot], moved[slot] = free[apart.argmin()], apart.min()
    return sites, moved


def _partitions(total: int, count: int) -> Iterator[list[int]]:
    """Every way to write `total` as a falling row of `count` whole numbers from 0."""
    parts = [total] + [0] * (count - 1)
    while True:
        yield parts
        for at in range(count - 2, -1, -1):
            most, rest = parts[at] - 1, sum(parts[at + 1 :]) + 1
            if rest <= most * (count - at - 1):
                break
        else:
            return
        parts = [*parts[:at], most]
        while len(parts) < count:
            parts.append(min(most, rest))
            rest -= parts[-1]
