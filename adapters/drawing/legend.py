"""The keys to a plan's stations, links and cables, for the legends of the report, the PDF and the editor."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely

from bim_bspo.results.plan import Plan

from .cables import symbol
from .routes import arrow, far_end, hops_of, is_cut_off, struck_ring
from .shapes import Figure, marker_outline
from .stations import is_tagged, marker_layer, pointer

HALF_MM = 3.5
_ORIGIN = (0.0, 0.0)


class Key(NamedTuple):
    figures: list[Figure]
    """Round the origin, within 7 mm by 5."""
    words: str


def station_keys(plan: Plan) -> Iterator[Key]:
    """Only of what this plan has."""
    layers = set(map(marker_layer, plan.stations))
    ours = "Gateway: has a data cable" if plan.mesh else "Station"
    for layer, words in (("station", ours), ("existing", "Existing access point")):
        if layer in layers:
            yield Key([Figure(layer, marker_outline(layer, _ORIGIN))], words)
    yield from mesh_and_wall_keys(plan)


def cable_keys(plan: Plan) -> Iterator[Key]:
    if any(each.cable and each.is_ours for each in plan.stations):
        yield Key([Figure("cable", shapely.LineString([(-HALF_MM, 0), (HALF_MM, 0)]))], "Cable route, indicative")
        yield Key([Figure("riser", symbol(_ORIGIN, False))], "Cable changes floor")
        yield Key([Figure("comms", symbol(_ORIGIN, True))], "Rack in the comms room")


def stack_keys(plan: Plan) -> list[Key]:
    """The stacked view shows neither which way a station faces, nor a symbol for a riser."""
    keys = [*station_keys(plan), *cable_keys(plan)]
    return [key for key in keys if key.figures[0].layer not in ("facing", "riser")]


def mesh_and_wall_keys(plan: Plan) -> Iterator[Key]:
    """Only of what this plan has."""
    ends = [(-HALF_MM, 0.0), (HALF_MM, 0.0)]
    layers, hops = set(map(marker_layer, plan.stations)), hops_of(plan.stations)
    for layer, words in (("router", "Router: mains power only"), ("own-router", "The model's own device that routes")):
        if layer in layers:
            yield Key([Figure(layer, marker_outline(layer, (0.0, -0.3), 0.85))], words)
    if any(not hop.changes_floor and not hop.is_minor for hop in hops):
        line = Figure("route", shapely.LineString(ends))
        yield Key([line, Figure("route-arrow", arrow(ends[0], ends[1]))], "Radio route, towards the gateway")
    if any(hop.changes_floor and not hop.is_minor for hop in hops):
        line = Figure("route-across", shapely.LineString([ends[0], (2.3, 0.0)]))
        yield Key([line, Figure("far-end", far_end((2.3, 0.0)))], "Radio route to another storey")
    if any(hop.is_minor for hop in hops):
        yield Key([Figure("own-route", shapely.LineString(ends))], "Route of the model's own device")
    if any(map(is_cut_off, plan.stations)):
        yield Key([Figure("cut-off", struck_ring(_ORIGIN, 2.2))], "Router that is cut off")
    if any(each.mount.kind == "wall" and is_tagged(each) for each in plan.stations):
        marker = Figure("station", marker_outline("station", (-1.0, 0.0)))
        yield Key([Figure("facing", pointer((-1.0, 0.0), 0.0)), marker], "On a wall, facing this way")
