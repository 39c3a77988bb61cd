"""The names in `districter.__all__`, what they take, and what they return."""

import inspect
from collections.abc import Mapping, Sized
from numbers import Real

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.sparse import issparse

import districter
from tests.released.survey.town import town

UNPROMISED = {"progress"}  # docs/python.md says so
# As docs/python.md lists them.
DOCUMENTED = {
    "blocks": "ids population table warnings",
    "plan": "assignment names k blocks warnings",
    "measures": "districts ideal range worst_deviation balanced contiguous unassigned inertia "
    "polsby_popper reock convex_hull schwartzberg cut_edges",
    "score": "measures strays splits totals election comparison warnings",
    "comparison": "moved",
    "certificate": "lower_bound gap statement",
    "clustering": "centres labels assignment cost search guarantee",
}
SOLVERS = "auto kmeans qptas ptas local fpt fpt-euclidean tree centered"
DIALS = {
    "budget": 5,
    "epsilon": 0.5,
    "coreset": 10,
    "entries": 1,
    "portals": 4,
    "quantum": 0.25,
    "base": 2,
    "bad_cut": 8,
    "rounds": 1,
    "leaf": 2,
    "samples": 1,
    "steps": 2,
}
KINDS = {
    "a GeoDataFrame": gpd.GeoDataFrame,
    "a DataFrame": pd.DataFrame,
    "a Series": pd.Series,
    "an array": np.ndarray,
    "a mapping": Mapping,
    "a sequence": list | tuple,
    "text": str,
    "true or false": bool | np.bool_,
    "a number": Real,
}


def signatures(folder):
    for name in districter.__all__:
        thing = getattr(districter, name)
        yield f"{name}: is in __all__"
        if inspect.isfunction(thing):
            yield from parameters(name, thing)
        elif inspect.isclass(thing) and issubclass(thing, ValueError):
            yield f"{name}: is a ValueError"


def parameters(name, function):
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        if one.name in UNPROMISED or one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            continue
        if one.kind is not one.KEYWORD_ONLY:
            yield f"{name}: takes {one.name} in place {place}"
        if one.kind is not one.POSITIONAL_ONLY:
            yield f"{name}: takes {one.name} by keyword"
        if one.default is one.empty:
            yield f"{name}: needs {one.name}"
        else:
            # None and () both say "none"; `attributes` shows that each is still accepted.
            default = "nothing" if one.default in (None, ()) else repr(one.default)
            yield f"{name}: {one.name} defaults to {default}"


def attributes(folder):
    blocks = districter.read_blocks(town())
    nothing = {"keep_whole": (), "apart": (), "lock": ()}
    nothing |= dict.fromkeys(("tolerance", "solver", "seats", "pins", "start"))
    plan = districter.draw(blocks, 2, effort="fast", **nothing)
    wards = districter.read_plan(blocks, "WARD")
    card = districter.score(wards, splits="TOWN", totals="DEM", votes="DEM,REP", compare=plan)
    things = {
        "blocks": blocks,
        "plan": plan,
        "measures": districter.measure(plan),
        "score": card,
        "comparison": card.comparison,
        "certificate": districter.certify(plan, effort="fast"),
        "clustering": districter.solve(distances=[[1, 2], [2, 1], [1, 3]], k=2, capacity=2),
    }
    if isinstance(blocks, Sized):
        yield "blocks: has a len"
    for owner, names in DOCUMENTED.items():
        for name in filter(lambda name: hasattr(things[owner], name), names.split()):
            value = getattr(things[owner], name)
            yield f"{owner}: has {name}"
            if kind := _kind(value):
                yield f"{owner}: {name} is {kind}"
            if kind == "a DataFrame":
                yield from (f"{owner}: {name} has the column {column}" for column in value)


def _kind(value):
    if issparse(value):
        return "a sparse matrix"
    return next((name for name, kind in KINDS.items() if isinstance(value, kind)), None)


def dials(folder):
    for solver in SOLVERS.split():
        for key, value in (*DIALS.items(), ("no_such_dial", 1)):
            if _takes(solver, {key: value}):
                yield f"{solver}: has the dial {key}"
            elif key not in DIALS:  # or else a dial that is ignored would pass for one that works
                yield f"{solver}: refuses a dial that it does not have"


def _takes(solver, dials):
    points = [[0, 0], [0, 1], [5, 0], [5, 1]]
    try:
        districter.solve(points, 2, capacity=2, solver=solver, effort="fast", dials=dials)
    except districter.InputError:
        return False
    return True
