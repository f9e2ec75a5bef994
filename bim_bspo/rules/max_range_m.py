"""No link is too long, in a straight line from its area's far corner."""

from collections.abc import Sequence

import numpy as np

from ..site.site import Mount
from ..support.arrays import Ints, Mask
from .outcome import Outcome, RuleResult
from .rule import Rule


class MaxRange(Rule):
    name = "max_range_m"

    def forbids_links(self, area: Ints, mounts: Sequence[Mount], mount: Ints) -> Mask:
        if not len(area):
            return super().forbids_links(area, mounts, mount)
        positions = np.reshape([each.position for each in mounts], (-1, 3))[mount]
        farthest_m, order = np.zeros(len(area)), np.argsort(area, kind="stable")
        for links in np.split(order, np.flatnonzero(np.diff(area[order])) + 1):
            own = self.brief.areas[area[links[0]]]
            points = np.vstack([own.corners, own.probes])
            farthest_m[links] = np.linalg.norm(positions[links, None] - points, axis=2).max(axis=1)
        return farthest_m > (self.brief.settings.max_range_m or np.inf)

    def check(self, outcome: Outcome) -> RuleResult:
        aim = f"No link is longer than {self.brief.settings.max_range_m:g} m"
        return self.result_for_links(outcome, aim, "Raise {max_range_m}, lower {area_size_m}")
