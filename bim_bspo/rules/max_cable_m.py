"""No cable is too long. That binds only where the comms rooms are named, since a guessed one may be wrong."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..messages import Message
from ..model.building import Region
from ..site.mounting import Patch
from ..site.site import Mount
from ..support.arrays import Mask
from ..support.naming import listed
from .outcome import Outcome, RuleResult
from .rule import Rule


class MaxCable(Rule):
    name = "max_cable_m"

    def is_in_force(self) -> bool:
        return self.brief.cables is not None

    def limits_reach(self) -> bool:
        return self._binds

    def allowed_ceiling(self, patches: Sequence[Patch]) -> list[Region]:
        if not self._binds or not self.brief.cables or self.brief.settings.protocol:  # a router needs no cable
            return super().allowed_ceiling(patches)
        return self.brief.cables.cut_to([(patch.surface, patch.host.level) for patch in patches], self._most_m)

    def allows_gateways(self, mounts: Sequence[Mount]) -> Mask:
        if not self._binds or not (cables := self.brief.cables):
            return super().allows_gateways(mounts)
        return np.array([cables.cable(mount).length_m <= self._most_m for mount in mounts])

    def check(self, outcome: Outcome) -> RuleResult | None:
        if not self._binds:
            return None
        astray = {name: f"needs {length_m} m" for name, length_m in self._too_long_m(outcome).items()}
        cure = "Name a nearer room in {comms_rooms}, or raise {max_cable_m}."
        return self.result_for_stations(outcome, f"No cable is longer than {self._most_m:g} m", astray, cure)

    def warnings(self, outcome: Outcome) -> Iterator[str]:
        if not self._binds and (too_long_m := self._too_long_m(outcome)):
            lengths = listed([f"{name} ({length_m} m)" for name, length_m in too_long_m.items()])
            yield Message(
                f"Cables are longer than {self._most_m:g} m: {lengths}. The comms rooms were guessed from their names.",
                "Name them in {comms_rooms}, and the plan will keep to {max_cable_m}.",
            )

    def _too_long_m(self, outcome: Outcome) -> dict[str, int]:
        cables = self.brief.cables
        assert cables is not None
        lengths_m = {
            name: cables.cable(mount).length_m
            for name, mount, is_gateway in zip(outcome.names, outcome.mounts, outcome.is_gateway, strict=True)
            if is_gateway
        }
        return {name: math.ceil(length_m) for name, length_m in lengths_m.items() if length_m > self._most_m}

    @property
    def _binds(self) -> bool:
        return bool(self.brief.settings.comms_rooms)

    @property
    def _most_m(self) -> float:
        return self.brief.settings.max_cable_m
