"""Work off the UI thread. Every callback here is called on the UI thread."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, Generic, TypeVar

from PyQt5.QtCore import QObject, Qt, pyqtSignal

from districter.arrays import Ints
from districter.compiling import on_compile
from districter.errors import Cancelled
from districter.progress import Progress

Result = TypeVar("Result")
COMPILING = "Preparing for this computer (once for each kind of job)"
NICENESS = 6  # a job's thread then gets a quarter as much of a core as the window's


class _Relay(QObject):
    posted = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._call, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]

    def _call(self, function: Callable[[], None]) -> None:
        function()


@cache
def _relay() -> _Relay:
    """One for the whole program, so that no other thread ever holds the last reference to it."""
    return _Relay()


def _give_way() -> None:
    """With two cores, jobs would crowd out the window. Only Linux makes one thread nice alone."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(NICENESS)


class Job(Generic[Result]):
    """One piece of work on its own thread. After `cancel` nothing more is heard of it."""

    def __init__(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], None],
        failed: Callable[[Exception], None],
        report: Callable[[str, float], None] | None = None,
        preview: Callable[[Ints], None] | None = None,
    ) -> None:
        self._relay = _relay()
        self._is_cancelled = False
        self._waiting: dict[Callable[..., None], tuple[Any, ...]] = {}
        self._report = report and self._poster(report)
        self._progress = Progress(self._report, preview and self._poster(preview))
        arguments = (work, self._poster(done), self._poster(failed))
        self.thread = threading.Thread(target=self._run, args=arguments, daemon=True)
        self.thread.start()

    def cancel(self) -> None:
        self._is_cancelled = True
        self._progress.cancel()

    def cancel_in_time(self) -> bool:
        """False if it is already replacing files: it then goes on, and is heard of as usual."""
        self._is_cancelled = self._progress.cancel_in_time()
        return self._is_cancelled

    def _run(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], None],
        failed: Callable[[Exception], None],
    ) -> None:
        _give_way()
        try:
            if report := self._report:
                with on_compile(lambda: report(COMPILING, -1.0)):
                    result = work(self._progress)
            else:
                result = work(self._progress)
        except Cancelled:
            return
        except Exception as error:
            failed(error)
        else:
            done(result)

    def _poster(self, callback: Callable[..., None]) -> Callable[..., None]:
        """Calls that come faster than the window takes them are dropped, all but the last."""

        def deliver() -> None:
            arguments = self._waiting.pop(callback, None)
            if arguments is not None and not self._is_cancelled:
                callback(*arguments)

        def post(*arguments: Any) -> None:
            self._waiting[callback] = arguments
            with suppress(RuntimeError):  # the application has ended
                self._relay.posted.emit(deliver)

        return post


class Latest(Generic[Result]):
    """Work of which only the newest request matters: one runs, and at most one waits."""

    def __init__(self, done: Callable[[Result], None]) -> None:
        self._done = done
        self._job: Job[Result] | None = None
        self._next: Callable[[], Result] | None = None

    @property
    def is_idle(self) -> bool:
        return self._job is None

    @property
    def thread(self) -> threading.Thread | None:
        return self._job.thread if self._job else None

    def request(self, work: Callable[[], Result]) -> None:
        if self._job:
            self._next = work
        else:
            self._job = Job(lambda _: work(), self._finished, self._failed)

    def drop(self, wait: bool = False) -> None:
        if self._job:
            self._job.cancel()
            if wait:
                self._job.thread.join()
        self._job = self._next = None

    def _finished(self, result: Result) -> None:
        self._go_on()
        self._done(result)

    def _failed(self, error: Exception) -> None:
        self._go_on()
        raise error

    def _go_on(self) -> None:
        waiting, self._job, self._next = self._next, None, None
        if waiting:
            self.request(waiting)
