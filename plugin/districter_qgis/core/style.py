"""How districts and blocks look on the map."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRendererCategory,
    QgsSymbol,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from .geopackage import DISTRICT
from .request import Summary

UNASSIGNED_COLOUR = "#DDDDDD"
INK = "#222222"
MARK = "mark"  # the field of the layer that shows these
# A pattern for polygons, and a shape for points.
MARK_LOOKS = {
    "Held": ("dense6", "circle"),
    "Pinned": ("cross", "square"),
    "Moved": ("b_diagonal", "cross2"),
}


def spare_colour(number: int) -> str:
    """For a district made by hand. Hues a golden angle apart stay distinct."""
    return QColor.fromHsv(round(number * 137.5) % 360, 110, 225).name()


def colours_of(summary: Summary) -> dict[str, str]:
    """The engine's colours, in which neighbours differ."""
    return {
        str(row[DISTRICT]): row.get("colour") or spare_colour(number)
        for number, row in enumerate(summary["districts"])
    }


def colour_blocks(layer: QgsVectorLayer, colours: Mapping[str, str]) -> None:
    categories = [
        QgsRendererCategory(name, _symbol(layer, colour, 255, "255,255,255,90", 0), name)
        for name, colour in colours.items()
    ]
    rest = _symbol(layer, UNASSIGNED_COLOUR, 255, "#999999", 0)
    categories.append(QgsRendererCategory("", rest, "Unassigned"))
    layer.setRenderer(QgsCategorizedSymbolRenderer(DISTRICT, categories))
    layer.triggerRepaint()


def colour_districts(layer: QgsVectorLayer, colours: Mapping[str, str], opacity: int = 255) -> None:
    categories = [
        QgsRendererCategory(name, _symbol(layer, colour, opacity, INK, 0.5), name)
        for name, colour in colours.items()
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer(DISTRICT, categories))
    layer.triggerRepaint()


def pattern_marks(layer: QgsVectorLayer) -> None:
    categories = []
    for mark, (pattern, shape) in MARK_LOOKS.items():
        if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
            look = {"name": shape, "size": "2.6", "color": "0,0,0,0", "outline_color": INK}
            symbol = QgsMarkerSymbol.createSimple(look)
        else:
            look = {"style": pattern, "color": INK, "outline_style": "no"}
            symbol = QgsFillSymbol.createSimple(look)
        symbol.setOpacity(0.7)
        categories.append(QgsRendererCategory(mark, symbol, mark))
    layer.setRenderer(QgsCategorizedSymbolRenderer(MARK, categories))


def dash_borders(layer: QgsVectorLayer) -> None:
    look = {"style": "no", "outline_color": "#CC0033", "outline_style": "dash"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple({**look, "outline_width": "0.4"}))


def add_category(layer: QgsVectorLayer, name: str, colour: str) -> None:
    """Show one more district, in whatever style the user has given the others."""
    renderer = layer.renderer()
    if not isinstance(renderer, QgsCategorizedSymbolRenderer):
        return
    categories = renderer.categories()
    if categories and name not in [str(category.value()) for category in categories]:
        symbol = categories[0].symbol().clone()
        symbol.setColor(_shade(colour, symbol.color().alpha()))
        renderer = renderer.clone()
        renderer.addCategory(QgsRendererCategory(name, symbol, name))
        layer.setRenderer(renderer)
        layer.triggerRepaint()


def label(layer: QgsVectorLayer, field: str, size: int = 12, is_expression: bool = False) -> None:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.9)
    text = QgsTextFormat()
    text.setSize(size)
    text.setNamedStyle("Bold")
    text.setColor(QColor(INK))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName = field
    settings.isExpression = is_expression
    settings.dist = 1.5
    settings.centroidInside = True
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
    layer.triggerRepaint()


def _symbol(layer: QgsVectorLayer, colour: str, opacity: int, edge: str, width: float) -> QgsSymbol:
    if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
        symbol = QgsMarkerSymbol.createSimple({"size": "1.6", "outline_style": "no"})
    else:
        outline = {"outline_color": edge, "outline_width": str(width), "joinstyle": "round"}
        symbol = QgsFillSymbol.createSimple(outline)
    symbol.setColor(_shade(colour, opacity))
    return symbol


def _shade(colour: str, opacity: int) -> QColor:
    shade = QColor(colour)
    shade.setAlpha(opacity)
    return shade
