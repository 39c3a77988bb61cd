"""The chosen sites: each one's load against its capacity."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from PyQt5.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from districter.geo.names import number
from districter.gui.commands import Commands
from districter.gui.icons import swatch
from districter.gui.panels.chart import BarChart, Bars
from districter.gui.panels.fields import VerdictBox
from districter.gui.panels.table import Column, Table
from districter.gui.session import Session
from districter.gui.theme import label
from districter.plan.measures.balance import DUST
from districter.siting.result import Siting


class SitePanel(QWidget):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session = session
        self.verdict, self._claim = VerdictBox(), label(role="muted", wrap=True)
        self.chart, self.table = BarChart("Load of each site"), Table("Sites")
        self._caption = label(role="muted")
        self.unserved_button, self.edit_button = map(commands.button, ("unserved", "edit_sites"))
        buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        buttons.addWidget(self.unserved_button)
        buttons.addWidget(self.edit_button)
        layout.setContentsMargins(10, 10, 10, 8)
        for widget in (self.verdict, self._claim, self._caption, self.chart):
            layout.addWidget(widget)
        layout.addWidget(self.table, 1)
        layout.addLayout(buttons)
        self.chart.clicked.connect(self._go_to)
        self.table.cell_clicked.connect(lambda row, _: self._go_to(row))
        session.mode_changed.connect(self._refresh)

    def _refresh(self) -> None:
        siting, scene = self._session.siting, self._session.scene
        for widget in (self._claim, self._caption, self.chart):
            widget.setVisible(siting is not None)
        if not (self._session.shows_sites and siting and scene):
            self.verdict.say("", "No sites yet", "Say how many, and press Choose sites.")
            self.table.show_columns([])
            return
        if siting.shortcomings:
            self.verdict.say("bad", "A limit is broken", f"{siting.headline}. {siting.broken[0]}")
        else:
            self.verdict.say("good", "Every limit holds", siting.headline)
        method = siting.plan.method
        search = f"The search was {method.search}" if method else ""
        self._claim.setText(f"{search}; {(method and method.guarantee) or 'no guarantee applies'}.")
        is_limited = bool(np.isfinite(siting.capacities).all())
        self._caption.setText("Load, as a share of capacity" if is_limited else "People served")
        values = 100 * siting.loads / siting.capacities if is_limited else siting.loads
        band, unit = ((0.0, 100.0), "%") if is_limited else ((0.0, 0.0), "")
        self.chart.show_bars(Bars(values, siting.plan.names, scene.colours, band, unit))
        self.table.show_columns(_columns(siting, scene.colours))

    def _go_to(self, site: int) -> None:
        if siting := self._session.siting:
            self.table.select(site)
            self._session.sought.emit(np.flatnonzero(siting.plan.labels == site), "")


def _columns(siting: Siting, colours: tuple[str, ...]) -> list[Column]:
    sites, is_over = siting.sites, siting.loads > siting.capacities + DUST
    pairs = zip(siting.plan.names, siting.ids, strict=True)
    names = [name if own.isdecimal() else f"{name}: {own}" for name, own in pairs]

    def column(title: str, field: str, show: Callable[[float], str], hint: str = "") -> Column:
        values, faulty = sites[field].to_numpy(float), is_over if field == "load_pct" else None
        texts = ["–" if pd.isna(value) else show(value) for value in values]
        return Column(title, values, texts.__getitem__, hint, faulty)

    columns = [
        Column("Site", names, names.__getitem__, icon=lambda row: swatch(colours[row])),
        column("People", "population", number),
    ]
    if np.isfinite(siting.capacities).any():
        percent = "{:.1f}%".format
        columns += [column("Capacity", "capacity", number), column("Load", "load_pct", percent)]
    columns.append(column("Mean km", "mean_km", "{:,.2f}".format, "From a person to the site."))
    columns.append(column("Max km", "radius_km", "{:,.2f}".format, "From the farthest person."))
    if siting.opening.any():
        columns.append(column("Cost", "open_cost", number, "Of opening the site."))
    for place, share in enumerate(siting.options.fair, 1):
        columns.append(column(share.column, f"share_{place}", "{:.1%}".format))
    if names == list(siting.plan.names) != list(siting.ids):
        columns.append(Column("Id", siting.ids, lambda row: siting.ids[row]))
    return columns
