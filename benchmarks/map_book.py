"""New York's map book at k=51: its size and time, how much of the borders it names, and how fast
street names are placed in a window.

    python -m benchmarks.map_book [PLAN.csv]
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pypdfium2
import shapely

import districter
from benchmarks.common import DATA, SCRATCH, print_table
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.layers.references import LINES, Reference, read_reference
from districter.report.book.binding import write_book
from districter.report.mapping import lay_out
from districter.report.picture import write_picture
from districter.report.street_labels import Streets

WINDOW = np.array([1600, 1000])


def cpu(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def named_share(plan: Plan, streets: Reference, book: Path) -> float:
    """Of the border that lies within 10 m of a named street, how much has such a street's name in
    the text of its district's map pages."""
    with pypdfium2.PdfDocument(book) as pdf:
        marks = [(mark.get_title(), mark.get_dest().get_index()) for mark in pdf.get_toc()]
        first = [title for title, _ in marks].index("District maps") + 1
        starts = [page for _, page in marks[first : first + plan.k + 1]]
        texts = [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]
    lines, names = streets.shapes[streets.labels != ""], streets.labels[streets.labels != ""]
    tree, along, named = shapely.STRtree(lines), 0, 0
    for district, shape in enumerate(lay_out(plan, Progress(), 1e6).shapes[:-1]):
        text = f" {' '.join(texts[starts[district] : starts[district + 1]])} "
        points = shapely.line_interpolate_point(shape.boundary, np.arange(0, shape.length, 0.01))
        point, line = tree.query(points, "dwithin", 0.01)
        along += len(set(point))
        named += len(set(point[[f" {name} " in text for name in names[line]]]))
    return named / along


def labelling(streets: Reference, middle: np.ndarray) -> None:
    town = Streets(*streets.of_kind(LINES))

    def row(across: float) -> list[object]:
        scale, labels = WINDOW[0] / across, []
        bounds = (*(middle - WINDOW / 2 / scale), *(middle + WINDOW / 2 / scale))
        seconds = cpu(lambda: labels.extend(town.place(bounds, scale, lambda t: 6 * len(t), 12)))
        return [across, len(labels), f"{1000 * seconds:.0f}"]

    print_table(["window's width, km", "names", "CPU ms"], map(row, (80, 30, 10, 3, 1, 0.1)))


def main(plan_file: str = "") -> None:
    blocks = districter.read_blocks(DATA / "blocks/nyc.zip", water="WATER")
    path = Path(plan_file or SCRATCH / "nyc51.csv")
    if not plan_file and not path.exists():
        districter.write(districter.draw(blocks, 51), path)
    plan = districter.read_plan(blocks, path)
    layers = [DATA / f"layers/nyc_{name}.zip" for name in ("streets", "neighborhoods")]
    references, card = [read_reference(one, blocks) for one in layers], districter.score(plan)
    book, png, title = SCRATCH / "nyc.pdf", SCRATCH / "nyc.png", "New York City Council"
    picture = cpu(lambda: write_picture(plan, png, Progress(), title, references))
    seconds = cpu(lambda: write_book(card, book, Progress(), title, references))
    figures = {
        "pages": len(pypdfium2.PdfDocument(book)),
        "MB": f"{book.stat().st_size / 1e6:.1f}",
        "CPU seconds": f"{seconds:.0f}",
        "times the PNG's": f"{seconds / picture:.1f}",
        "border streets named": f"{named_share(plan, references[0], book):.1%}",
    }
    print_table(list(figures), [list(figures.values())])
    print()
    labelling(references[0], np.median(blocks.xy, axis=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
