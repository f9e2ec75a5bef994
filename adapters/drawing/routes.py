"""A mesh on one storey: each router's link to its parent, the links that change floors, and routers that are cut off.

A link that changes floors runs to a cross over or under its other end, and that says which station it is, and where.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from bim_bspo.model.geometry import rotation
from bim_bspo.results.plan import Plan, Station
from bim_bspo.support.arrays import Floats

from .lettering import Lettering
from .section import level_name
from .shapes import MARKER_RADIUS_MM, Figure, Shape, Text, cross, disc, half_size_mm, marker_outline, printable
from .stations import is_tagged, short_name
from .view import View

TEXT_MM = 2.2
ARROW_MM = 2.0
FAR_END_MM = 1.2
CUT_OFF_MM = 3.4
FEW_OWN_ROUTERS = 12
"""Up to so many on a storey, the routes of the model's own routers are drawn like any other."""


class Hop(NamedTuple):
    child: Station
    parent: Station
    is_minor: bool
    """It serves only the model's own routers, where those are many. It gets a hairline, and no arrow or label."""

    @property
    def changes_floor(self) -> bool:
        return self.child.mount.level != self.parent.mount.level


def hops_of(stations: Sequence[Station]) -> list[Hop]:
    by_id = {each.id: each for each in stations}
    own = np.bincount([each.mount.level for each in stations if not is_tagged(each)] or [0])
    pending = [each for each in stations if is_tagged(each) or own[each.mount.level] <= FEW_OWN_ROUTERS]
    major: set[str] = set()
    while pending:
        if (station := pending.pop()).id not in major:
            major.add(station.id)
            pending += [by_id[station.parent]] if station.parent else []
    return [Hop(each, by_id[each.parent], each.id not in major) for each in stations if each.parent]


def is_cut_off(station: Station) -> bool:
    return station.hops is None


class Routing:
    def __init__(self, plan: Plan, level: int, view: View) -> None:
        self._site, self._level, self._view = plan.site, level, view
        self._here = [each for each in plan.stations if each.mount.level == level]
        self._hops = [hop for hop in hops_of(plan.stations) if level in (hop.child.mount.level, hop.parent.mount.level)]
        self._far_ends: dict[str, list[Hop]] = defaultdict(list)
        for hop in (each for each in self._hops if each.changes_floor and not each.is_minor):
            self._far_ends[self._far_end(hop).id].append(hop)

    def figures(self) -> Iterator[Figure]:
        yield from route_figures(self._hops, [self._ends(hop) for hop in self._hops])
        if self._far_ends:
            yield Figure("far-end", np.concatenate([far_end(at) for at in self._far_places()]))
        yield from state_figures(self._here, [self._at(each) for each in self._here])

    def make_room(self, lettering: Lettering) -> None:
        lettering.reserve([disc(at, FAR_END_MM) for at in self._far_places()])
        lettering.reserve([disc(self._at(each), CUT_OFF_MM) for each in self._stranded()])
        if lines := [shapely.LineString(self._ends(hop)) for hop in self._hops if not hop.is_minor]:
            lettering.shun(lines)

    def labels(self, lettering: Lettering) -> Iterator[Shape]:
        for station in self._stranded():
            lines = (f"{short_name(station)} is cut off",)
            yield from _labelled("cut-off-name", lines, self._at(station), CUT_OFF_MM, lettering)
        for (hop, *_), at in zip(self._far_ends.values(), self._far_places(), strict=True):
            other = self._far_end(hop)
            way, storey = "up" if other.mount.level > self._level else "down", level_name(self._site, other.mount.level)
            words = (
                f"{'To' if other is hop.parent else 'From'} {short_name(other)},",
                f"{way} on {printable(storey)[:30]}",
            )
            yield from _labelled("route-name", words, at, FAR_END_MM, lettering)

    def _stranded(self) -> list[Station]:
        return [each for each in self._here if is_cut_off(each) and is_tagged(each)]

    def _far_end(self, hop: Hop) -> Station:
        return hop.parent if hop.child.mount.level == self._level else hop.child

    def _far_places(self) -> list[Floats]:
        return [self._at(self._far_end(hop)) for hop, *_ in self._far_ends.values()]

    def _ends(self, hop: Hop) -> Floats:
        return np.array([self._at(hop.child), self._at(hop.parent)])

    def _at(self, station: Station) -> Floats:
        """A station of a larger storey may lie off the sheet, and is then shown at its edge."""
        at, half_mm = self._view.points(station.mount.position), np.divide(self._view.size_mm, 2) - FAR_END_MM
        return at if station.mount.level == self._level else np.asarray(at.clip(-half_mm, half_mm))


def route_figures(hops: Sequence[Hop], ends: Sequence[Floats], size: float = 1.0) -> Iterator[Figure]:
    """`ends` are each hop's child and parent on paper, and `size` scales the arrows."""
    layers: dict[str, list[Any]] = {"own-route": [], "route": [], "route-across": [], "route-arrow": []}
    for hop, (start, end) in zip(hops, ends, strict=True):
        if (length_mm := math.dist(start, end)) < 0.01:
            continue
        layer = "own-route" if hop.is_minor else "route-across" if hop.changes_floor else "route"
        layers[layer].append(shapely.LineString([start, end]))
        if not hop.is_minor and length_mm > size * (ARROW_MM + 2 * MARKER_RADIUS_MM):
            layers["route-arrow"].append(arrow(start, end, size))
    return (Figure(layer, np.array(parts)) for layer, parts in layers.items() if parts)


def state_figures(stations: Sequence[Station], places: Sequence[Floats], size: float = 1.0) -> Iterator[Figure]:
    """The model's own routers, and the mark on each router that is cut off."""
    layers: dict[str, list[Any]] = {"own-router": [], "cut-off": []}
    for station, at in zip(stations, places, strict=True):
        if not is_tagged(station):
            layers["own-router"].append(marker_outline("own-router", at, size))
        if is_cut_off(station):
            layers["cut-off"].append(struck_ring(at, size * (CUT_OFF_MM if is_tagged(station) else FAR_END_MM)))
    return (Figure(layer, np.array(parts)) for layer, parts in layers.items() if parts)


def arrow(start: Any, end: Any, size: float = 1.0) -> shapely.Polygon:
    """Halfway along the line."""
    dx, dy = np.subtract(end, start)
    head = size * ARROW_MM * np.array([(0.5, 0), (-0.5, 0.33), (-0.25, 0), (-0.5, -0.33)])
    return shapely.Polygon(head @ rotation(math.atan2(dy, dx)) + np.add(start, end) / 2)


def far_end(at: Any) -> Any:
    return np.array([*cross(at, FAR_END_MM), disc(at, FAR_END_MM).exterior])


def struck_ring(at: Any, radius_mm: float) -> shapely.MultiLineString:
    reach_mm = radius_mm / math.sqrt(2)
    strike = np.array([(-reach_mm, reach_mm), (reach_mm, -reach_mm)]) + at
    return shapely.MultiLineString([disc(at, radius_mm).exterior.coords, strike])


def _labelled(
    layer: str, lines: tuple[str, ...], at: Floats, radius_mm: float, lettering: Lettering
) -> Iterator[Shape]:
    label = Text(layer, lettering.beside(at, half_size_mm(lines, TEXT_MM), radius_mm), TEXT_MM, lines)
    yield from lettering.with_leader(label, disc(at, radius_mm))
