"""What the three systems' menu entries share. All are for this user alone."""

import io
import shutil
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from PyQt5.QtCore import QProcess, QProcessEnvironment

from districter.errors import InputError
from districter.gui.icons import logo_png
from districter.writing.safe_write import staged

NAME = "Districter"
KIND = "Districter project"


def launcher() -> Path:
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    folders = [str(Path(sys.argv[0]).parent), *(sysconfig.get_path("scripts", s) for s in schemes)]
    for folder in folders:
        if found := shutil.which("districter-gui", path=folder):
            return Path(found).resolve()
    raise InputError("The program districter-gui is missing; install Districter again.")


def icon(kind: str) -> bytes:
    """The logo in all the sizes of an "ico" or "icns" file."""
    Image.open(io.BytesIO(logo_png(1024))).save(file := io.BytesIO(), kind)
    return file.getvalue()


def write(files: Mapping[Path, bytes]) -> None:
    for path, content in files.items():
        with explained():
            path.parent.mkdir(parents=True, exist_ok=True)
        with staged(path) as temporary:
            temporary.write_bytes(content)


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot change {error.filename or 'the menu'} ({error.strerror or error}); "
            "check that you may, or start the window with 'districter gui'."
        ) from error


def ran(program: str, *arguments: str | Path, **variables: object) -> bool:
    """Whether the system has this tool, and it succeeded."""
    process, environment = QProcess(), QProcessEnvironment.systemEnvironment()
    for name, value in variables.items():
        environment.insert(name, str(value))
    process.setProcessEnvironment(environment)
    process.start(program, list(map(str, arguments)))
    if not process.waitForFinished(60_000):
        return False
    return process.exitStatus() == QProcess.ExitStatus.NormalExit and not process.exitCode()
