"""The links of each mount, traced once, for sets of stations that differ by only a few."""

from collections.abc import Callable, Sequence

import numpy as np

from ..site.site import Mount
from ..support.arrays import Floats, Ints
from .links import Links

SPARE_MOUNTS = 200
"""How many are remembered besides those last asked for."""


class LossColumns:
    def __init__(self, trace: Callable[[Sequence[Mount], Floats], Links], most_db: Floats) -> None:
        """`trace` gives the links of some mounts that lose no more than each target's `most_db`."""
        self._trace, self._most_db = trace, most_db
        self._known: dict[Mount, tuple[Ints, Floats]] = {}

    def matrix(self, mounts: Sequence[Mount]) -> Floats:
        """Targets by mounts, and infinite above the limit."""
        matrix = np.full((len(self._most_db), len(mounts)), np.inf)
        for place, (target, loss_db) in enumerate(self._of(mounts)):
            matrix[target, place] = loss_db
        return matrix

    def least_db(self, mounts: Sequence[Mount]) -> Floats:
        least_db = np.full(len(self._most_db), np.inf)
        for target, loss_db in self._of(mounts):
            least_db[target] = np.minimum(least_db[target], loss_db)
        return least_db

    def _of(self, mounts: Sequence[Mount]) -> list[tuple[Ints, Floats]]:
        if len(self._known) > len(mounts) + SPARE_MOUNTS:
            self._known = {mount: self._known[mount] for mount in mounts if mount in self._known}
        if new := [mount for mount in dict.fromkeys(mounts) if mount not in self._known]:
            target, mount, loss_db = self._trace(new, self._most_db)
            self._known |= {each: (target[mount == place], loss_db[mount == place]) for place, each in enumerate(new)}
        return [self._known[mount] for mount in mounts]
