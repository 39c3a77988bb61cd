"""Whether an instance has a solution at all, and how to give a set of sites enough room."""

import numpy as np

from districter.arrays import Ints
from districter.cluster.assignment.exact import assign_at, rounding_slack
from districter.cluster.instance import Instance
from districter.errors import InputError, present


def require_feasible(instance: Instance) -> None:
    """Refuse, with the numbers, capacities or shares that no choice of centres can meet."""
    k, total = instance.k, instance.total_weight
    if instance.outliers >= total:
        raise InputError(
            f"With {instance.outliers:,.10g} outliers among {total:,.10g} people nobody is left "
            "to serve; allow fewer outliers."
        )
    largest = np.arange(k) if instance.has_free_centres else largest_sites(instance)
    lower, upper = instance.bounds(largest)
    need, room = total - instance.outliers, upper.sum()
    slack = rounding_slack(instance.weights, k, lower, upper, np.array([instance.outliers]))
    if room < need - slack:
        sites = "1 site" if len(largest) == 1 else f"{len(largest):,} sites"
        raise InputError(
            f"The capacity of the largest {sites} is {room:,.10g} in all, but {need:,.10g} people "
            f"must be served ({need - room:,.10g} more); raise the capacities, open more sites "
            "or allow more outliers."
        )
    if instance.lower and (len(largest) < k or lower.sum() > total + slack):
        raise InputError(
            f"{k:,} centres cannot each serve {instance.lower:,.10g} or more, with {total:,.10g} "
            f"people and room for {len(largest):,} centres; lower that bound or k."
        )
    if instance.fairness:
        _require_shares(instance, lower.sum(), min(room, total))


def _require_shares(instance: Instance, least: float, most: float) -> None:
    """Shares can be met at all centres if and only if they can at one that stands for them all."""
    fairness, weights = present(instance.fairness), instance.weights
    costs = np.zeros((len(weights), 1))
    if assign_at(instance, costs, np.array([least]), np.array([most])):
        return
    counts = (weights[:, None] * fairness.mix).sum(axis=0)
    shares = counts / instance.total_weight
    g = int(np.maximum(fairness.low - shares, shares - fairness.high).argmax())
    even = " even with the outliers allowed" if instance.outliers else ""
    if fairness.low[g] <= shares[g] <= fairness.high[g]:
        raise InputError(
            f"The sites hold {most:,.10g} of {instance.total_weight:,.10g} people, and the rest "
            "cannot be left out within the groups' shares and outliers; raise the capacities or "
            "the groups' outliers."
        )
    raise InputError(
        f"{fairness.names[g]} is {shares[g]:.2%} of all people ({counts[g]:,.10g} of "
        f"{instance.total_weight:,.10g}), so it cannot be {100 * fairness.low[g]:g}% to "
        f"{100 * fairness.high[g]:g}% of every site{even}; give bounds on both sides of that share."
    )


def largest_sites(instance: Instance) -> Ints:
    return np.argsort(-instance.site_capacities, kind="stable")[: instance.k]


def with_room(instance: Instance, sites: Ints) -> Ints:
    """These sites, with the smallest giving way to the largest until everybody fits."""
    capacities, need = instance.site_capacities, instance.total_weight - instance.outliers
    if instance.seats is not None or capacities[sites].sum() >= need:
        return sites
    chosen = sites.tolist()
    for site in largest_sites(instance):
        if site in chosen:
            continue
        if len(chosen) < instance.k:
            chosen.append(site)
        else:
            chosen[capacities[chosen].argmin()] = site
        if capacities[chosen].sum() >= need:
            break
    return np.array(chosen)
