"""Writing sites, their catchments and the unserved blocks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from districter.errors import InputError
from districter.export.options import PICTURES
from districter.geo.dissolve import dissolve
from districter.geo.projection import Projection
from districter.geo.shapes.layer import shape_column
from districter.progress import Progress
from districter.siting.result import Siting
from districter.writing.layers import DRIVERS, parse_crs, write_layer
from districter.writing.plan_layers import block_layer
from districter.writing.safe_write import check_all_writable, write_together
from districter.writing.spreadsheets import write_assignment, write_csv


@dataclass(frozen=True)
class SiteOutputs:
    """Paths by what they get. Each takes a vector format or .csv; `catchments` also a picture."""

    catchments: tuple[Path, ...] = ()  # its .csv is the block assignment
    sites: tuple[Path, ...] = ()
    unserved: tuple[Path, ...] = ()
    blocks: tuple[Path, ...] = ()

    def __iter__(self) -> Iterator[tuple[str, Path]]:
        return ((kind.name, path) for kind in fields(self) for path in getattr(self, kind.name))

    def check(self, inputs: Iterable[Path], crs: str | None = None) -> None:
        """Refuse names that cannot be written, before the long work."""
        for kind, path in self:
            known = (*DRIVERS, ".csv", *(PICTURES if kind == "catchments" else ()))
            if path.suffix.lower() not in known:
                raise InputError(
                    f"The {kind} cannot be written as {path.name}; "
                    f"end the name in one of {', '.join(known)}."
                )
        if crs and not any(path.suffix.lower() in DRIVERS for _, path in self):
            raise InputError(
                "None of the outputs is a layer; write one, or leave out --output-crs."
            )
        if crs:
            parse_crs(crs)
        check_all_writable([path for _, path in self], inputs)


def write_siting(
    siting: Siting, outputs: SiteOutputs, progress: Progress, crs: str | None = None
) -> None:
    """Write every file or none. Layers are in `crs`, or else in the input's system."""
    outputs.check(siting.sources, crs)
    writers = {path: partial(_write, siting, kind, crs, progress) for kind, path in outputs}
    write_together(writers, progress)


def _write(siting: Siting, kind: str, crs: str | None, progress: Progress, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix in PICTURES:
        from districter.report.site_picture import write_site_picture  # matplotlib is slow

        write_site_picture(siting, path, progress)
    elif kind == "catchments" and suffix == ".csv":
        write_assignment(siting.plan, path)
    elif kind == "catchments":
        write_layer(catchment_layer(siting, progress), path, crs, progress)
    else:
        layers = {"sites": site_layer, "unserved": unserved_layer, "blocks": served_layer}
        layer = layers[kind](siting)
        if suffix == ".csv":
            write_csv(
                _as_table(layer, siting.plan.blocks.projection if kind == "sites" else None), path
            )
        else:
            write_layer(layer, path, crs, progress)


def site_layer(siting: Siting) -> gpd.GeoDataFrame:
    """The open sites as points, with their figures."""
    return _with_figures(siting, shapely.points(siting.plan.blocks.projection.back(siting.xy)))


def catchment_layer(siting: Siting, progress: Progress) -> gpd.GeoDataFrame:
    plan = siting.plan
    return _with_figures(siting, dissolve(plan.blocks.packed, plan.labels, plan.k, progress))


def served_layer(siting: Siting) -> pd.DataFrame:
    """The blocks with all their columns, their `district`, its `site_id` and `site_km`."""
    layer = block_layer(siting.plan)
    names = {str(name).lower(): name for name in layer.columns}
    layer = layer.rename(columns={names[n]: f"{n}_0" for n in ("site_id", "site_km") if n in names})
    ids = pd.array([*siting.ids, None], "string")[siting.plan.labels]
    return layer.assign(site_id=ids, site_km=siting.distances.round(6))


def unserved_layer(siting: Siting) -> pd.DataFrame:
    """The unserved blocks; `site_km` is the distance to the nearest open site."""
    return served_layer(siting)[siting.unserved].drop(columns=["district", "site_id"])


def _with_figures(siting: Siting, shapes: np.ndarray) -> gpd.GeoDataFrame:
    table = siting.sites.round(6).reset_index().astype({"district": "int32"})
    return gpd.GeoDataFrame(table, geometry=shapes, crs=siting.plan.blocks.crs)


def _as_table(layer: pd.DataFrame, projection: Projection | None) -> pd.DataFrame:
    """With a `projection`, the points' positions become columns."""
    table = pd.DataFrame(layer.drop(columns=shape_column(layer) or layer.geometry.name))
    if projection:
        names = ["x", "y"] if projection.local is None else ["lon", "lat"]
        table[names] = projection.lon_lat(shapely.get_coordinates(layer.geometry)).round(7)
    return table
