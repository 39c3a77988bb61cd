"""The solvers and their options, as the command line, the window and the plugin list them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from districter.errors import InputError

EFFORTS = ("fast", "normal", "thorough")
CENTERS = ("free", "units")
OBJECTIVES = {
    "means": "squared distance from each person to the centre",
    "median": "distance from each person to the centre",
}
ALL_OBJECTIVES = {**OBJECTIVES, "radii": "the sum of each centre's distance to its farthest person"}
DEFAULT_CORESET = 5000
DEFAULT_OVERLOAD = 0.25  # the ε of the solvers that exceed the capacity
# The least value of each dial that several solvers share. Any solver takes `coreset`.
LEAST = {"budget": 1, "coreset": 10, "epsilon": 0.001}


@dataclass(frozen=True)
class Search:
    """How hard a solver looks, and where its random numbers start."""

    effort: str = "normal"
    seed: int = 0
    dials: Mapping[str, float] = field(default_factory=dict)  # a solver's own, over the effort's

    def __post_init__(self) -> None:
        require_known("effort", self.effort, EFFORTS)
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError(f"The seed cannot be {self.seed}; give a whole number, 0 or more.")
        for name, least in LEAST.items():
            value = self.dials.get(name, least)
            if value is None:
                continue
            if not isinstance(value, Real) or not least <= float(value) < math.inf:
                raise InputError(f"The {name} cannot be {value}; give a number, {least} or more.")


def search_of(options: Any) -> Search:
    """The search that a job's options ask for, by their effort, seed and shared dials."""
    dials = {name: getattr(options, name) for name in LEAST}
    return Search(options.effort, options.seed, {n: v for n, v in dials.items() if v is not None})


def require_known(what: str, value: object, known: Iterable[str]) -> None:
    if not isinstance(value, str) or value not in known:
        raise InputError(f"There is no {what} '{value}'; choose {', '.join(known)}.")


@dataclass(frozen=True)
class Solver:
    """A solver by name. `home` is `module:function`, imported only when the solver runs."""

    name: str
    summary: str
    home: str
    objectives: tuple[str, ...] = ("means", "median")
    radii_home: str | None = None  # where the sum of radii is minimised
    siting: bool = False  # takes capacities by site, opening costs, outliers and shares
    dials: tuple[str, ...] | None = None  # None: the solver checks their names itself
    one_capacity: bool = False  # keeps no least load, so cannot draw; points have any dimension

    @property
    def overloads(self) -> bool:
        return self.name.endswith("-overload")

    def require(self, objective: str, dials: Iterable[str] = ()) -> None:
        """Refuse an objective or a dial that this solver does not have."""
        if objective not in self.objectives:
            able = [name for name, other in SOLVERS.items() if objective in other.objectives]
            raise InputError(
                f"The {self.name} solver cannot minimise '{objective}'; choose the objective "
                f"{' or '.join(self.objectives)}, or the solver {' or '.join(able)}."
            )
        for dial in dials:
            if self.dials is not None and dial not in (*self.dials, "coreset"):
                raise InputError(
                    f"The {self.name} solver has no {dial} to set; "
                    f"leave it out (it takes {', '.join((*self.dials, 'coreset'))})."
                )


def _for_one_capacity(name: str, summary: str, function: str) -> Solver:
    home, dials = f"radii.uniform:{function}", ("budget", "epsilon")
    return Solver(name, summary, home, ("radii",), siting=True, dials=dials, one_capacity=True)


SOLVERS = {
    solver.name: solver
    for solver in (
        Solver("auto", "k-means, then the split-tree program", "splittree.solvers:auto"),
        Solver(
            "kmeans", "Balanced k-means or k-median with restarts", "kmeans.solver:solve", dials=()
        ),
        Solver("qptas", "The dynamic program on Talwar's split tree", "splittree.solvers:qptas"),
        Solver("ptas", "The dynamic program on Arora's quadtree", "splittree.solvers:ptas"),
        Solver(
            "local",
            "Local search over the exact assignment",
            "local.solver:solve",
            tuple(ALL_OBJECTIVES),
            "radii.local:solve",
            siting=True,
            dials=("budget",),
        ),
        Solver(
            "fpt",
            "Leaders, radii and colour coding: 3+ε for median, 9+ε for means, 15+ε for radii",
            "coreset_fpt.leaders:solve",
            tuple(ALL_OBJECTIVES),
            "radii.general:solve",
            siting=True,
            dials=("budget", "epsilon"),
        ),
        Solver(
            "fpt-euclidean",
            "Candidate centres from samples, nets or a grid: 1+ε in the plane",
            "coreset_fpt.euclidean:solve",
            tuple(ALL_OBJECTIVES),
            "radii.euclidean:solve",
            siting=True,
            dials=("budget", "epsilon"),
        ),
        Solver(
            "tree",
            "The exact program on random trees: O(log k) for median",
            "centered.tree_solver:solve",
            siting=True,
            dials=("budget",),
        ),
        Solver(
            "centered",
            "Sites counted out around a few hubs: 7+ε for median",
            "centered.solver:solve",
            siting=True,
            dials=("budget", "epsilon"),
        ),
        _for_one_capacity("radii-metric", "Radii with one capacity: 4+ε in any metric", "metric"),
        _for_one_capacity(
            "radii-euclidean", "Radii with one capacity: 2+ε with free centres", "euclidean"
        ),
        _for_one_capacity(
            "radii-metric-overload",
            "Exceeds the capacity by ε: 2+ε for radii in any metric",
            "metric_overload",
        ),
        _for_one_capacity(
            "radii-euclidean-overload",
            "Exceeds the capacity by ε: 1+ε for radii with free centres",
            "euclidean_overload",
        ),
    )
}
DRAW_SOLVERS = {name: solver for name, solver in SOLVERS.items() if not solver.one_capacity}
SITE_SOLVERS = {name: solver for name, solver in SOLVERS.items() if solver.siting}
DEFAULT_SITE_SOLVER = "local"
