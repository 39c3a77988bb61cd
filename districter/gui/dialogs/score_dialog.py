"""Every measure of the plan, as the report has it."""

from html import escape

from PyQt5.QtWidgets import QComboBox, QGridLayout, QTextBrowser, QWidget

from districter.errors import present
from districter.geo.columns.counts import numeric_columns
from districter.gui.dialogs.base import Dialog, explain
from districter.gui.dialogs.columns_dialog import ColumnsButton
from districter.gui.dialogs.source_box import SourceBox, memory_of
from districter.gui.dialogs.totals_dialog import choose_totals
from districter.gui.jobs import Latest
from districter.gui.session import Session
from districter.gui.theme import LINE, MUTED, button, choose, combo, label
from districter.plan.editing.project import BASELINE
from districter.progress import Progress
from districter.project.named import groupings_of, parents_of
from districter.project.rule_files import is_file
from districter.project.scoring import chosen_shares
from districter.report.scorecard_text import Columns, Section, sections

MOST_ROWS = 300  # Qt lays out a long table slowly; the report has them all


class ScoreDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, f"Score {session.editor.title}", accept="")
        self._session, self._scorer = session, Latest[str](self._show)
        self.wants_report = False
        numeric, project, memory = (
            numeric_columns(session.blocks),
            session.project,
            memory_of(parent),
        )
        self.splits = ColumnsButton("Count the splits of these:", groupings_of(project))
        self.totals = button("Choose…", "The columns to add up, and their denominators.")
        self.totals.setAutoDefault(False)
        self.totals.clicked.connect(self._choose_totals)
        self.splits.set_chosen(session.get("splits", list[str]()))
        self.votes = [_optional(numeric), _optional(numeric)]
        for box, name in zip(self.votes, session.get("votes", list[str]()), strict=False):
            choose(box, name)
        self.other = _optional([editor.title for editor in session.project.editors])
        choose(self.other, session.get(BASELINE, ""))
        layers, homes = (session.get(name, list[str]()) or [""] for name in ("splits", "apart"))
        layer = next(filter(is_file, layers), "")
        self.layer = SourceBox(memory, "A layer of groups whose splits to count", (), layer)
        self.within = SourceBox(
            memory, "The plan to nest within", parents_of(project), session.get("within", "")
        )
        self.homes = SourceBox(memory, "Named points", (), str(homes[0]))
        self.page, self.report = QTextBrowser(), button("Save as a report…")
        self.report.setAutoDefault(False)
        self.page.setOpenLinks(False)
        if document := self.page.document():
            document.setDocumentMargin(14)
        grid = QGridLayout()
        fields: dict[str, QWidget] = {
            "Splits": self.splits,
            "Totals": self.totals,
            "Votes for": self.votes[0],
            "and for": self.votes[1],
            "Splits of a layer": self.layer,
            "Nested within": self.within,
            "Incumbents": self.homes,
            "Baseline": self.other,
        }
        for place, (title, field) in enumerate(fields.items()):
            row, column = divmod(place, 4)
            grid.addWidget(label(title, "muted"), 2 * row, column)
            grid.addWidget(field, 2 * row + 1, column)
            grid.setColumnStretch(column, 1)
        grid.setVerticalSpacing(2)
        self.body.addLayout(grid)
        self.body.addWidget(self.page, 1)
        self.buttons.addButton(self.report, self.buttons.ButtonRole.ActionRole)
        changes = [box.currentIndexChanged for box in (*self.votes, self.other)]
        changes += [box.changed for box in (self.splits, self.layer, self.within, self.homes)]
        for signal in changes:
            signal.connect(self._score)
        self.report.clicked.connect(self._save)
        self.finished.connect(lambda: self._scorer.drop())
        self.resize(760, 600)
        self.page.setPlainText("Scoring…")
        self._score()

    def _choose_totals(self) -> None:
        choose_totals(self, self._session)
        self._score()

    def _save(self) -> None:
        self.wants_report = True
        self.accept()

    def _score(self) -> None:
        session = self._session
        session.put("splits", [*self.splits.chosen, *filter(None, [self.layer.value])])
        session.put("within", self.within.value)
        session.put("apart", list(filter(None, [self.homes.value])))
        count = len(chosen_shares(session.project))
        self.totals.setText(f"{count} chosen…" if count else "Choose…")
        session.put("votes", [box.currentData() for box in self.votes if box.currentData()])
        session.put(BASELINE, self.other.currentData())
        score = session.scorer()

        def work() -> str:
            try:
                return "".join(map(_section, sections(score(Progress()))))
            except Exception as error:
                return f"<p>{escape(explain(error))}</p>"

        self._scorer.request(work)

    def _show(self, page: str) -> None:
        bar = present(self.page.verticalScrollBar())
        place = bar.value()
        self.page.setHtml(page)
        bar.setValue(place)


def _optional(names: list[str]) -> QComboBox:
    return combo({"none": "", **{name: name for name in names}})


def _section(section: Section) -> str:
    findings = f"<p>{escape(' '.join(section.findings))}</p>"
    note = section.explanation and f'<p style="color: {MUTED}">{escape(section.explanation)}</p>'
    return f"<h3>{escape(section.title)}</h3>{findings}{''.join(map(_table, section.tables))}{note}"


def _table(columns: Columns) -> str:
    def row(cells: tuple[str, ...], style: str = "") -> str:
        start = f'<td style="border-bottom: 1px solid {LINE}; {style}" align="{{}}">'
        sides = ["left", *["right"] * (len(cells) - 1)]
        pairs = zip(sides, cells, strict=True)
        return f"<tr>{''.join(f'{start.format(side)}{escape(c)}</td>' for side, c in pairs)}</tr>"

    rows = list(zip(*columns.values(), strict=True))
    body = row(tuple(columns), f"color: {MUTED}") + "".join(map(row, rows[:MOST_ROWS]))
    more = f"<p>The report lists all {len(rows):,}.</p>" if len(rows) > MOST_ROWS else ""
    style = 'width="100%" cellpadding="3" style="border-collapse: collapse; margin-top: 8px"'
    return f"<table {style}>{body}</table>{more}"
