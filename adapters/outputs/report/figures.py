"""The stacked view of all storeys, and the curve of power against stations."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from markupsafe import Markup

from bim_bspo.model.geometry import grown, union
from bim_bspo.results.plan import Plan
from bim_bspo.support.arrays import Floats

from ...drawing.exclusions import excluded_on
from ...drawing.lettering import Lettering
from ...drawing.section import level_name
from ...drawing.shapes import MARKER_RADIUS_MM, disc
from ...drawing.svg import UNITS_PER_MM, path_of, svg_of
from ..units import power_text
from .colours import NOT_COVERED
from .sheet import FOOT, WIDTH, Sheet
from .storeys import station_marker

_SQUASH, _SHEAR, _SHRINK = 0.26, 0.3, 0.68
_CHART = (90.0, 20.0, 970.0, 300.0)  # left, top, right, bottom


def stacked_view(plan: Plan, sheet: Sheet, colours: dict[str, str]) -> dict[str, Any]:
    """An oblique view with the storeys pulled apart, after the paper's Figure 3."""
    site = plan.site
    depth = sheet.height - FOOT
    rise = depth * _SQUASH * _SHRINK + 34
    # Storeys of several buildings that lie at one height share a tier.
    tier = np.cumsum(np.diff([level.elevation_m for level in site.levels], prepend=-math.inf) > 1.0) - 1

    def project(xy: Any, level: int, lift: float = 0.0) -> Floats:
        x, y = np.moveaxis(sheet.points(xy), -1, 0)
        across = 150 + (x + (depth - y) * _SHEAR) * _SHRINK
        return np.stack([across, 40 + y * _SQUASH * _SHRINK + (tier[-1] - tier[level]) * rise - lift], axis=-1).round(1)

    def floor(level: int) -> dict[str, Any]:
        rooms = [host.room.footprint for host in site.rooms if host.level == level]
        excluded = [room.footprint for room in excluded_on(site, level)]
        plate = union(grown(room, 0.4) for room in (*rooms, *excluded))
        outlines = shapely.transform([plate, *rooms], lambda xy: project(xy, level))
        y = (
            40
            + depth * _SQUASH * _SHRINK / 2
            + (tier[-1] - tier[level]) * rise
            + 14 * (tier[:level] == tier[level]).sum()
        )
        return {
            "name": level_name(site, level)[:24],
            "y": round(y),
            "plate": path_of(outlines[0]),
            "rooms": path_of(outlines[1:]),
        }

    tops = {each.id: project(each.mount.position, each.mount.level, lift=16) for each in plan.stations}
    height = round(30 + (tier[-1] + 1) * rise)
    tops_mm = {name: at / (UNITS_PER_MM, -UNITS_PER_MM) for name, at in tops.items()}
    lettering = Lettering(shapely.box(150 / UNITS_PER_MM, -height / UNITS_PER_MM, WIDTH / UNITS_PER_MM, 0))
    lettering.reserve([disc(at, MARKER_RADIUS_MM) for at in tops_mm.values()])
    markers = [shape for each in plan.stations for shape in station_marker(each, tops_mm[each.id], lettering)]
    return {
        "width": WIDTH,
        "height": height,
        "floors": [floor(level) for level in range(len(site.levels))],
        "links": [
            {
                "at": project(link.area.probes[-1], link.area.level).tolist(),
                "to": tops[link.station].tolist(),
                "colour": colours[link.station] if link.covered else NOT_COVERED,
            }
            for link in plan.areas
        ],
        "stations": Markup(svg_of(markers, (0, 0))),
    }


def sweep_chart(plans: Sequence[Plan]) -> dict[str, Any]:
    """Power is on a logarithmic axis."""
    left, top, right, bottom = _CHART
    counts = [len(plan.stations) for plan in plans]
    powers_w = [plan.total_power_w for plan in plans]
    low, high = math.floor(math.log10(min(powers_w))), math.floor(math.log10(max(powers_w))) + 1

    def x(count: int) -> float:
        return round(float(np.interp(count, (counts[0] - 0.5, counts[-1] + 0.5), (left, right))), 1)

    def y(power_w: float) -> float:
        return round(float(np.interp(math.log10(power_w), (low, high), (bottom, top))), 1)

    return {
        "frame": _CHART,
        "x_ticks": [(x(count), count) for count in counts[:: math.ceil(len(counts) / 25)]],
        "y_ticks": [
            (y(10.0**decade), power_text(10.0**decade)) for decade in range(low, high + 1, math.ceil((high - low) / 8))
        ],
        "own": [(x(count), y(plan.total_power_w), plan.covered) for count, plan in zip(counts, plans, strict=True)],
    }
