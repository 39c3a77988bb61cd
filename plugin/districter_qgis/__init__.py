"""Districter for QGIS. It runs the `districter` command, and imports none of it."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import DistricterPlugin

    return DistricterPlugin(iface)
