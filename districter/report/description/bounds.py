"""The description by bounds: each walk in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import shapely

from districter.arrays import Floats
from districter.geo.blocks import Blocks
from districter.geo.names import listed
from districter.reading.plans.census_geography import COUNTY, Geography
from districter.reading.plans.legal_grammar import PLURALS, spelled
from districter.report.description.walks import Along, Stretch, Walk, is_corner

DRAFT = "DRAFT, for a clerk to check against the map before it is adopted."
COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
FEET_PER_KM = 1000 / 0.3048
BEND = 0.12  # a stretch changes direction where it strays by this share of its length
BEND_KM = 0.015  # and by this much
STRAIGHT = 0.97  # below this ratio of the direct way to the whole, a direction is only general


class Wording:
    def __init__(self, blocks: Blocks, geography: Geography) -> None:
        self._projection = blocks.projection
        self._noun, self._nouns = geography.noun, PLURALS[geography.own_level].lower()
        self._in_feet = COUNTY in geography.codes

    def preamble(self, files: list[str]) -> tuple[str, ...]:
        placed = self._projection.local is not None
        return (
            f"{DRAFT} Where it differs from the description by census geography, that one holds.",
            f"Each boundary runs clockwise. Names are spelled as in {listed(files, 12, 'and')}. "
            "A line is named only where the boundary runs along it and within "
            f"{'66 feet (20 meters)' if self._in_feet else '20 meters'} of it. Elsewhere the text "
            f"gives the shore, the outer limit of the plan area, or the {self._noun} on each side "
            "by its id, the district's own first. Distances are measured along the boundary on "
            "the map, not surveyed. "
            + ("Positions are in WGS 84." if placed else "Positions are in the map's coordinates."),
        )

    def paragraphs(self, heading: str, walks: Sequence[Walk]) -> Iterator[str]:
        parts, part = sum(not walk.is_hole for walk in walks), 0
        if parts > 1:
            yield f"{heading} is in {parts} parts."
        for walk in walks:
            part += not walk.is_hole
            if walk.is_hole:
                lead = f"Excepted from {f'part {part}' if parts > 1 else 'it'} is the area"
            else:
                lead = f"Part {part} is" if parts > 1 else f"{heading} is"
            courses = "; ".join(self._courses(walk.stretches))
            yield f"{lead} bounded as follows: {self._beginning(walk.stretches)}; {courses}."

    def _beginning(self, stretches: Sequence[Stretch]) -> str:
        first, last = stretches[0], stretches[-1]
        if first is last:
            place = f"on {self._name(first)}"
        elif is_corner(last, first):
            place = f"at the intersection of {self._name(first)} and {self._name(last)}"
        else:
            place = f"where {self._name(first)} meets {self._name(last)}"
        return f"Beginning {place}, at {self._position(first.xy[0])}"

    def _courses(self, stretches: Sequence[Stretch]) -> Iterator[str]:
        for at, stretch in enumerate(stretches):
            along = "that line" if at and stretch.along == Along.BLOCKS else self._name(stretch)
            is_last = at + 1 == len(stretches)
            end = "the point of beginning" if is_last else self._name(stretches[at + 1])
            way = "clockwise" if len(stretches) == 1 else _direction(stretch)
            along += " and those that continue it" * bool(stretch.onward)
            course = f"thence {way} along {along} to {end}, about {self._distance(stretch.length)}"
            yield f"{course}, with {self._sides(stretch)}" if stretch.onward else course

    def _sides(self, stretch: Stretch) -> str:
        """In the order of the walk. Where the shapes leave a gap, only the outside has a name."""
        lines, sides = (stretch.names, *stretch.onward), []
        for where, names in (
            ("inside the district", [line[0] for line in lines if len(line) == 2]),
            ("outside the district", [line[-1] for line in lines]),
        ):
            if ids := list(map(spelled, dict.fromkeys(names))):
                noun = self._noun if len(ids) == 1 else self._nouns
                sides.append((f"{noun} {listed(ids, len(ids), 'and')}", where))
        if len(sides) == 1:
            return " ".join(sides[0])
        return f"{' '.join(sides[0])} and {sides[1][0]} outside it"

    def _name(self, stretch: Stretch) -> str:
        if stretch.along == Along.STREET:
            return stretch.names[0]
        if stretch.along == Along.BLOCKS:
            sides = " and ".join(f"{self._noun} {spelled(name)}" for name in stretch.names)
            return f"the {'line between' if len(stretch.names) == 2 else 'edge of'} {sides}"
        return stretch.along.value

    def _distance(self, km: float) -> str:
        count = max(round(km * (FEET_PER_KM if self._in_feet else 1000)), 1)
        one, many = ("foot", "feet") if self._in_feet else ("meter", "meters")
        return f"{round(count, -1) if count > 20 else count:,} {one if count == 1 else many}"

    def _position(self, xy: Floats) -> str:
        x, y = self._projection.lon_lat(self._projection.back(xy[None]))[0]
        if self._projection.local is None:
            return f"x {x:.1f}, y {y:.1f}"
        return f"latitude {y:.5f}, longitude {x:.5f}"


def _direction(stretch: Stretch) -> str:
    """Such as "east", "generally east", or around a bend "east, then south"."""
    line = shapely.simplify(shapely.linestrings(stretch.xy), max(BEND * stretch.length, BEND_KM))
    east, north = np.diff(shapely.get_coordinates(line), axis=0).T
    points = np.round(np.arctan2(east, north) / (np.pi / 4)).astype(int) % 8
    way = ", then ".join(COMPASS[point] for point, _ in groupby(points))
    return way if line.length >= STRAIGHT * stretch.length else f"generally {way}"
