"""The project's plans side by side."""

from collections.abc import Callable, Sequence

import numpy as np
from PyQt5.QtWidgets import QWidget

from districter.geo.names import number
from districter.gui.dialogs.base import Dialog
from districter.gui.panels.table import Column, Table
from districter.gui.session import Session
from districter.plan.editing.live_verdict import per_cent
from districter.plan.measures.comparison import compare
from districter.plan.measures.groupings import Grouping
from districter.plan.measures.splits import splits
from districter.plan.measures.summary import measure
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.project.named import groups_to_keep


def comparison(
    titles: Sequence[str],
    plans: Sequence[Plan],
    baseline: int,
    whole: Sequence[Grouping],
    progress: Progress,
) -> list[Column]:
    measures, moved = [], []
    for done, plan in enumerate(plans):
        progress.step("Measuring", done / len(plans))
        measures.append(measure(plan, progress=progress))
        moved.append(compare(plan, plans[baseline]).moved)

    def column(title: str, values: list[float], show: Callable[[float], str], hint: str) -> Column:
        return Column(
            title, values, lambda r: "–" if np.isnan(values[r]) else show(values[r]), hint
        )

    def of(field: str) -> list[float]:
        return [getattr(one, field) for one in measures]

    broken = np.array([not one.contiguous for one in measures])
    cuts = [
        column(f"{groups.name} splits", [splits(plan, groups).splits for plan in plans], number, "")
        for groups in whole
    ]
    return [
        Column("Plan", titles, titles.__getitem__),
        column("Districts", [plan.k for plan in plans], number, ""),
        column("Range", of("range"), number, "The largest district less the smallest, in people."),
        column("Overall", [m.range / m.ideal for m in measures], per_cent, "That, of the ideal."),
        column("Worst", of("worst_deviation"), "{:.2%}".format, "The largest deviation."),
        Column("Contiguous", ~broken, lambda row: "no" if broken[row] else "yes", "", broken),
        column("Unassigned", of("unassigned"), number, "Blocks in no district."),
        column("Polsby-Popper", of("polsby_popper"), "{:.3f}".format, "Higher is more compact."),
        column(
            "Inertia", of("inertia"), "{:,.4g}".format, "km² per person; lower is more compact."
        ),
        column("Cut edges", of("cut_edges"), number, "Neighbouring blocks in different districts."),
        *cuts,
        column(
            f"People moved\nfrom {titles[baseline]}", moved, number, "Once districts are paired."
        ),
    ]


class CompareDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, columns: list[Column], note: str) -> None:
        intro = f"Click a heading to sort, or a plan to show it on the map. {note}"
        super().__init__(parent, "Compare plans", intro, accept="")
        self.table = Table("Plans")
        self.table.show_columns(columns)
        self.table.select(session.project.current)
        self.table.cell_clicked.connect(lambda row, _: session.choose_plan(row))
        self.table.cell_clicked.connect(lambda row, _: self.table.select(row))
        self.body.addWidget(self.table)
        self.resize(self.table.wanted_width + 100, min(190 + 24 * len(columns[0].values), 560))


def compare_plans(window: QWidget, session: Session, note: str = "") -> None:
    project, whole = session.project, groups_to_keep(session.project)
    titles, plans = [one.title for one in project.editors], [one.plan for one in project.editors]
    drawn = [editor for editor in project.editors if not editor.is_blank]
    baseline = project.baseline or [*drawn, project.editor][0]
    session.run(
        "Comparing",
        lambda progress: comparison(titles, plans, titles.index(baseline.title), whole(), progress),
        lambda columns: CompareDialog(window, session, columns, note).ask(),
    )
