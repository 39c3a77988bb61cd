"""The environment of a child process, without what points at QGIS's own libraries."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from pathlib import Path

# With any of these, the engine's Python, GDAL, PROJ or Qt would load QGIS's files, not its own.
PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "OGR_", "GEOTIFF_", "QGIS_", "QML", "DYLD_")
NAMES = (
    "QT_PLUGIN_PATH",
    "QT_QPA_PLATFORM_PLUGIN_PATH",
    "LD_LIBRARY_PATH",
    "LD_PRELOAD",
    "VIRTUAL_ENV",
    "__PYVENV_LAUNCHER__",
)
# On Windows QGIS sets these to its own list. uv and pip would then pass over the system's, which
# has the certificate of an office's proxy.
CERTIFICATES = ("SSL_CERT_FILE", "SSL_CERT_DIR", "CURL_CA_BUNDLE", "REQUESTS_CA_BUNDLE")
PROXIES = ("http_proxy", "https_proxy", "all_proxy", "no_proxy")
_proxy: dict[str, str] = {}


def use_proxy(variables: Mapping[str, str]) -> None:
    """For every program that is started from now on. With none, they inherit the user's."""
    global _proxy
    _proxy = dict(variables)


def qgis_homes(inherited: Mapping[str, str] = os.environ) -> list[Path]:
    """The folder that holds QGIS and all that came with it, on Windows and macOS."""
    bundles = [folder for folder in Path(sys.executable).parents if folder.suffix == ".app"]
    root = inherited.get("OSGEO4W_ROOT")
    return [*bundles, Path(root)] if root else bundles


def clean_environment(inherited: Mapping[str, str] = os.environ) -> dict[str, str]:
    """Everything else stays: uv and pip need the user's proxy, certificates and index."""
    homes = qgis_homes(inherited)

    def is_of_qgis(path: str) -> bool:
        return any(Path(path).is_relative_to(home) for home in homes)

    kept = {
        name: value
        for name, value in inherited.items()
        if not (name.upper().startswith(PREFIXES) or name.upper() in NAMES)
        and not (name.upper() in CERTIFICATES and is_of_qgis(value))
    }
    if homes:  # Windows looks for libraries along PATH
        folders = kept.get("PATH", "").split(os.pathsep)
        kept["PATH"] = os.pathsep.join(f for f in folders if not is_of_qgis(f))
    if proxy := _proxy:
        kept = {name: value for name, value in kept.items() if name.lower() not in PROXIES} | proxy
    return {**kept, "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"}
