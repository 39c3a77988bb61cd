"""The whole legal description, as paragraphs and as a text file."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from districter.geo.dissolve import dissolve
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.layers.references import Reference
from districter.reading.plans.census_geography import geography_of
from districter.reading.plans.legal_grammar import ENDING, HEADING
from districter.report.description.bounds import DRAFT, Wording
from districter.report.description.census import by_census
from districter.report.description.rings import Borders
from districter.report.description.streets import Streets
from districter.report.description.walks import Walk, walk_around

WIDTH = 80
INDENT = "  "
NO_BOUNDS = (
    "There is no description by bounds. It needs blocks with outlines, and a reference layer of "
    "named lines, such as streets."
)


@dataclass(frozen=True, eq=False)
class DistrictDescription:
    """Paragraphs are plain text, neither wrapped nor escaped."""

    name: str
    heading: str
    census: tuple[str, ...]
    bounds: tuple[str, ...]  # empty without named lines
    walks: tuple[Walk, ...]  # what `bounds` puts in words


@dataclass(frozen=True, eq=False)
class Description:
    census_preamble: tuple[str, ...]
    bounds_preamble: tuple[str, ...]  # empty if there is no description by bounds
    districts: tuple[DistrictDescription, ...]
    unassigned: tuple[str, ...]  # the blocks in no district, by census geography


def describe(
    plan: Plan, references: Sequence[Reference] = (), progress: Progress | None = None
) -> Description:
    progress = progress or Progress()
    progress.step("Describing the districts")
    geography, streets = geography_of(plan.blocks), Streets(references)
    preamble, census = by_census(plan, geography)
    wording, has_bounds = (
        Wording(plan.blocks, geography),
        streets.files and plan.blocks.has_polygons,
    )
    walks = list(_walks(plan, streets, progress)) if has_bounds else [()] * plan.k
    districts = []
    for name, areas, around in zip(plan.names, census[:-1], walks, strict=True):
        heading = " ".join(["District", *name.split()])
        bounds = tuple(wording.paragraphs(heading, around))
        districts.append(DistrictDescription(name, heading, areas, bounds, around))
    notice = wording.preamble(streets.files) if has_bounds else ()
    return Description(preamble, notice, tuple(districts), census[-1])


def write_description(
    plan: Plan,
    path: Path,
    progress: Progress,
    title: str | None = None,
    references: Sequence[Reference] = (),
) -> None:
    """Write it as UTF-8 text, straight to `path`; `export` sees to it that nothing is lost."""
    sections = _sections(describe(plan, references, progress), title)
    path.write_text("\n\n".join(sections) + "\n", encoding="utf-8", errors="replace")


def _walks(plan: Plan, streets: Streets, progress: Progress) -> Iterator[tuple[Walk, ...]]:
    blocks, borders = plan.blocks, Borders(plan)
    shapes = blocks.projection.shapes(dissolve(blocks.packed, plan.labels, plan.k, progress))
    for district, shape in enumerate(shapes):
        progress.step("Following the borders", district / plan.k)
        rings = () if shape.is_empty else borders.rings(district, shape)
        yield tuple(walk_around(ring, streets, blocks) for ring in rings)


def _sections(description: Description, title: str | None) -> Iterator[str]:
    if title:
        yield " ".join(title.split())
    yield "LEGAL DESCRIPTION OF THE DISTRICTS"
    yield f"PART I. {HEADING}"
    yield from map(_wrapped, description.census_preamble)
    for paragraphs in (*(d.census for d in description.districts), description.unassigned):
        if paragraphs:
            yield "\n".join(_indented(paragraphs))
    yield ENDING
    if not description.bounds_preamble:
        yield _wrapped(NO_BOUNDS)
        return
    yield "PART II. DESCRIPTION BY BOUNDS"
    yield from map(_wrapped, description.bounds_preamble)
    for district in description.districts:
        if district.bounds:
            yield f"{district.heading}\n{DRAFT}"
        for paragraph in district.bounds:
            lead, *courses = paragraph.replace("; thence ", ";\nthence ").split("\n")
            yield "\n".join([_wrapped(lead), *(_wrapped(course, 1) for course in courses)])


def _indented(census: tuple[str, ...]) -> Iterator[str]:
    yield census[0]  # it holds the district's name, whose spaces wrapping could change
    depth = 1
    for paragraph in census[1:]:
        opens_county = paragraph.endswith(":")
        yield _wrapped(paragraph, 1 if opens_county else depth)
        depth = 2 if opens_county else depth


def _wrapped(text: str, depth: int = 0) -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=INDENT * depth,
        subsequent_indent=INDENT * (depth + 2) if depth else "",
        break_long_words=False,
        break_on_hyphens=False,
    )
