"""From blocks, candidates and options to a clustering instance."""

import numpy as np
import pandas as pd

from districter.arrays import Floats, Ints
from districter.cluster.instance import Fairness, Instance
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.siting.candidates import Candidates
from districter.siting.options import SiteOptions


def instance_for(
    blocks: Blocks, candidates: Candidates | None, options: SiteOptions
) -> tuple[Instance, Ints]:
    """The inhabited blocks as clients, and which of the candidates are its sites.

    Without candidates, centres are free.
    """
    inhabited = blocks.population > 0
    weights = blocks.population[inhabited]
    lower, upper = 0.0, np.inf
    if options.tolerance:
        even = weights.sum() / options.k
        lower, upper = even * (1 - options.tolerance), even * (1 + options.tolerance)
    if isinstance(options.capacity, int | float):
        upper = min(upper, options.capacity)
    capacities = opening = None
    usable = np.arange(len(candidates.ids) if candidates else 0)
    if candidates is None and (isinstance(options.capacity, str) or options.opening_cost):
        raise InputError(
            "Free centres have no columns to give a capacity or an opening cost; "
            "give --candidates, or leave out --centers free."
        )
    if candidates and isinstance(options.capacity, str):
        capacities = np.minimum(amounts_in(candidates.table, options.capacity, "--capacity"), upper)
        usable = np.flatnonzero((capacities > 0) & (capacities >= lower))
        capacities = capacities[usable]
    if candidates and options.opening_cost:
        opening = amounts_in(candidates.table, options.opening_cost, "--opening-cost")[usable]
    instance = Instance(
        weights,
        options.k,
        upper,
        lower,
        options.objective,
        points=blocks.xy[inhabited],
        sites=candidates.xy[usable] if candidates else None,
        capacities=capacities,
        opening=opening,
        outliers=options.outliers,
        fairness=_fairness(blocks, options) if options.fair else None,
    )
    return instance, usable


def _fairness(blocks: Blocks, options: SiteOptions) -> Fairness:
    inhabited, mixes = blocks.population > 0, []
    for share in options.fair:
        counts = amounts_in(blocks.table, share.column, "--fair")
        over = inhabited & (counts > blocks.population * (1 + 1e-6))
        if over.any():
            first = over.argmax()
            raise InputError(
                f"'{share.column}' is more than the population in {over.sum():,} blocks "
                f"({blocks.ids[first]} has {counts[first]:g} of {blocks.population[first]:g}); "
                f"name a column that counts some of the people in {blocks.pop_column}."
            )
        mixes.append(np.minimum(counts[inhabited] / blocks.population[inhabited], 1))
    return Fairness(
        np.column_stack(mixes),
        np.array([share.low for share in options.fair]),
        np.array([share.high for share in options.fair]),
        np.array([np.inf if s.outliers is None else s.outliers for s in options.fair]),
        tuple(share.column for share in options.fair),
    )


def amounts_in(table: pd.DataFrame, column: str, flag: str) -> Floats:
    """A column, named in any letter case, whose values must be numbers from 0."""
    names = [str(name) for name in table.columns if table[name].dtype.name != "geometry"]
    found = [name for name in names if name.casefold() == column.strip().casefold()]
    if not found:
        more = f" and {len(names) - 40} others" if len(names) > 40 else ""
        raise InputError(
            f"There is no column '{column}' for {flag}; there are {', '.join(names[:40])}{more}."
        )
    values = table[column if column in found else found[0]]
    amounts = pd.to_numeric(values, errors="coerce").to_numpy(float, na_value=np.nan)
    bad = ~(np.isfinite(amounts) & (amounts >= 0))
    if bad.any():
        raise InputError(
            f"'{values.name}' is missing, negative or not a number in {bad.sum():,} rows (row "
            f"{bad.argmax() + 1} has '{values.iloc[bad.argmax()]}'); "
            f"correct them, or give {flag} another column."
        )
    return amounts
