"""The bottom line: hints and results, and a job's progress with its Cancel button."""

from PyQt5.QtCore import QTimer
from PyQt5.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from districter.geo.names import counted, people
from districter.gui.session import Session
from districter.gui.theme import button, label, tip

LINGER = 12_000  # ms for which a result takes the hint's place


class StatusBar(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._hint = session, ""
        self.message, self._size = label(), label(role="muted")
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.position = label(role="muted")  # of the pointer; its width is fixed, so nothing jumps
        self.position.setFixedWidth(
            self.fontMetrics().horizontalAdvance("00.00000° N, 000.00000° W  ")
        )
        self.progress, self.cancel = QProgressBar(), button("Cancel", "Stop this job (Esc).")
        self.notes = button("", "What was repaired or assumed when the blocks were read.")
        self.progress.setFixedWidth(260)
        self.progress.setTextVisible(False)
        for small in (self.cancel, self.notes):
            small.setStyleSheet("padding: 2px 10px")
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 8, 0)
        self.setMinimumHeight(self.fontMetrics().height() + 16)
        self.addWidget(self.progress)
        self.addWidget(self.cancel)
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self.position)
        self.addPermanentWidget(self._size)
        self.addPermanentWidget(self.notes)
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._show_state)
        self.cancel.clicked.connect(session.cancel)
        session.said.connect(self._say)
        session.progressed.connect(self._show_progress)
        session.busy_changed.connect(self._show_state)
        session.opened.connect(self._show_state)
        self._show_state()

    def set_hint(self, hint: str) -> None:
        self._hint = hint
        self._show_state()

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setToolTip(tip(text))
        self._timer.start(LINGER)

    def _show_progress(self, stage: str, fraction: float) -> None:
        self._timer.stop()
        self.message.setText(f"{self._session.job_title}: {stage[:1].lower()}{stage[1:]}…")
        self.progress.setRange(0, 1000 if fraction > 0 else 0)
        self.progress.setValue(int(1000 * fraction))

    def _show_state(self) -> None:
        session = self._session
        for widget in (self.progress, self.cancel):
            widget.setVisible(bool(session.job))
        self.progress.setRange(0, 0)
        hint = self._hint if session.is_open else ""
        self.message.setText(f"{session.job_title}…" if session.job else hint)
        self.message.setToolTip("")
        self._size.clear()
        notes = 0
        if session.is_open:
            blocks, notes = session.blocks, len(session.blocks.warnings)
            self._size.setText(
                f"{counted(len(blocks), 'block')}, {people(blocks.population.sum())} "
            )
        self.notes.setText(f"{counted(notes, 'note')} on the file")
        self.notes.setVisible(notes > 0)
