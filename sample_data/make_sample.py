"""Make sample_county.zip: a synthetic county with the field names of TIGER/Line blocks.

Every shape and every person is invented. The state code 00 belongs to no state, and the county
lies in open sea. Run from anywhere: `python sample_data/make_sample.py`.
"""

import tempfile
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree
from shapely import affinity

Array = NDArray[np.float64]
Shapes = NDArray[np.object_]

PLANE = "+proj=laea +lat_0=38 +lon_0=-68 +datum=NAD83 +units=km"
WIDTH, HEIGHT = 30.0, 24.0
# Name, centre in km, radius in km, the angle of its streets, people per km² in its middle.
TOWNS = (
    ("Millford", (12.5, 11.0), 3.0, 18, 4200),
    ("Harbor", (23.0, 5.6), 1.3, -12, 2600),
    ("Upton", (5.0, 19.0), 1.0, 4, 2000),
    ("Orchard", (21.5, 18.5), 0.9, 35, 1800),
)
TOWNSHIPS = ("Ash", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Oak", "Willow")


def wavy(start: tuple[float, float], end: tuple[float, float], sway: float, phase: float) -> Array:
    along = np.linspace(0, 1, 60)[:, None]
    step = np.subtract(end, start)
    across = np.array([-step[1], step[0]]) / np.hypot(*step)
    swing = np.sin(9 * along + phase) + 0.5 * np.sin(23 * along + 2 * phase)
    return start + along * step + sway * swing * across


def make_land() -> tuple[shapely.Polygon, shapely.Polygon, shapely.Polygon]:
    """The mainland, with a bay in its south-east; the island in the bay; and the river."""
    bay = shapely.Polygon([*wavy((19, -1), (31, 12), 0.5, 1.0), (33, -3)])
    mainland = shapely.box(0, 0, WIDTH, HEIGHT).difference(bay)
    island = affinity.rotate(affinity.scale(shapely.Point(27.6, 3.2).buffer(1, 5), 1.7, 0.8), 40)
    river = shapely.LineString(wavy((3, 26), (23, -1), 0.9, 0.3)).buffer(0.11, 2)
    return mainland, island, river.intersection(mainland)


def street_grid(centre: tuple[float, float], radius: float, angle: float) -> shapely.Geometry:
    """Streets 150 by 220 m apart inside a ring road, and twice as far apart on the outskirts."""
    lines = []
    for spacing, reach in ((1, radius * 0.72), (2, radius)):
        ring = shapely.Point(0, 0).buffer(reach, 3)
        streets = [[(x, -9), (x, 9)] for x in np.arange(-20, 21) * 0.22 * spacing]
        streets += [[(-9, y), (9, y)] for y in np.arange(-30, 31) * 0.15 * spacing]
        lines += [ring.exterior, shapely.MultiLineString(streets).intersection(ring.buffer(0.002))]
    turned = affinity.rotate(shapely.union_all(lines, grid_size=1e-4), angle, origin=(0, 0))
    return affinity.translate(turned, *centre)


def country_roads(rng: np.random.Generator) -> shapely.Geometry:
    """A mile grid with bends and gaps. The township lines among the roads are never missing."""
    columns, rows = 21, 18
    x, y = np.meshgrid(np.linspace(0, WIDTH, columns + 1), np.linspace(0, HEIGHT, rows + 1))
    x[:, np.arange(columns + 1) % 7 > 0] += rng.normal(0, 0.2, (rows + 1, columns - 3))
    y[np.arange(rows + 1) % 6 > 0] += rng.normal(0, 0.2, (rows - 3, columns + 1))
    corners = np.stack([x, y], axis=-1)
    east = np.stack([corners[:, :-1], corners[:, 1:]], axis=2)
    north = np.stack([corners[:-1], corners[1:]], axis=2)
    keep_east = (rng.random(east.shape[:2]) < 0.88) | (np.arange(rows + 1) % 6 == 0)[:, None]
    keep_north = (rng.random(north.shape[:2]) < 0.88) | (np.arange(columns + 1) % 7 == 0)
    return shapely.multilinestrings(np.concatenate([east[keep_east], north[keep_north]]))


def make_shapes(rng: np.random.Generator) -> tuple[Shapes, NDArray[np.bool_]]:
    """The blocks, and which of them are water."""
    mainland, island, river = make_land()
    land = mainland.union(island)
    towns = shapely.union_all([shapely.Point(c).buffer(r * 0.95) for _, c, r, _, _ in TOWNS])
    roads = country_roads(rng)
    streets = shapely.union_all([street_grid(c, r, angle) for _, c, r, angle, _ in TOWNS])
    bridges = roads.intersection(river.buffer(0.01))
    dry = shapely.union_all([roads.difference(towns), streets]).difference(river.buffer(-0.002))
    lines = shapely.union_all([dry, bridges, land.boundary, river.boundary], grid_size=1e-4)
    shapes = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    shapes = shapes[land.contains(shapely.point_on_surface(shapes))]
    return shapes, river.contains(shapely.point_on_surface(shapes))


def make_people(
    xy: Array, area: Array, water: NDArray[np.bool_], rng: np.random.Generator
) -> pd.DataFrame:
    density = np.full(len(xy), 22.0)
    for _, centre, radius, _, peak in TOWNS:
        away = np.hypot(*(xy - centre).T) / radius
        density += peak * np.exp(-1.8 * away**2) + 0.03 * peak * np.exp(-away)
    lived_in = ~water & (rng.random(len(xy)) > 0.14)
    population = rng.poisson(density * area * rng.lognormal(-0.2, 0.7, len(xy))) * lived_in

    def group(centre: tuple[float, float], reach: float, among: Array) -> Array:
        share = 0.04 + 0.6 * np.exp(-((np.hypot(*(xy - centre).T) / reach) ** 2))
        return rng.binomial(among.astype(int), share).astype(float)

    hispanic = group((11.2, 9.8), 1.5, population)
    return pd.DataFrame(
        {
            "HOUSING20": rng.binomial(population, 0.42),
            "POP20": population,
            "VAP20": rng.binomial(population, 0.77),
            "HISP20": hispanic.astype(int),
            "BLACK20": group((13.8, 12.0), 1.3, population - hispanic).astype(int),
        }
    )


def make_codes(xy: Array, population: Array, rng: np.random.Generator) -> pd.DataFrame:
    """Townships, tracts within them, block groups within those, and block numbers."""
    cell = (xy[:, 0] * 3 // WIDTH + 3 * (xy[:, 1] * 3 // HEIGHT)).astype(int)
    township = np.array(TOWNSHIPS, object)[cell]
    for name, centre, radius, _, _ in TOWNS[:2]:
        township[np.hypot(*(xy - centre).T) < radius] = name

    def divide(parent: NDArray[np.int64], people_each: int) -> NDArray[np.int64]:
        part = np.zeros(len(xy), np.int64)
        for members in pd.Series(parent).groupby(parent).indices.values():
            weights = population[members] + 0.01
            count = int(np.clip(round(weights.sum() / people_each), 1, min(9, len(members))))
            seeds = rng.choice(members, count, replace=False, p=weights / weights.sum())
            part[members] = KDTree(xy[seeds]).query(xy[members])[1] + 1
        return part

    place = pd.factorize(township, sort=True)[0] + 1
    tract = 10 * place + divide(place, 4000)
    block_group = divide(tract, 1300)
    serial = pd.Series(tract).groupby([tract, block_group]).cumcount()
    codes = pd.DataFrame({"STATEFP20": "00", "COUNTYFP20": "001"}, range(len(xy)))
    codes["TRACTCE20"] = [f"{code:04d}00" for code in tract]
    codes["BLOCKCE20"] = (1000 * block_group + serial).astype(str)
    codes["GEOID20"] = codes.sum(axis=1)
    return codes.assign(TOWNSHIP=township)


def make_county() -> gpd.GeoDataFrame:
    rng = np.random.default_rng(2020)
    shapes, water = make_shapes(rng)
    inside = gpd.GeoSeries(shapely.point_on_surface(shapes), crs=PLANE)
    xy, area = inside.get_coordinates().to_numpy(), shapely.area(shapes)
    people = make_people(xy, area, water, rng)
    table = make_codes(xy, people["POP20"].to_numpy(float), rng)
    table["ALAND20"] = np.round(area * ~water * 1e6).astype(int)
    table["AWATER20"] = np.round(area * water * 1e6).astype(int)
    table["INTPTLAT20"] = inside.to_crs(4269).y.map("{:+011.7f}".format)
    table["INTPTLON20"] = inside.to_crs(4269).x.map("{:+012.7f}".format)
    county = gpd.GeoDataFrame(table.join(people), geometry=shapes, crs=PLANE)
    return county.to_crs(4269).sort_values("GEOID20")


def main() -> None:
    county = make_county()
    target = Path(__file__).with_name("sample_county.zip")
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(target, "w") as archive:
        shapefile = Path(folder, "synthetic_county_blocks.shp")
        county.to_file(shapefile, index=False, DBF_DATE_LAST_UPDATE="2020-04-01")
        for part in sorted(Path(folder).iterdir()):
            archive.writestr(zipfile.ZipInfo(part.name), part.read_bytes(), zipfile.ZIP_DEFLATED)
    print(f"{len(county):,} blocks, {county['POP20'].sum():,} people")


if __name__ == "__main__":
    main()
