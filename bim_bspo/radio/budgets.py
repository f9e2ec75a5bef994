"""The link budget of every area. Zones can give each its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..ecpc.path_loss import watts
from ..settings import Settings
from ..support.arrays import Floats, Ints
from .link_budget import LinkBudget


@dataclass(frozen=True, eq=False)
class AreaBudgets:
    """In each method, `area` holds the area of every loss, or is broadcast against the losses."""

    kinds: tuple[LinkBudget, ...]
    kind_of_area: Ints

    @classmethod
    def of(cls, local: Sequence[Settings], propagation: str) -> Self:
        distinct = {id(each): each for each in local}
        place = {key: index for index, key in enumerate(distinct)}
        kinds = tuple(LinkBudget.of(each, propagation) for each in distinct.values())
        return cls(kinds, np.array([place[id(each)] for each in local], dtype=np.int64))

    def __getitem__(self, area: int) -> LinkBudget:
        return self.kinds[int(self.kind_of_area[area])]

    @cached_property
    def max_loss_db(self) -> Floats:
        return self._spread([kind.max_loss_db for kind in self.kinds])

    @cached_property
    def reach_db(self) -> Floats:
        """The most loss at which a sensor at full power connects."""
        return self._spread([kind.reach_db for kind in self.kinds])

    @property
    def scatter_db(self) -> float:
        """No zone changes it."""
        return self.kinds[0].scatter_db

    @cached_property
    def least_ua(self) -> Floats:
        """The current of the mode that draws least."""
        return self._spread([kind.modes[0].current_ua for kind in self.kinds])

    def required_power_w(self, loss_db: Floats, area: Ints) -> Floats:
        return watts(self._spread([kind.min_received_dbm for kind in self.kinds])[area] + loss_db)

    def current_ua(self, loss_db: Floats, area: Ints) -> Floats:
        current_ua = self.kinds[0].current_ua(loss_db)
        for place, kind in enumerate(self.kinds[1:], 1):
            current_ua = np.where(self.kind_of_area[area] == place, kind.current_ua(loss_db), current_ua)
        return current_ua

    def _spread(self, by_kind: Sequence[float]) -> Floats:
        return np.array(by_kind, dtype=float)[self.kind_of_area]
