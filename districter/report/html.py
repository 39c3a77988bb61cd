"""The report: one page of HTML that needs no other file, no script and no network."""

from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from districter.geo.names import number
from districter.plan.measures.scorecard import Scorecard
from districter.plan.measures.verdict import headline, shortcomings
from districter.progress import Progress
from districter.report.html_map import report_map
from districter.report.mapping import lay_out
from districter.report.provenance import checksums, method_rows
from districter.report.scorecard_text import sections

# Above this many districts the bars are drawn side by side, without their names.
MOST_NAMED_BARS = 40


def write_report(card: Scorecard, path: Path, progress: Progress, title: str | None = None) -> None:
    plan, blocks = card.plan, card.plan.blocks
    layout = lay_out(plan, progress)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # A plan that was read asked for no balance, unless a tolerance was given.
    faults = shortcomings(plan, card.measures, balance=bool(plan.method or plan.tolerance))
    page = environment.get_template("report.html").render(
        headline=headline(plan, card.measures),
        title=title,
        region=", ".join(Path(name).name for name in blocks.reading.get("paths", ())),
        origin=plan.origin,
        figures=_key_figures(card),
        faults=faults,
        map=report_map(card, layout, progress),
        colours=dict(zip(plan.names, layout.colours, strict=False)),
        chart=_chart(card, layout.colours),
        sections=sections(card),
        notes=[*blocks.warnings, *plan.warnings, *card.warnings],
        method=method_rows(card),
        checksums=checksums(card, progress),
        zip=zip,
    )
    path.write_text(page, "utf-8", newline="\n")


def _key_figures(card: Scorecard) -> list[tuple[str, str]]:
    measures = card.measures
    figures = [
        ("Population", number(card.plan.blocks.population.sum())),
        (f"Ideal per {'seat' if card.plan.seats else 'district'}", number(measures.ideal)),
        ("Largest less smallest", number(measures.range)),
        ("Overall range", f"{measures.range / measures.ideal:.3%}"),
    ]
    if card.plan.blocks.has_polygons:
        figures.append(("Mean Polsby-Popper", f"{measures.polsby_popper:.3f}"))
    return figures


def _chart(card: Scorecard, colours: list[str]) -> dict[str, Any]:
    """Each district's deviation as a bar from the middle, in percent of the chart's extent."""
    deviation = card.measures.districts["deviation"].to_numpy()
    allowed = (card.plan.tolerance or 0) * card.measures.ideal
    # On a scale of one person, a perfect plan would look as uneven as any.
    needed = max(np.abs(deviation).max(), 1.05 * allowed, 5)
    unit = 10 ** np.floor(np.log10(needed))
    extent = min(step * unit for step in (1, 2, 3, 4, 5, 6, 8, 10, 20) if step * unit >= needed)
    return {
        "named": card.plan.k <= MOST_NAMED_BARS,
        "bars": [
            (
                name,
                round(50 + 50 * min(off, 0) / extent, 2),
                round(50 * abs(off) / extent, 2),
                colour,
            )
            for name, off, colour in zip(card.plan.names, deviation, colours, strict=False)
        ],
        "band": round(50 * allowed / extent, 2),
        "extent": f"{number(extent)} people",
    }
