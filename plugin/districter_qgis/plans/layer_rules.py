"""The rules that a plan remembers. Those that name layers of the project go by their ids."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer

from ..core.layer_copy import LayerCopy
from ..engine.command import Engine
from ..engine.watcher import Problem
from .marks import PINNED


def lasting(
    options: Mapping[str, Any], engine: Engine, column: Callable[[Any], Any]
) -> dict[str, Any]:
    """Those that go on applying. `column` gives a field's name in the plan's own layer."""
    kept = {}
    for given, value in options.items():
        flag = "keep-whole" if given == "splits" else given  # of a plan that was scored
        if value and value != PINNED and engine.option(flag).lasts:
            if engine.option(flag).takes_column:
                value = list(map(column, value)) if isinstance(value, list) else column(value)
            kept[flag] = remembered(value)
    return kept


def remembered(value: Any) -> Any:
    """An option's value as JSON."""
    if isinstance(value, list):
        return list(map(remembered, value))
    if isinstance(value, LayerCopy):
        field, alias = next(iter(value.aliases.items()), ("", ""))
        return {"layer": value.origin, "name": value.name, "field": field, "as": alias}
    if isinstance(value, QgsVectorLayer):
        return {"layer": value.id(), "name": value.name(), "field": "", "as": ""}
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
            "give the plan other rules under More > Rules."
        )
    if layer is None:
        return None
    copy = LayerCopy.of_layer(layer)
    if value["field"] and value.get("as", "district") != "district":
        return copy.named_by(value["field"], value["as"]) if value["field"] in copy.kept else copy
    return copy.as_districts(value["field"]) if value["field"] else copy


def name_of(value: Any) -> str:
    """A remembered value, as the user knows it."""
    if isinstance(value, list):
        return ", ".join(map(name_of, value))
    return value["name"] if isinstance(value, dict) else "yes" if value is True else str(value)
