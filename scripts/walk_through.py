"""Do the job of docs/walk-through.md and make its pictures, from the benchmarks' New York files.

python -m scripts.walk_through
"""

import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pypdfium2
import shapely
from PIL import Image

import districter
from benchmarks.common import DATA
from districter.census.wanted import Wanted
from districter.gui.dialogs.fetch_dialog import FetchDialog
from districter.gui.window import Window
from districter.reading.options import Reading
from scripts.stage import IMAGES, run, settle, shoot, staged_window

LAYERS = [DATA / "layers/nyc_streets.zip", DATA / "layers/nyc_neighborhoods.zip"]
COUNTY, DISTRICTS, NEIGHBOURHOOD, TITLE = (
    "36061",
    10,
    "Lower East Side",
    "Manhattan council districts",
)


def manhattan(folder: Path) -> Path:
    city = gpd.read_file(DATA / "blocks/nyc.zip")
    city[city["GEOID10"].str.startswith(COUNTY)].to_file(path := folder / "manhattan.gpkg")
    return path


def unite(window: Window) -> None:
    """Paint the neighbourhood into the district that has most of it."""
    session, editor, blocks = window.session, window.session.editor, window.session.blocks
    areas = gpd.read_file(LAYERS[1]).to_crs(blocks.crs).set_index("NTAName")
    inside = shapely.contains_xy(
        areas.geometry[NEIGHBOURHOOD], *blocks.projection.back(blocks.xy).T
    )
    session.choose_district(int(editor.plan.totals(blocks.population * inside).argmax()))
    editor.paint(np.flatnonzero(inside), session.district)
    editor.end_stroke()
    window.map.use_tool("lasso")
    around = np.hypot(*(blocks.xy - blocks.xy[inside].mean(axis=0)).T) < 1.3
    window.map.zoom_to(np.flatnonzero(around & ~blocks.water))


def book_pages(window: Window, folder: Path) -> None:
    """The title page, and the map and description of the district that was painted."""
    plan, path = window.session.editor.plan, folder / "plan.pdf"
    districter.write(plan, path, title=TITLE, reference=LAYERS)
    book, heading = pypdfium2.PdfDocument(path), f"District {plan.names[window.session.district]}"
    marks = [mark for mark in book.get_toc() if mark.get_title() == heading]
    pages = [0, *(mark.get_dest().get_index() for mark in marks)]
    pictures = [book[page].render(scale=0.9).to_pil() for page in pages]
    (width, height), gap = pictures[0].size, 8
    sheet = Image.new("RGB", (len(pages) * (width + gap) + gap, height + 2 * gap), "#c8ccd2")
    for place, picture in enumerate(pictures):
        sheet.paste(picture, (gap + place * (width + gap), gap))
    sheet.save(IMAGES / "walk-book.png", optimize=True)
    book.close()


def main() -> None:
    with staged_window() as window, tempfile.TemporaryDirectory() as folder:
        wanted = Wanted("NY", ("New York",), None, (), True)
        shoot(window, "walk-download", FetchDialog(window, wanted))
        window.opener.open_given(
            Reading((str(manhattan(Path(folder))),), water="WATER"), None, 0.05
        )
        settle(window)
        window.map.scenery.shelf.add(LAYERS)
        window.form.k.setValue(DISTRICTS)
        run(window, "draw")
        window.map.use_tool("pan")
        shoot(window, "walk-draw")
        unite(window)
        settle(window)
        run(window, "rebalance")
        shoot(window, "walk-edit")
        book_pages(window, Path(folder))


if __name__ == "__main__":
    main()
