"""Coverage of the whole floor. An area is judged by a few points, and a shadow can fall between them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..model.geometry import grown, huddles, rotation
from ..radio.losses import Targets
from ..radio.propagation import Propagation
from ..rules.brief import Brief
from ..site.areas import INSET_M, Area, sensor_points
from ..site.site import Mount, SiteRoom
from ..support.arrays import Floats, Ints, Mask

CELL_M = 0.5
LEAST_SHARE = 0.995
LEAST_POCKET_M2 = 1.0
"""A floor is covered if that share of it is within the link budget, and no pocket is this large."""


class Pocket(NamedTuple):
    """Touching cells of one room that no station reaches."""

    host: SiteRoom
    points: Floats
    """The worst first."""
    area: Ints
    """Of each point."""

    @property
    def area_m2(self) -> float:
        return len(self.points) * CELL_M**2


class FloorCover(NamedTuple):
    share: float | None
    """None where only sensors are served."""
    pockets: tuple[Pocket, ...]
    """The largest first."""

    def faults(self, least_share: float = LEAST_SHARE, least_m2: float = LEAST_POCKET_M2) -> tuple[Pocket, ...]:
        """The pockets that keep this floor from counting as covered."""
        if self.share is not None and self.share < least_share:
            return self.pockets
        return tuple(pocket for pocket in self.pockets if pocket.area_m2 >= least_m2)


class FloorGrid:
    """Points every `CELL_M` in each served room, at sensor height."""

    def __init__(self, brief: Brief, propagation: Propagation) -> None:
        areas, settings = brief.areas, brief.settings
        self._propagation = propagation
        parts: dict[SiteRoom, list[int]] = {}
        for index, area in enumerate(areas):
            if area.host and area.shape:
                parts.setdefault(area.host, []).append(index)
        self._hosts = list(parts)
        points, owners = [np.zeros((0, 3))], [np.zeros(0, dtype=np.int64)]
        for host, own in parts.items():
            xy = _cells(host)
            points.append(sensor_points(host, xy, settings))
            owners.append(_nearest(xy, own, areas) if len(own) > 1 else np.full(len(xy), own[0]))
        self._points, self._area = np.vstack(points), np.concatenate(owners)
        self._budget_db = brief.budgets.max_loss_db[self._area]
        self._host = np.repeat(np.arange(len(parts)), [len(each) for each in points[1:]])
        self._level = np.array([host.level for host in self._hosts], dtype=np.int64)[self._host]
        self._last: tuple[Sequence[Mount], Ints] = (), np.full(len(self._points), -1)
        """The last plan, and for each point one of its stations that reaches it, or -1."""

    def cover(self, mounts: Sequence[Mount], station_of_area: Ints, is_measured: Mask, is_reached: Mask) -> FloorCover:
        """In an area that was measured on site, all the floor is as the area itself: reached, or not."""
        if not len(self._points):
            return FloorCover(None, ())
        short = self._out_of_reach(mounts, station_of_area, ~is_measured[self._area])
        pockets = [
            Pocket(self._hosts[host], self._points[own[members]], self._area[own[members]])
            for host in np.unique(self._host[short])
            for own in [short[self._host[short] == host]]
            for members in huddles(self._points[own, :2], 1.5 * CELL_M)
        ]
        silent = int((is_measured & ~is_reached)[self._area].sum())
        return FloorCover(
            1 - (len(short) + silent) / len(self._points), tuple(sorted(pockets, key=lambda pocket: -pocket.area_m2))
        )

    def _out_of_reach(self, mounts: Sequence[Mount], station_of_area: Ints, is_wanted: Mask) -> Ints:
        """Those of the wanted points that no station reaches, the worst first.

        Cheap tries settle most points: the station that reached it in the last plan, a straight line to its area's
        own station, and one to any station. Only the rest get the full model.
        """
        radio, loosest_db, reached_by = self._propagation, float(self._budget_db.max()), self._still_reached_by(mounts)

        def left_of(points: Ints, loss_db: Floats, station: Ints) -> Mask:
            is_left = loss_db > self._budget_db[points]
            reached_by[points[~is_left]] = station[~is_left]
            return is_left

        left = np.flatnonzero(is_wanted & (reached_by < 0))
        straight, own = self._targets(left, may_bend=False), station_of_area[self._area[left]]
        left = left[left_of(left, radio.pair_losses(straight, np.arange(len(left)), mounts, own, loosest_db)[0], own)]
        left = left[left_of(left, *radio.best_links(self._targets(left, may_bend=False), mounts, loosest_db))]
        loss_db, best = radio.best_links(self._targets(left, may_bend=True), mounts, loosest_db + 10)
        is_left = left_of(left, loss_db, best)
        self._last = tuple(mounts), reached_by
        return left[is_left][np.argsort((self._budget_db[left] - loss_db)[is_left], kind="stable")]

    def _still_reached_by(self, mounts: Sequence[Mount]) -> Ints:
        (earlier, reached_by), place = self._last, {mount: index for index, mount in enumerate(mounts)}
        return np.asarray(np.array([*(place.get(mount, -1) for mount in earlier), -1])[reached_by])

    def _targets(self, points: Ints, may_bend: bool) -> Targets:
        return self._propagation.point_targets(self._points[points], self._level[points], may_bend)


def _nearest(xy: Floats, own: Sequence[int], areas: Sequence[Area]) -> Ints:
    centres = np.array([areas[index].centre for index in own])
    return np.asarray(np.array(own)[np.linalg.norm(xy[:, None] - centres, axis=2).argmin(axis=1)])


def _cells(host: SiteRoom) -> Floats:
    """Their middles, square to the room and centred in it."""
    turn = rotation(host.direction_rad)
    outline = shapely.get_coordinates(host.room.footprint) @ turn.T
    low, high = outline.min(axis=0), outline.max(axis=0)
    counts = np.maximum(np.floor((high - low) / CELL_M + 0.5123), 1).astype(int)
    xy = ((low + high) / 2 + (np.indices(counts).reshape(2, -1).T - (counts - 1) / 2) * CELL_M) @ turn
    core = grown(host.room.footprint, -0.51 * INSET_M)
    return np.asarray(xy[shapely.contains_xy(core, xy[:, 0], xy[:, 1])])
