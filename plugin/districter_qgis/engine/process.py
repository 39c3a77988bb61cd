"""Running a child process so that it can be watched and ended.

Bandit remarks on any use of subprocess. This is the plugin's only one, and it has no shell.
"""

from __future__ import annotations

import contextlib
import os
import queue
import signal
import subprocess  # nosec B404
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .environment import clean_environment
from .watcher import Problem, Watcher

POLL_SECONDS = 0.05
GRACE_SECONDS = 1.0  # for the engine to remove its unfinished files
Child = subprocess.Popen


@dataclass(frozen=True)
class Finished:
    status: int
    out: str
    err: str


def start(command: Sequence[str], more: Mapping[str, str], out: Any, err: Any) -> Child:
    """Start a program without a shell or a console, in a process group of its own."""
    try:
        return subprocess.Popen(  # nosec B603
            command,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=err,
            env={**clean_environment(), **more},
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,
        )
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise Problem(
            f"{command[0]} cannot be started ({reason}); choose or set up the engine again."
        ) from error


def run(
    command: Sequence[str],
    watcher: Watcher,
    on_line: Callable[[str], None] = lambda line: None,
    more: Mapping[str, str] | None = None,
    patience: float = float("inf"),
) -> Finished:
    """Run to the end, passing on each line of either stream. The child never outlives the call."""
    watcher.check()
    child = start(command, more or {}, subprocess.PIPE, subprocess.PIPE)
    arrivals: queue.Queue[tuple[list[str], str | None]] = queue.Queue()
    out: list[str] = []
    err: list[str] = []

    def read(stream: IO[str], lines: list[str]) -> None:
        with stream:
            for line in stream:
                arrivals.put((lines, line))
        arrivals.put((lines, None))

    for pair in ((child.stdout, out), (child.stderr, err)):
        threading.Thread(target=read, args=pair, daemon=True).start()
    deadline, open_streams = time.monotonic() + patience, 2
    try:
        while open_streams or child.poll() is None:
            watcher.check()
            if time.monotonic() > deadline:
                raise Problem(
                    f"{Path(command[0]).name} gave no answer in {patience:g} seconds; "
                    "check that it is the right program."
                )
            with contextlib.suppress(queue.Empty):
                lines, line = arrivals.get(timeout=POLL_SECONDS)
                if line is None:
                    open_streams -= 1
                else:
                    lines.append(line)
                    on_line(line.rstrip())
    finally:
        if open_streams or child.poll() is None:
            _end(child)
    return Finished(child.returncode, "".join(out), "".join(err))


def ended(child: Child, seconds: float) -> bool:
    """Wait so long for its end."""
    with contextlib.suppress(subprocess.TimeoutExpired):
        child.wait(seconds)
    return child.returncode is not None


def last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2].strip()[:400]


def _end(child: Child) -> None:
    """End the child and whatever it has started."""
    if sys.platform == "win32":
        child.kill()  # the launchers of a virtual environment take their Python with them
    else:
        for ending in (signal.SIGINT, signal.SIGKILL):
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                os.killpg(child.pid, ending)
                child.wait(GRACE_SECONDS)
    child.wait()
