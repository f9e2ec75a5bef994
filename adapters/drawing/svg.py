"""Shapes as SVG elements, and their pens as CSS. Each element's class is its layer."""

from collections.abc import Iterable
from html import escape
from typing import Any

from .shapes import Figure, Shape, Spot, Text, plain, runs
from .styles import PENS

UNITS_PER_MM = 4.0


def svg_of(shapes: Iterable[Shape], middle: Spot) -> str:
    """`middle` is where the middle of the view lies, in the SVG's units. All text is escaped."""
    return "\n".join(
        _figure(shape, middle) if isinstance(shape, Figure) else _text(shape, middle) for shape in plain(shapes)
    )


def pens_css() -> str:
    """Lines keep their width when the drawing is zoomed."""
    rules = []
    for layer, pen in PENS.items():
        dashes = " ".join(f"{each * UNITS_PER_MM:g}" for each in pen.dash_mm) or "none"
        rules.append(
            f"path.{layer} {{ fill: {pen.fill or 'none'}; fill-rule: evenodd; stroke: {pen.stroke or 'none'}; "
            f"stroke-width: {pen.width_mm * UNITS_PER_MM:g}; stroke-dasharray: {dashes}; "
            "vector-effect: non-scaling-stroke; }"
        )
        if pen.fill and not pen.stroke:
            weight = "bold" if pen.is_bold else "normal"
            rules.append(f"text.{layer} {{ fill: {pen.fill}; font-weight: {weight}; text-anchor: middle; }}")
    return "\n".join(rules)


def path_of(geometry: Any, scale: Spot = (1.0, 1.0), shift: Spot = (0.0, 0.0)) -> str:
    return "".join(
        "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in points * scale + shift) + ("Z" if is_closed else "")
        for rings, is_closed in runs(geometry)
        for points in rings
    )


def _figure(figure: Figure, middle: Spot) -> str:
    return f'<path class="{figure.layer}" d="{path_of(figure.geometry, (UNITS_PER_MM, -UNITS_PER_MM), middle)}"/>'


def _text(text: Text, middle: Spot) -> str:
    x, y = middle[0] + text.at[0] * UNITS_PER_MM, middle[1] - text.at[1] * UNITS_PER_MM
    turn = f" rotate({-text.angle_deg:.1f})" if text.angle_deg else ""
    lines = "".join(
        f'<tspan x="0" y="{-rise_mm * UNITS_PER_MM:.1f}">{escape(line)}</tspan>' for line, rise_mm in text.baselines()
    )
    place = f'font-size="{text.size_mm * UNITS_PER_MM:g}" transform="translate({x:.1f} {y:.1f}){turn}"'
    return f'<text class="{text.layer}" {place}>{lines}</text>'
