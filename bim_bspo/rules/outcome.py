"""How a set of stations serves the areas, and what a rule makes of that."""

import itertools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..messages import Message
from ..site.site import Mount
from ..support.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    from ..mesh.routes import Routes


class Outcome(NamedTuple):
    names: Sequence[str]
    mounts: Sequence[Mount]
    is_pinned: Sequence[bool]
    hung: Mapping[str, Mount]
    """By name, all but the model's own routers. Those are there anyway, so no rule on mounting speaks of them."""
    station_of_area: Ints
    loss_db: Floats
    """Of each area, to its own station."""
    connect_probability: Floats
    in_reach: Ints
    """How many stations each area may use."""
    need: Ints
    """And how many it must."""
    out_of_reach: Mask
    """The areas to which no plan could give that many."""
    hindered_by: Mapping[str, Mask]
    """By rule, those of them that the ceiling which it forbids would have reached."""
    is_promise_out_of_reach: bool
    """Whether no plan could connect as many of the sensors as is asked."""
    opened_rooms: Mapping[str, str]
    """By id, the rooms of last resort that the search had to use, and for what."""
    general_cure: str
    """For a rule that another plan could meet."""
    is_enough_stations: bool
    """Whether it has as many as the search found to be the fewest."""
    routes: "Routes | None"
    """None for a star."""
    is_fragile: Mask
    """The areas that need a backup, and that one failure in the mesh would cut off all the same."""
    fewest_gateways: int | None

    @property
    def is_gateway(self) -> Mask:
        return self.routes.is_gateway if self.routes else np.ones(len(self.mounts), dtype=bool)

    def named(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(itertools.compress(self.names, chosen))


class RuleResult(NamedTuple):
    rule: str
    """The name of its setting."""
    aim: str
    fault: Message | None = None
    """Where it is broken, and what would cure that."""
    areas: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()

    @property
    def met(self) -> bool:
        return self.fault is None

    @property
    def message(self) -> Message:
        if self.fault is None:
            return Message(f"{self.aim}.")
        return self.fault.after(f"The rule {self.rule} is not met ({self.aim[0].lower()}{self.aim[1:]}). ")
