"""How much of New York's borders the description by bounds names, and whether it is true.

python -m benchmarks.legal_description [PLAN.csv]

Without a plan, one of 51 districts is drawn. The measuring shares no code with the describing:
it reads the files itself, works in UTM metres, and takes each street's name from the text.
"""

import re
import sys
import time
from itertools import pairwise

import geopandas as gpd
import numpy as np
import shapely

import districter
from benchmarks.common import DATA, SCRATCH, print_table
from districter.progress import Progress
from districter.reading.layers.references import read_reference
from districter.report.description import describe, write_description

BLOCKS, STREETS, UTM = DATA / "blocks/nyc.zip", DATA / "layers/nyc_streets.zip", 26918
COURSE = re.compile(r"thence .+? along (.+?) to (.+?), about ([\d,]+) f")
UNNAMED = ("that line", "the line between", "the edge of", "the shore", "the outer limit")


def land_borders(table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The line between each two land blocks of different districts, once for each side."""
    land = table[table["WATER"] == 0]
    shapes, district = land.geometry.to_numpy(), land["district"].to_numpy()
    a, b = shapely.STRtree(shapes).query(shapes)
    a, b = a[district[a] != district[b]], b[district[a] != district[b]]
    lines = shapely.intersection(shapely.boundary(shapes[a]), shapely.buffer(shapes[b], 0.05))
    found = gpd.GeoDataFrame({"district": district[a]}, geometry=lines, crs=UTM)
    return found[found.length > 0.5]


def farthest(line: shapely.Geometry, other: shapely.Geometry) -> float:
    points = shapely.points(shapely.get_coordinates(shapely.segmentize(line, 1)))
    return float(shapely.distance(points, other).max())


def main() -> None:
    blocks = districter.read_blocks(BLOCKS, water="WATER")
    plan = (
        districter.read_plan(blocks, sys.argv[1]) if sys.argv[1:] else districter.draw(blocks, 51)
    )
    references = [read_reference(STREETS, blocks)]
    started = time.process_time()
    description = describe(plan, references)
    seconds = time.process_time() - started
    write_description(plan, SCRATCH / "nyc.txt", Progress())
    is_same = districter.read_plan(blocks, SCRATCH / "nyc.txt").assignment.equals(plan.assignment)

    table = gpd.read_file(BLOCKS).to_crs(UTM)
    table = table.set_geometry(table.make_valid(method="structure"))
    table["district"] = table["GEOID10"].map(plan.assignment)
    streets = gpd.read_file(STREETS).to_crs(UTM).dropna(subset="NAME")
    by_name = streets.geometry.groupby(streets["NAME"].str.split().str.join(" "))
    street = {name: shapely.GeometryCollection(list(lines)) for name, lines in by_name}
    borders = land_borders(table)

    named, offsets, closed, misfits, errors = 0.0, [], [], [], []
    for district in description.districts:
        texts = [text for text in district.bounds if "Beginning" in text]
        along_streets, area = [], shapely.Polygon()
        for text, walk in zip(texts, district.walks, strict=True):
            local = [shapely.LineString(stretch.xy) for stretch in walk.stretches]
            lines = list(gpd.GeoSeries(local, crs=blocks.projection.local).to_crs(UTM))
            courses = COURSE.findall(text)
            for (name, _, feet), line in zip(courses, lines, strict=True):
                errors.append(abs(float(feet.replace(",", "")) * 0.3048 - line.length))
                if not name.startswith(UNNAMED):
                    offsets.append(farthest(line, street[name]))
                    along_streets.append(line)
            ring = shapely.LinearRing(shapely.get_coordinates(lines))
            closed.append(
                all(a.coords[-1] == b.coords[0] for a, b in pairwise([*lines, lines[0]]))
                and all(b[0] == a[1] or b[0].startswith("that line") for a, b in pairwise(courses))
                and courses[-1][1] == "the point of beginning"
                and not ring.is_ccw
            )
            inside = shapely.make_valid(shapely.Polygon(ring), method="structure")
            area = area.difference(inside) if "Excepted" in text else area.union(inside)
        true = table[table["district"] == district.name].union_all()
        misfits.append(area.symmetric_difference(true).area)
        own = borders[borders["district"] == district.name]
        cover = shapely.union_all(shapely.buffer(along_streets, 0.2, cap_style="flat"))
        named += own.intersection(cover).length.sum()

    print_table(
        ["measure", "value"],
        [
            ("Borders on land", f"{borders.length.sum() / 2000:,.0f} km"),
            ("Named", f"{named / borders.length.sum():.1%}"),
            (
                f"Farthest of {len(offsets):,} named stretches from its street",
                f"{max(offsets):.1f} m",
            ),
            ("Walks that close, clockwise", f"{sum(closed)} of {len(closed)}"),
            ("Most area between a district and its walks", f"{max(misfits):,.0f} m²"),
            ("Median error of a distance", f"{np.median(errors):.1f} m"),
            ("Read back to the same assignment", is_same),
            ("CPU time of both forms", f"{seconds:.1f} s"),
        ],
    )
    if not (
        is_same and all(closed) and max(offsets) <= 20 and named >= 0.75 * borders.length.sum()
    ):
        raise SystemExit("A target is missed.")


if __name__ == "__main__":
    main()
