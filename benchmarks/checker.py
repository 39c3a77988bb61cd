"""A second opinion on a plan, from the blocks' file and an assignment file.

    python benchmarks/checker.py BLOCKS PLAN.csv --id GEOID20 --pop POP20

It imports nothing of Districter, and finds borders with GEOS, which the engine does not.
docs/benchmarks.md defines the figures.
"""

import argparse
import csv
import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion
from scipy.sparse import csgraph, csr_array


class Checker:
    """Reads the blocks once, for any number of plans."""

    def __init__(self, path: str | Path, id_column: str, pop_column: str) -> None:
        table = gpd.read_file(path, columns=[id_column, pop_column])
        plane = _equal_area_plane(table.geometry)
        flat = table.geometry.to_crs(plane)
        centroids = flat.centroid
        self.ids = pd.Index(table[id_column].astype(str))
        self.blocks = pd.DataFrame(
            {
                "people": table[pop_column].astype(float),
                "x": centroids.x / 1000,
                "y": centroids.y / 1000,
                "area": flat.area,
                "outline": flat.length,
            }
        )
        self.borders = _borders(table.geometry, plane)
        self.land_mass = self._pieces(self.borders)

    def read(self, path: str | Path) -> np.ndarray:
        """Each block's district as a number, from a CSV file with a header and `id,district`."""
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.reader(file) if row][1:]
        district_of = {row[0]: row[1] for row in rows if row[1]}
        if len(rows) != len(self.ids) or district_of.keys() != set(self.ids):
            raise ValueError(f"{path} must give each of the {len(self.ids):,} blocks one district.")
        return np.unique([district_of[block] for block in self.ids], return_inverse=True)[1]

    def measure(self, labels: Any) -> dict[str, float]:
        labels = np.asarray(labels)
        blocks, borders = self.blocks, self.borders
        districts = blocks.groupby(labels)[["people", "area", "outline"]].sum()
        is_cut = labels[borders["one"]] != labels[borders["other"]]
        within = borders[~is_cut]
        hidden = within["metres"].groupby(labels[within["one"]]).sum()
        perimeters = districts["outline"].sub(2 * hidden, fill_value=0)
        roundness = 4 * np.pi * districts["area"] / perimeters**2
        # A district may have one piece on each land mass that it reaches.
        pieces = pd.Series(self._pieces(within)).groupby([labels, self.land_mass]).nunique()
        people, ideal = districts["people"], districts["people"].mean()
        return {
            "districts": len(districts),
            "range": float(people.max() - people.min()),
            "worst_deviation_pct": float((people - ideal).abs().max() / ideal * 100),
            "extra_pieces": int((pieces - 1).sum()),
            "inertia_km2": self._inertia(labels),
            "polsby_popper": float(roundness.mean()),
            "polsby_popper_worst": float(roundness.min()),
            "cut_edges": int(is_cut.sum()),
        }

    def _inertia(self, labels: np.ndarray) -> float:
        total = 0.0
        for _, own in self.blocks.groupby(labels):
            if own["people"].any():
                places = own[["x", "y"]].to_numpy()
                offsets = places - np.average(places, axis=0, weights=own["people"])
                total += np.dot(own["people"], np.square(offsets).sum(axis=1))
        return float(total / self.blocks["people"].sum())

    def _pieces(self, borders: pd.DataFrame) -> np.ndarray:
        """For each block, the number of the piece that these borders join it to."""
        size = len(self.blocks)
        joins = csr_array((borders["metres"], (borders["one"], borders["other"])), (size, size))
        return csgraph.connected_components(joins, directed=False)[1]


def _equal_area_plane(shapes: gpd.GeoSeries) -> CRS:
    globe = shapes.crs.geodetic_crs
    longitude, latitude = shapes.to_crs(globe).total_bounds.reshape(2, 2).mean(axis=0)
    conversion = LambertAzimuthalEqualAreaConversion(latitude, longitude)
    return ProjectedCRS(conversion, geodetic_crs=globe)


def _borders(shapes: gpd.GeoSeries, plane: CRS) -> pd.DataFrame:
    """The pairs of blocks that share more than a point, each once, with the length shared."""
    valid = shapes.make_valid()  # in the file's own coordinates, where shared lines coincide
    pairs = valid.sindex.query(valid, predicate="intersects")
    one, other = pairs[:, pairs[0] < pairs[1]]
    shared = valid.iloc[one].intersection(valid.iloc[other], align=False).to_crs(plane)
    # Where two blocks overlap in a sliver, their border runs along it once and not round it.
    metres = shared.length.to_numpy() / (1 + (shared.area.to_numpy() > 0))
    return pd.DataFrame({"one": one, "other": other, "metres": metres}).query("metres > 0")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure a plan without Districter.")
    parser.add_argument("blocks", help="a polygon layer with a coordinate system")
    parser.add_argument("plan", help="a CSV file: a header, then id,district")
    parser.add_argument("--id", required=True, help="the blocks' id column")
    parser.add_argument("--pop", required=True, help="the blocks' population column")
    given = parser.parse_args()
    checker = Checker(given.blocks, given.id, given.pop)
    try:
        labels = checker.read(given.plan)
    except ValueError as error:
        parser.error(str(error))
    print(json.dumps(checker.measure(labels), indent=2))


if __name__ == "__main__":
    main()
