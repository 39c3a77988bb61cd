"""Remarks and the progress bar, on standard error so that standard output is only the result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from districter.jit import on_compile
from districter.progress import Progress

COMPILING = "Compiling the engine for this computer; only the first run has to wait for this."


class Terminal:
    def __init__(self) -> None:
        self.console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self.bar = bars.Progress(
            bars.SpinnerColumn(),
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TimeElapsedColumn(),
            console=self.console,
            transient=True,
            disable=not self.console.is_terminal,
        )
        self._task = self.bar.add_task("Starting", total=1)
        self._has_compiled = False
        self.progress = Progress(self._report)

    def say(self, text: str) -> None:
        self.console.print(text, soft_wrap=True)

    def compiling(self) -> None:
        if not self._has_compiled:
            self._has_compiled = True
            self.say(COMPILING)

    def _report(self, stage: str, fraction: float) -> None:
        # A bar that reaches its total stops its clock.
        self.bar.update(self._task, description=stage, completed=min(fraction, 0.999))


@contextmanager
def open_terminal() -> Iterator[Terminal]:
    terminal = Terminal()
    with terminal.bar, on_compile(terminal.compiling):
        yield terminal
