"""From blocks, candidates and options to a clustering instance."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.instance import Fairness, Instance
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import find_column
from districter.geo.columns.counts import counts_of, numbers_from
from districter.geo.names import counted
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
        capacities = np.minimum(_amounts_in(candidates, options.capacity, "--capacity"), upper)
        usable = np.flatnonzero((capacities > 0) & (capacities >= lower))
        capacities = capacities[usable]
    if candidates and options.opening_cost:
        opening = _amounts_in(candidates, options.opening_cost, "--opening-cost")[usable]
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
        counts = np.maximum(counts_of(blocks, share.column, "--fair"), 0)
        over = inhabited & (counts > blocks.population * (1 + 1e-6))
        if over.any():
            first = over.argmax()
            raise InputError(
                f"'{share.column}' is more than the population in {counted(over.sum(), 'block')} "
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


def _amounts_in(candidates: Candidates, column: str, flag: str) -> Floats:
    """A column in which every candidate must have a number from 0."""
    name = find_column(candidates.table, column, flag)
    amounts = numbers_from(candidates.table[name])
    bad = ~(amounts >= 0)
    if bad.any():
        raise InputError(
            f"'{name}' is blank or negative for {counted(bad.sum(), 'candidate')} (the first is "
            f"{candidates.ids[bad.argmax()]}); fill in a number, or give {flag} another column."
        )
    return amounts
