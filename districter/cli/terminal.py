"""Remarks and the progress bar, on standard error so that standard output is only the result.

With DISTRICTER_PROGRESS=json they are lines of JSON, for a program that runs the command:
`{"stage": "Reading blocks", "fraction": 0.25}` and `{"remark": "Read 3,014 blocks…"}`.
"""

from __future__ import annotations

import json
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from districter.compiling import on_compile
from districter.errors import Cancelled
from districter.progress import Progress

COMPILING = "Compiling the engine for this computer; only the first job of each kind has to wait."


class Terminal:
    has_bar = True

    def __init__(self) -> None:
        self.console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self.bar = bars.Progress(
            bars.SpinnerColumn(),
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TimeElapsedColumn(),
            console=self.console,
            transient=True,
            disable=not (self.has_bar and self.console.is_terminal),
        )
        self._task = self.bar.add_task("Starting", total=1)
        self._has_compiled = False
        self.progress = Progress(self._report, remark=self.say)

    def say(self, text: str) -> None:
        self.console.print(text, soft_wrap=True)

    def compiling(self) -> None:
        if not self._has_compiled:
            self._has_compiled = True
            self.say(COMPILING)

    def _report(self, stage: str, fraction: float) -> None:
        # A bar that reaches its total stops its clock.
        self.bar.update(self._task, description=stage, completed=min(fraction, 0.999))


class JsonTerminal(Terminal):
    """Speaks to a program. Lines are ASCII, so that no code page can spoil them."""

    has_bar = False

    def __init__(self) -> None:
        super().__init__()
        self._lock = threading.Lock()
        self._last: tuple[str, float] | None = None

    def say(self, text: str) -> None:
        with self._lock:
            self._send(remark=text)

    def _report(self, stage: str, fraction: float) -> None:
        now = (stage, round(float(fraction), 2))
        with self._lock:
            if now != self._last:
                self._last = now
                self._send(stage=stage, fraction=now[1])

    def _send(self, **event: object) -> None:
        try:
            sys.stderr.write(json.dumps(event) + "\n")
            sys.stderr.flush()
        except OSError as error:  # the program has gone, and nobody waits for the result
            raise Cancelled from error


@contextmanager
def open_terminal() -> Iterator[Terminal]:
    terminal = JsonTerminal() if os.environ.get("DISTRICTER_PROGRESS") == "json" else Terminal()
    with terminal.bar, on_compile(terminal.compiling):
        yield terminal
