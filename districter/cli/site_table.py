"""Each site's load against its capacity, as a table for the terminal."""

import numpy as np

from districter.cli.table import plain_console, print_table
from districter.geo.names import number
from districter.siting.result import Siting

UNITS = {"median": "person-km", "means": "person-km²", "radii": "km of radius"}


def print_siting(siting: Siting) -> None:
    sites, options, method = siting.sites, siting.options, siting.plan.method
    columns = {
        "District": list(sites.index),
        "Site": list(sites["site"]),
        "Load": [number(load) for load in siting.loads],
    }
    if np.isfinite(siting.capacities).all():
        columns["Capacity"] = [number(capacity) for capacity in siting.capacities]
        columns["Used"] = [f"{percent:.1f}%" for percent in sites["load_pct"]]
    columns["Mean km"] = [f"{km:.2f}" for km in sites["mean_km"].fillna(0)]
    columns["Max km"] = [f"{km:.2f}" for km in siting.radii]
    for g, share in enumerate(options.fair, 1):
        columns[share.column] = [f"{part:.1%}" for part in sites[f"share_{g}"].fillna(0)]
    print_table(columns)
    console = plain_console()
    console.print(f"{siting.headline}.", style="bold")
    opening = f", of which {number(siting.opening.sum())} to open" if options.opening_cost else ""
    console.print(f"Cost {number(siting.total_cost)} {UNITS[options.objective]}{opening}.")
    if method and method.search != "heuristic":
        console.print(
            f"The search was {method.search} ({siting.guesses:,} guesses); "
            f"{method.guarantee or 'no guarantee applies'}."
        )
