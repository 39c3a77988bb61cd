"""Getting uv, the installer that needs no Python and can fetch one."""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
import platform
import re
import sys
import tarfile
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from . import process
from .command import PATIENCE_SECONDS, installed
from .watcher import Problem, Watcher

Download = Callable[[str, Watcher], bytes]

VERSION = "0.13.15"
OLDEST = (0, 13)  # of one that is on the computer already
RELEASES = "https://github.com/astral-sh/uv/releases/download"


def obtain_uv(folder: Path, download: Download, watcher: Watcher) -> Path:
    """One that is on the computer, or else a download, which is kept in `folder`."""
    own = folder / ("uv.exe" if sys.platform == "win32" else "uv")
    for path in (own, *installed("uv")):
        if _is_recent(path, watcher):
            return path
    watcher.step("Downloading the installer, uv", 0.01)
    name = archive_name()
    address = f"{os.environ.get('DISTRICTER_UV_MIRROR', RELEASES).rstrip('/')}/{VERSION}/{name}"
    checksum, archive = download(f"{address}.sha256", watcher), download(address, watcher)
    if hashlib.sha256(archive).hexdigest().encode() not in checksum.lower().split():
        raise Problem(f"{name} does not match its checksum")
    partial = own.with_name("uv.part")
    partial.write_bytes(_member(archive, own.name))
    partial.chmod(0o755)
    partial.replace(own)
    if not _is_recent(own, watcher):
        raise Problem(f"{own} does not run on this computer")
    return own


def archive_name() -> str:
    systems = {"win32": "pc-windows-msvc.zip", "darwin": "apple-darwin.tar.gz"}
    return f"uv-{_processor()}-{systems.get(sys.platform, 'unknown-linux-gnu.tar.gz')}"


def python_to_fetch() -> str:
    """In uv's words. On macOS 13, pyproj has no wheel for a later Python than 3.12."""
    systems = {"win32": "3.13-windows", "darwin": "3.12-macos"}
    return f"cpython-{systems.get(sys.platform, '3.13-linux')}-{_processor()}"


def settings(folder: Path, cache: Path) -> dict[str, str]:
    """For uv's environment. What it fetches stays in our folders, unless the user has a cache."""
    return {
        "UV_PYTHON_INSTALL_DIR": str(folder / "python"),
        "UV_PYTHON_INSTALL_REGISTRY": "0",
        "UV_CACHE_DIR": os.environ.get("UV_CACHE_DIR", str(cache)),
        "UV_SYSTEM_CERTS": "1",  # an office's proxy signs with a certificate of its own
        "UV_HTTP_TIMEOUT": os.environ.get("UV_HTTP_TIMEOUT", "300"),
        "NO_COLOR": "1",
    }


def _processor() -> str:
    if sys.platform == "win32":  # on ARM too, which lacks wheels but runs these
        return "x86_64"
    # A QGIS for Intel runs on Apple Silicon as well, where only the kernel's name gives that away.
    is_arm = platform.machine() in ("arm64", "aarch64") or "_ARM64" in platform.version()
    return "aarch64" if is_arm else "x86_64"


def _is_recent(uv: Path, watcher: Watcher) -> bool:
    with contextlib.suppress(Problem):
        said = process.run([str(uv), "--version"], watcher, patience=PATIENCE_SECONDS).out
        return tuple(map(int, re.findall(r"\d+", said)[:2])) >= OLDEST
    return False


def _member(archive: bytes, name: str) -> bytes:
    """Read, never extracted, so that no name in the archive decides where a file goes."""
    with contextlib.suppress(zipfile.BadZipFile, tarfile.TarError):
        if archive.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(archive)) as zipped:
                for path in zipped.namelist():
                    if PurePosixPath(path).name == name:
                        return zipped.read(path)
        with tarfile.open(fileobj=io.BytesIO(archive)) as tarred:
            for member in tarred:
                if PurePosixPath(member.name).name == name and (file := tarred.extractfile(member)):
                    return file.read()
    raise Problem(f"the download holds no {name}")
