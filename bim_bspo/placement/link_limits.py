"""The rules that forbid a link, however little it loses: `max_floors_crossed` and `max_range_m`."""

from collections.abc import Sequence

import numpy as np

from ..settings import Settings
from ..site.areas import Area
from ..site.site import Mount, Site
from ..support.arrays import Floats, Ints, Mask


class LinkLimits:
    def __init__(self, areas: Sequence[Area], site: Site, settings: Settings) -> None:
        self._areas, self._site, self._settings = areas, site, settings
        self._level = np.array([area.level for area in areas])

    def breaches(self, area: Ints, mounts: Sequence[Mount], mount: Ints) -> dict[str, Mask]:
        """For each of the two rules that is in force, which of these links break it."""
        found = {}
        if (most_floors := self._settings.max_floors_crossed) is not None:
            level = np.array([each.level for each in mounts], dtype=np.int64)
            found["max_floors_crossed"] = self._site.floors_between[self._level[area], level[mount]] > most_floors
        if (most_m := self._settings.max_range_m) is not None:
            found["max_range_m"] = (
                self._farthest_m(area, np.reshape([each.position for each in mounts], (-1, 3))[mount]) > most_m
            )
        return found

    def applied(self, loss_db: Floats, target: Ints, mounts: Sequence[Mount], mount: Ints, budget_db: float) -> Floats:
        """To the search, a forbidden link lies just beyond the budget. Spots of the floor have no such limits."""
        if self._settings.max_floors_crossed is None and self._settings.max_range_m is None:
            return loss_db
        own = np.flatnonzero((target < len(self._areas)) & (loss_db <= budget_db))
        forbidden = own[np.any(list(self.breaches(target[own], mounts, mount[own]).values()), axis=0)]
        loss_db = loss_db.copy()
        loss_db[forbidden] = budget_db + 0.01 * loss_db[forbidden]  # still in their order
        return loss_db

    def _farthest_m(self, area: Ints, positions: Floats) -> Floats:
        farthest_m, order = np.zeros(len(area)), np.argsort(area, kind="stable")
        for links in np.split(order, np.flatnonzero(np.diff(area[order])) + 1) if len(area) else ():
            own = self._areas[area[links[0]]]
            points = np.vstack([own.corners, own.probes])
            farthest_m[links] = np.linalg.norm(positions[links, None] - points, axis=2).max(axis=1)
        return farthest_m
