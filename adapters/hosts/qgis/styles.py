"""How each layer is drawn. Every rule asks for the level that is shown, and labels follow what is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRuleBasedRenderer,
    QgsTextFormat,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from .levels import VARIABLE

INK, MUTED, STATION, ROUTE, CABLE = "#1d2329", "#7d8791", "#c8102e", "#0b4f9c", "#7a2ea0"
FAINT = "89,99,110,90"

_SHOWN = f"to_real(@{VARIABLE})"
"""A variable is text, and a GeoPackage, which runs the rule as SQL, would compare it as text."""

_HERE = f'"level" = {_SHOWN}'
_CHANGES_LEVEL = '"level" <> "to_level"'
_STATION_LABEL = """CASE
    WHEN "role" = 'gateway' THEN "id"
    WHEN "parent" IS NULL THEN "id" || ', cut off'
    WHEN "parent_storey" <> "storey" THEN "id" || char(10) || 'to ' || "parent" || ', ' || "parent_storey"
    WHEN NOT "existing" THEN "id"
END"""
"""A route that goes straight up or down has no line to follow, so its router names the parent."""


def style(layer: Any, parameter: str) -> None:
    {"ROOMS": _rooms, "STATIONS": _stations, "LINKS": _links, "CABLES": _cables}[parameter](layer)


def _rooms(layer: Any) -> None:
    classes = (
        ("Connects, 99% or more", '"covered" AND "connect_probability" >= 0.99', "#d9f0e3"),
        (
            "Connects, 90 to 99%",
            '"covered" AND "connect_probability" >= 0.9 AND "connect_probability" < 0.99',
            "#fdf1b8",
        ),
        ("Connects, under 90%", '"covered" AND "connect_probability" < 0.9', "#f9c98a"),
        ("Not covered", 'NOT "covered"', "#e8837c"),
    )
    outline = {"outline_color": "#59636e", "outline_width": "0.2"}
    rules = [
        (title, f"{_HERE} AND {rule}", QgsFillSymbol.createSimple({"color": colour, **outline}))
        for title, rule, colour in classes
    ]
    _draw(layer, rules)
    labels = _labels('"name"', INK, 7, priority=2)
    labels.fitInPolygonOnly, labels.autoWrapLength = True, 14
    _label(layer, labels)


def _stations(layer: Any) -> None:
    rules = [
        (title, f"{_HERE} AND \"role\" = '{role}' AND {is_existing}", _marker(shape, colour, size_mm))
        for title, role, is_existing, shape, colour, size_mm in (
            ("Station with a cable", "gateway", 'NOT "existing"', "circle", STATION, 3.4),
            ("Router", "router", 'NOT "existing"', "triangle", STATION, 3.8),
            ("Existing station", "gateway", '"existing"', "circle", MUTED, 3.4),
            ("Existing device that routes", "router", '"existing"', "triangle", MUTED, 2.6),
        )
    ]
    _draw(layer, rules)
    labels = _labels(_STATION_LABEL, STATION, 9, priority=10)
    labels.dist = 2
    labels.obstacleSettings().setIsObstacle(True)
    labels.obstacleSettings().setFactor(2)
    _label(layer, labels)


def _links(layer: Any) -> None:
    """A route that changes level is drawn on both. A mesh's spare links are only in the table."""
    sensor, route = f"{_HERE} AND \"kind\" = 'link'", f'"is_route" AND {_SHOWN} IN ("level", "to_level")'
    rules = [
        ("Sensor's link", f"{sensor} AND NOT {_CHANGES_LEVEL}", _line(FAINT, 0.15)),
        ("Sensor's link to another level", f"{sensor} AND {_CHANGES_LEVEL}", _line(FAINT, 0.15, "dash")),
        ("Route", f"{route} AND NOT {_CHANGES_LEVEL}", _line(ROUTE, 0.6)),
        ("Route to another level", f"{route} AND {_CHANGES_LEVEL}", _line(ROUTE, 0.6, "dash")),
    ]
    _draw(layer, rules)


def _cables(layer: Any) -> None:
    rising, end = _line(CABLE, 0.45), QgsMarkerLineSymbolLayer.create({"placement": "lastvertex", "rotate": "0"})
    end.setSubSymbol(_marker("diamond", CABLE, 3))
    rising.appendSymbolLayer(end)
    rules = [
        ("Cable to the rack", f"{_HERE} AND NOT {_CHANGES_LEVEL}", _line(CABLE, 0.45)),
        ("Cable to a riser", f"{_HERE} AND {_CHANGES_LEVEL}", rising),
    ]
    _draw(layer, rules)


def _marker(shape: str, colour: str, size_mm: float) -> Any:
    return QgsMarkerSymbol.createSimple(
        {"name": shape, "color": colour, "outline_color": "white", "size": f"{size_mm}"}
    )


def _line(colour: str, width_mm: float, pattern: str = "solid") -> Any:
    return QgsLineSymbol.createSimple({"line_color": colour, "line_width": f"{width_mm}", "line_style": pattern})


def _draw(layer: Any, rules: Sequence[tuple[str, str, Any]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for title, expression, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, expression, title))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _labels(expression: str, colour: str, size_pt: float, priority: int) -> Any:
    text, labels = QgsTextFormat(), QgsPalLayerSettings()
    text.setColor(QColor(colour))
    text.setSize(size_pt)
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.5)
    labels.setFormat(text)
    labels.fieldName, labels.isExpression, labels.priority = expression, True, priority
    labels.obstacleSettings().setIsObstacle(False)
    return labels


def _label(layer: Any, labels: Any) -> None:
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
