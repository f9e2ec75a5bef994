"""The keys to a plan's stations, links and cables, for the report's legends and the PDF's alike."""

from collections.abc import Iterator

import shapely

from bim_bspo.results.plan import Plan

from ..drawing.cables import symbol
from ..drawing.legend import HALF_MM, Key, mesh_and_wall_keys
from ..drawing.shapes import Figure, marker_outline
from ..drawing.stations import marker_layer

_ORIGIN = (0.0, 0.0)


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
