"""Rules that name layers of the project. A plan remembers those by their ids."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject

from ..engine.watcher import Problem
from .layer_copy import LayerCopy


def remembered(value: Any) -> Any:
    """An option's value as JSON."""
    if isinstance(value, list):
        return list(map(remembered, value))
    if isinstance(value, LayerCopy):
        return {"layer": value.origin, "name": value.name, "field": value.alias and value.kept[0]}
    return value


def recalled(value: Any, insist: bool) -> Any:
    """The value again, with each layer as it is now. One that has gone is None, or refused."""
    if isinstance(value, list):
        return [recalled(one, insist) for one in value]
    if not isinstance(value, dict):
        return value
    layer = QgsProject.instance().mapLayer(value["layer"])
    if layer is None and insist:
        raise Problem(
            f"This plan's rules need the layer {value['name']}, which has left the project; "
            "draw from this plan in the Draw tab, with the rules that it should follow."
        )
    if layer is None:
        return None
    copy = LayerCopy.of_layer(layer)
    return copy.as_districts(value["field"]) if value["field"] else copy
