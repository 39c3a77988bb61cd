"""The released version, taken from git's history, to be measured in the same run as this one."""

import io
import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

from benchmarks.common import ROOT, SCRATCH

RELEASE = "de50568"


def release_folder() -> Path:
    folder = SCRATCH / RELEASE
    if not folder.is_dir():
        command = ["git", "-C", str(ROOT), "archive", RELEASE, "districter", "sample_data"]
        packed = subprocess.run(command, capture_output=True, check=True).stdout
        with tempfile.TemporaryDirectory(dir=SCRATCH) as unpacking:
            with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
                archive.extractall(Path(unpacking, RELEASE), filter="data")
            Path(unpacking, RELEASE).rename(folder)
    return folder


def folder_of(version: str) -> Path:
    """Of the "release" of Districter, or of the "current" one."""
    return {"release": release_folder, "current": lambda: ROOT}[version]()


def environment_of(version: str) -> dict[str, str]:
    """In which `python -P` imports that version."""
    folder = folder_of(version)
    return {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, (folder, ROOT)))}
