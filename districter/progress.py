"""Progress, preview and cancellation, shared by the command line, the window and the plugin."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from districter.errors import Cancelled

if TYPE_CHECKING:
    from districter.arrays import Ints


class _Stop(threading.Event):
    """Set by Cancel, and shared by all the steps of a job."""

    def __init__(self) -> None:
        super().__init__()
        self.turn, self.is_late = threading.Lock(), False


class Progress:
    """What a job tells its user, and how the user stops it.

    `report(stage, fraction)` hears how much of the named stage is done, and `preview(labels)`
    sees the districts so far. `remark(text)` hears of a result that may surprise. All may be
    called from any thread.
    """

    def __init__(
        self,
        report: Callable[[str, float], None] | None = None,
        preview: Callable[[Ints], None] | None = None,
        remark: Callable[[str], None] | None = None,
    ) -> None:
        self.remark = remark or (lambda _: None)
        self._report = report
        self._preview = preview
        self._cancelled = _Stop()

    def cancel(self) -> None:
        """Make the job raise `Cancelled` at its next step."""
        self._cancelled.set()

    def cancel_in_time(self) -> bool:
        """Cancel, unless the job has begun to replace files. True if it will change nothing."""
        with self._cancelled.turn:
            if not self._cancelled.is_late:
                self.cancel()
            return not self._cancelled.is_late

    def last_chance(self) -> None:
        """The job's last check before it replaces files."""
        with self._cancelled.turn:
            self.check()
            self._cancelled.is_late = True

    def check(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled

    def step(self, stage: str, fraction: float = 0.0) -> None:
        self.check()
        if self._report:
            self._report(stage, min(fraction, 1.0))

    def show(self, labels: Callable[[], Ints]) -> None:
        """Offer a preview. `labels` is called only if somebody is watching."""
        if self._preview:
            self._preview(labels())

    def quiet(self) -> Progress:
        """For an inner step: cancelled together with this one, but reporting nothing."""
        inner = Progress(remark=self.remark)
        inner._cancelled = self._cancelled
        return inner

    def parts(self, stage: str, count: int) -> list[Progress]:
        """For steps that run side by side and make up one stage. The first gives the previews."""
        done = [0.0] * count

        def part(index: int) -> Progress:
            def report(_: str, fraction: float) -> None:
                done[index] = fraction
                self.step(stage, sum(done) / count)

            inner = self.quiet()
            inner._report, inner._preview = report, self._preview if index == 0 else None
            return inner

        self.step(stage)
        return [part(index) for index in range(count)]

    def relabelled(self, translate: Callable[[Ints], Ints]) -> Progress:
        """For a step that works on other units, whose previews `translate` maps back."""
        inner, preview = self.quiet(), self._preview
        inner._report = self._report
        if preview:
            inner._preview = lambda labels: preview(translate(labels))
        return inner
