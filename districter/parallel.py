"""Independent tasks on all cores, with results that do not depend on how many there are."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from districter.progress import Progress

Task = TypeVar("Task")
Result = TypeVar("Result")


def cores() -> int:
    """How many threads to use: `DISTRICTER_THREADS`, or every core that we may run on."""
    asked = os.environ.get("DISTRICTER_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_all(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    progress: Progress,
    stage: str = "",
    parallel: bool = True,
) -> list[Result]:
    """`work` on each task, in the tasks' order. Each task must bring its own random numbers.

    Tasks too small to pay for a thread can turn `parallel` off.
    """

    def start(task: Task) -> Result:
        progress.check()
        return work(task)

    tasks = list(tasks)
    results: list[Result] = []
    if stage:
        progress.step(stage)
    pool = ThreadPoolExecutor(cores())
    try:
        for result in (pool.map if parallel else map)(start, tasks):
            results.append(result)
            if stage:
                progress.step(stage, len(results) / len(tasks))
    except KeyboardInterrupt:
        progress.cancel()  # only the main thread hears Ctrl-C
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    return results
