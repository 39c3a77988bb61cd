"""The solvers and their options, as the command line, the window and the plugin list them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING

from districter.errors import InputError

if TYPE_CHECKING:
    from districter.cluster.instance import Instance, Solution
    from districter.progress import Progress

EFFORTS = ("fast", "normal", "thorough")
CENTERS = ("free", "units")
OBJECTIVES = {
    "means": "squared distance from each person to the centre",
    "median": "distance from each person to the centre",
}


@dataclass(frozen=True)
class Search:
    """How hard a solver looks, and where its random numbers start."""

    effort: str = "normal"
    seed: int = 0
    dials: Mapping[str, float] = field(default_factory=dict)  # a solver's own, over the effort's


@dataclass(frozen=True)
class Solver:
    """A solver by name. `home` is `module:function`, imported only when the solver runs."""

    name: str
    summary: str
    home: str
    objectives: tuple[str, ...] = ("means", "median")

    def __call__(self, instance: Instance, search: Search, progress: Progress) -> Solution:
        if instance.objective not in self.objectives:
            raise InputError(
                f"The {self.name} solver cannot minimise '{instance.objective}'; "
                f"choose the objective {' or '.join(self.objectives)}, or another solver."
            )
        module, function = self.home.split(":")
        solve = getattr(import_module(f"districter.cluster.{module}"), function)
        return solve(instance, search, progress)


SOLVERS = {
    solver.name: solver
    for solver in (
        Solver("auto", "k-means, improved by the split-tree program", "splittree.solvers:auto"),
        Solver("kmeans", "Balanced k-means or k-median with restarts", "kmeans:solve"),
        Solver("qptas", "The dynamic program on Talwar's split tree", "splittree.solvers:qptas"),
        Solver("ptas", "The dynamic program on Arora's quadtree", "splittree.solvers:ptas"),
    )
}
