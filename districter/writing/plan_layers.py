"""A plan's districts, or its blocks, as a layer."""

import geopandas as gpd
import numpy as np
import pandas as pd

from districter.geo.dissolve import dissolve
from districter.geo.shapes.layer import with_shapes
from districter.plan.measures.summary import measure
from districter.plan.plan import Plan
from districter.progress import Progress

# A shapefile's field names hold ten characters; every format gets the same ones.
FIELDS = {
    "seats": "seats",
    "population": "population",
    "deviation": "deviation",
    "deviation_pct": "dev_pct",
    "blocks": "blocks",
    "pieces": "pieces",
    "area_km2": "area_km2",
    "perimeter_km": "perim_km",
    "polsby_popper": "polsby",
    "reock": "reock",
    "convex_hull": "hull",
    "schwartzberg": "schwartz",
    "inertia_km2": "inertia",
}


def district_layer(
    plan: Plan, progress: Progress, more: pd.DataFrame | None = None
) -> gpd.GeoDataFrame:
    """The dissolved districts with their measures and `more` columns, in the input's system."""
    measures = measure(plan, progress=progress)
    table = measures.districts.filter(FIELDS).rename(columns=FIELDS).round(6)
    table = table.reset_index(drop=True)
    table.insert(0, "district", district_values(plan, np.arange(plan.k)))
    table = table if more is None else pd.concat([table, more], axis=1)
    shapes = dissolve(plan.blocks.packed, plan.labels, plan.k, progress)
    return gpd.GeoDataFrame(table, geometry=shapes, crs=plan.blocks.crs)


def block_layer(plan: Plan) -> pd.DataFrame:
    """The blocks with all their columns and `district`; a column of that name is renamed.

    Their shapes are packed.
    """
    table = with_shapes(plan.blocks.columns, plan.blocks.packed)
    table = table.assign(**{plan.blocks.id_column: plan.blocks.ids})
    taken = {str(name).lower() for name in table.columns}
    spare = next(f"distr_old{n}" for n in ("", *range(2, 99)) if f"distr_old{n}" not in taken)
    table = table.rename(columns=lambda name: spare if str(name).lower() == "district" else name)
    return table.assign(district=district_values(plan, plan.labels))


def district_values(plan: Plan, labels: np.ndarray) -> pd.api.extensions.ExtensionArray:
    """District names for a column: numbers if they all are, so that a GIS sorts them as such."""
    if all(name.isdecimal() and len(name) < 10 and name == str(int(name)) for name in plan.names):
        return pd.array([*map(int, plan.names), None], "Int32")[labels]
    return pd.array([*plan.names, None], "string")[labels]
