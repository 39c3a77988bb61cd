"""Make the pictures of the window in docs/images, from the synthetic sample county.

python -m scripts.screenshots
"""

import numpy as np

from districter.errors import present
from districter.gui.dialogs.rules_dialog import RulesDialog
from districter.gui.window import Window
from districter.plan.editing.project import BASELINE
from scripts.stage import run, settle, shoot, staged_window


def paint_across(window: Window) -> None:
    """A stroke from the smallest district into its neighbour."""
    session, editor = window.session, window.session.editor
    by_size = np.argsort(editor.plan.totals(session.blocks.area)).tolist()
    start, end = editor.tally.centres[by_size[:2]]
    session.choose_district(by_size[0])
    editor.lock([by_size[2]])
    reach = float(np.hypot(*(end - start)))
    way = (tuple(start), tuple((start + end) / 2 + (end - start) / 8))
    editor.paint(present(session.atlas).footprints.under(*way, reach / 14), session.district)
    editor.end_stroke()
    settle(window)
    run(window, "rebalance")
    window.map.use_tool("brush")
    window.map.zoom_to(np.flatnonzero(np.isin(editor.labels, by_size[:2])))


def main() -> None:
    with staged_window() as window:
        run(window, "sample")
        window.form.k.setValue(12)
        run(window, "draw")
        areas = window.session.editor.plan.totals(window.session.blocks.area)
        in_town = np.argsort(areas)[:7]
        window.map.zoom_to(np.flatnonzero(np.isin(window.session.editor.labels, in_town)))
        window.map.use_tool("pan")  # its hint, in place of a time that differs on every run
        shoot(window, "window")

        first = window.session.editor.title
        run(window, "duplicate")
        window.session.put(BASELINE, first)
        paint_across(window)
        shoot(window, "window-editing")
        rules = RulesDialog(window, window.session)
        rules.keep_whole[0].setCurrentText("TOWNSHIP")
        rules.keep_whole[1].setCurrentText("tract")
        rules.confirm.setDefault(True)
        shoot(window, "window-rules", rules)

        window.map.fit()
        window.session.show_sites(True)
        people = window.session.blocks.population.sum()
        window.site_form.k.setValue(8)
        window.site_form.capacity.setEditText(f"{round(people / 6.5, -3):,.0f}")
        run(window, "choose_sites")
        shoot(window, "window-sites")


if __name__ == "__main__":
    main()
