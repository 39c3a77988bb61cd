"""What a user can ask of the files that are written."""

from dataclasses import dataclass

from districter.declaring import option, path_text, texts
from districter.report.book.papers import PAPERS

PICTURES = (".png", ".svg")


@dataclass(frozen=True)
class ExportOptions:
    title: str | None = option(
        None,
        "--title",
        "Title",
        "The plan's name, in maps, reports and descriptions.",
        metavar="TEXT",
        used_by=(*PICTURES, ".html", ".pdf", ".txt"),
    )
    reference: tuple[str, ...] = option(
        (),
        "--reference",
        "Reference layers",
        "Streets or places, for the maps and the legal description. Repeat it for several.",
        metavar="FILE",
        parse=texts,
        repeats=True,
        used_by=(*PICTURES, ".pdf", ".txt"),
    )
    paper: str | None = option(
        None,
        "--paper",
        "Paper",
        "The map book's paper, if not letter.",
        choices=tuple(PAPERS),
        used_by=(".pdf",),
    )
    output_crs: str | None = option(
        None,
        "--output-crs",
        "Output coordinate system",
        "The layers' coordinate system, if not the input's. Web maps want EPSG:4326.",
        metavar="CRS",
        parse=path_text,
    )
