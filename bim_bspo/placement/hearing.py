"""Which mount points hear each other. Each change gives a new list, as with `candidates`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

import numpy as np

from ..radio.links import Links, joined, joined_targets, no_links
from ..radio.losses import Targets
from ..radio.propagation import Propagation
from ..site.site import Mount

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Hearing:
    """A pair is traced once, from the point that comes first by level and position. So it has one loss."""

    radio: Propagation
    most_db: float
    mounts: tuple[Mount, ...] = ()
    targets: Targets | None = None
    pairs: Links = field(default_factory=no_links)

    _matrices: dict[float, "csr_array"] = field(default_factory=dict)

    def with_mounts(self, mounts: Sequence[Mount]) -> Self:
        """They start with those that it has."""
        known = len(self.mounts)
        if len(mounts) == known:
            return self
        new = self.radio.station_targets(mounts[known:])
        targets = joined_targets(self.targets, new) if self.targets else new
        place = np.lexsort((*np.array([each.position for each in mounts]).T, targets.level)).argsort()
        is_new, parts = np.arange(len(mounts)) >= known, [self.pairs]
        for level in np.unique(targets.level):
            # A new point is traced to from all, and a known one from the new ones.
            for is_end, is_source in ((is_new, True), (~is_new, is_new)):
                ends = np.flatnonzero(is_end & (targets.level == level))
                most_db = self.most_db * (is_source & (targets.level <= level))
                source, end, loss_db = self.radio.links(targets, [mounts[each] for each in ends.tolist()], most_db)
                kept = place[source] < place[ends[end]]
                parts.append(Links(source[kept], ends[end[kept]].astype(np.int32), loss_db[kept]))
        return type(self)(self.radio, self.most_db, tuple(mounts), targets, joined(parts))

    def losses_db(self, most_db: float) -> "csr_array":
        """Mount by mount, of the pairs that lose no more."""
        from scipy.sparse import csr_array

        if most_db not in self._matrices:
            first, second, loss_db = (column[self.pairs.loss_db <= most_db] for column in self.pairs)
            ends, size = (np.append(first, second), np.append(second, first)), len(self.mounts)
            self._matrices[most_db] = csr_array((np.tile(loss_db.astype(np.float32), 2), ends), shape=(size, size))
        return self._matrices[most_db]
