"""Setting the engine up in a virtual environment of its own, from the source in the plugin."""

from __future__ import annotations

import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from . import uv
from .command import PLUGIN_FOLDER, Engine, program_in
from .libraries import Installer
from .pythons import choose_python, likely_pythons
from .watcher import Problem, Watcher

SOURCE = PLUGIN_FOLDER / "engine_source"
NEEDED_BYTES = 1.5e9
FIRST_START_SECONDS = 600  # a virus scanner reads each new library as it is loaded
REMOVAL_TRIES = 20
# Between them, these compile what the panel's Draw, Score and Rebalance call.
TRIALS = (
    "draw --sample -k 5",
    "draw --sample -k 5 --effort fast --tolerance 1% --keep-whole TOWNSHIP",
    "draw --sample --effort fast --from TOWNSHIP",
    "score --sample TOWNSHIP",
)


def install_engine(
    folder: Path, chosen: Path | None, download: uv.Download, watcher: Watcher
) -> Engine:
    """Make the environment anew, on the `chosen` Python if there is one.

    If that fails or is cancelled, the old environment is put back.
    """
    if not (SOURCE / "pyproject.toml").is_file():
        raise Problem("This copy of the plugin carries no engine; install it from its zip.")
    if chosen:
        watcher.step("Checking that Python", 0)
        choose_python([chosen], watcher, with_pip=False)
    folder.parent.mkdir(parents=True, exist_ok=True)
    if (free := shutil.disk_usage(folder.parent).free) < NEEDED_BYTES:
        raise Problem(
            f"The engine needs {NEEDED_BYTES / 1e9:.1f} GB in {folder.parent}, where "
            f"{free / 1e9:.1f} GB are free; free some space and try again."
        )
    # Beside the environment, so that uv can link its downloads into it and need not copy them.
    with _replacing(folder), _scratch_in(folder.parent) as scratch:
        installer = Installer(folder, shutil.copytree(SOURCE, scratch / "source"), watcher)
        _install(installer, chosen, download, uv.settings(folder.parent, scratch / "cache"))
        program = program_in(folder, "districter")
        engine = Engine.at(program, watcher, FIRST_START_SECONDS)
        # This proves that the libraries load, and spares the first real drawing the compiler.
        for done, trial in enumerate(TRIALS):
            engine.run(trial.split(), _Trial(watcher, 0.6 + 0.4 * done / len(TRIALS)))
    return engine


def _install(
    installer: Installer, chosen: Path | None, download: uv.Download, settings: dict[str, str]
) -> None:
    """uv with a Python of its own, or else with one that is here, or else that one's pip."""
    watcher, failures = installer.watcher, []

    def attempt(work: Callable[[], None]) -> bool:
        try:
            work()
        except Problem as problem:
            failures.append(str(problem))
            watcher.remark(f"That way failed: {problem}")
            return False
        return True

    def found(with_pip: bool) -> Path:
        watcher.step("Looking for Python", 0.02)
        python = choose_python([chosen] if chosen else likely_pythons(watcher), watcher, with_pip)
        watcher.remark(f"Using {python}.")
        return python

    try:
        program = uv.obtain_uv(installer.folder.parent, download, watcher)
    except Problem as problem:
        failures.append(f"uv could not be downloaded ({problem})")
        watcher.remark(f"{failures[0]}.")
    else:
        with_uv = partial(installer.with_uv, program, settings=settings)
        if not chosen and attempt(lambda: with_uv(None)):
            return
        if attempt(lambda: with_uv(found(with_pip=False))):
            return
    # pip also serves where only pip has been told of an office's own package index.
    if not attempt(lambda: installer.with_pip(found(with_pip=True))):
        first, last = failures[0], failures[-1]
        instead = last if last.endswith(".") else f"Then {last}."
        raise Problem(
            f"The engine could not be set up: {first}; check the internet connection and the proxy "
            f"in Settings > Options > Network. {instead} The Districter log has the details."
        )


@contextmanager
def _replacing(folder: Path) -> Iterator[None]:
    """An environment cannot be made elsewhere and moved into place: its programs hold its path."""
    old, rubbish = folder.with_name(f"{folder.name}-old"), folder.with_name("tmp-old")
    for left in folder.parent.glob("tmp-*"):
        shutil.rmtree(left, ignore_errors=True)
    # If there is an old one already, QGIS was ended during a set-up, and that is the one to keep.
    if folder.exists() and not old.exists():
        try:
            folder.rename(old)
        except OSError as error:
            raise Problem(
                f"The engine in {folder} cannot be replaced ({error.strerror}); close Districter's "
                "window and any other QGIS, and try again."
            ) from error
    try:
        yield
    except BaseException:
        _remove_patiently(folder)
        if old.exists():
            old.rename(folder)
        raise
    with suppress(OSError):  # there is none, or it is held; the new engine works all the same
        shutil.rmtree(old.rename(rubbish), ignore_errors=True)


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    """A file that Windows will not delete must not undo the set-up. The next one removes it."""
    scratch = Path(tempfile.mkdtemp(dir=folder, prefix="tmp-"))
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _remove_patiently(folder: Path) -> None:
    """On Windows a program that has just been ended holds its files for a moment."""
    for _ in range(REMOVAL_TRIES):
        shutil.rmtree(folder, ignore_errors=True)
        if not folder.exists():
            return
        time.sleep(0.25)


class _Trial(Watcher):
    """Shows a trial drawing as a part of the last stage of the set-up."""

    def __init__(self, outer: Watcher, fraction: float) -> None:
        self._outer, self._fraction = outer, fraction
        self.step("", 0)

    def step(self, stage: str, fraction: float) -> None:
        self._outer.step("Compiling the engine for this computer", self._fraction)

    def is_cancelled(self) -> bool:
        return self._outer.is_cancelled()
