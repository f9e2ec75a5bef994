"""What a rule can do. One that overrides nothing changes nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..messages import Message
from ..model.building import Region
from ..site.mounting import Patch
from ..site.site import Mount, SiteRoom
from ..support.arrays import Ints, Mask
from ..support.naming import counted, listed
from .brief import Brief
from .outcome import Outcome, RuleResult


class Needs(NamedTuple):
    stations: Ints
    """How many each area must have in reach."""
    capacity: float
    """The most sensors that one station may serve."""
    connected_share: float = 0.0
    """Of all the sensors, the least that is expected to connect."""

    @property
    def has_backups(self) -> bool:
        return bool(self.stations.max() > 1)


@dataclass(frozen=True)
class Rule:
    brief: Brief

    name: ClassVar[str]
    """Of its setting."""
    is_last_resort: ClassVar[bool] = False
    """Whether a room whose ceiling it forbids is opened after all, if nothing else can serve some area."""

    def is_in_force(self) -> bool:
        return getattr(self.brief.settings, self.name) not in (None, ())

    def limits_reach(self) -> bool:
        """Whether it may be why no station can serve an area."""
        return True

    def needs(self, needs: Needs) -> Needs:
        return needs

    def forbids_links(self, area: Ints, mounts: Sequence[Mount], mount: Ints) -> Mask:
        """Link k runs from `brief.areas[area[k]]` to `mounts[mount[k]]`."""
        return np.zeros(len(area), dtype=bool)

    def allowed_ceiling(self, patches: Sequence[Patch]) -> list[Region]:
        """Of each patch, the part on which a station may hang."""
        return [patch.surface.footprint for patch in patches]

    def allows_gateways(self, mounts: Sequence[Mount]) -> Mask:
        """In a mesh, which of these may have a cable."""
        return np.ones(len(mounts), dtype=bool)

    def why_not_in(self, host: SiteRoom) -> str:
        """Of a room whose whole ceiling it forbids."""
        return f"ruled out by {self.name}"

    def check(self, outcome: Outcome) -> RuleResult | None:
        """None from a rule that only steers the search."""
        return None

    def warnings(self, outcome: Outcome) -> Iterator[str]:
        """What an installer should know, although the rule is not broken."""
        yield from ()

    def result_for_areas(self, outcome: Outcome, aim: str, is_broken: Mask, relaxing: str) -> RuleResult:
        """`relaxing` is the cure where more stations are none."""
        if not is_broken.any():
            return RuleResult(self.name, aim)
        cure = outcome.general_cure
        if (is_broken & outcome.out_of_reach).any():
            cure = (
                f"More stations would not cure it all. {relaxing}, relax the mounting limits, or exclude those rooms."
            )
        fault = Message(f"It fails in {self.brief.rooms_text(is_broken)}.", cure)
        return RuleResult(self.name, aim, fault, self.brief.area_ids(is_broken))

    def result_for_links(self, outcome: Outcome, aim: str, relaxing: str) -> RuleResult:
        """It fails where an area has had to take a link that the rule forbids."""
        is_broken = self.forbids_links(np.arange(len(self.brief.areas)), outcome.mounts, outcome.station_of_area)
        return self.result_for_areas(outcome, aim, is_broken, relaxing)

    def result_for_stations(self, outcome: Outcome, aim: str, astray: Mapping[str, str], cure: str) -> RuleResult:
        """`astray` says what is wrong with each station. The rule also fails where it leaves a room unserved."""
        hindered = (outcome.in_reach < outcome.need) & outcome.hindered_by.get(self.name, False)
        faults = []
        if astray:
            faults.append(f"{listed([f'{name} {fault}' for name, fault in astray.items()])}.")
        if hindered.any():
            faults.append(f"It leaves too few stations in reach of {self.brief.rooms_text(hindered)}.")
        fault = Message(" ".join(faults), cure) if faults else None
        return RuleResult(self.name, aim, fault, self.brief.area_ids(hindered), tuple(astray))

    def result_for_load(self, outcome: Outcome, most: int, sensors: Ints) -> RuleResult:
        brief, aim = self.brief, f"No station has more than {counted(most, 'sensor')}"
        load = np.bincount(outcome.station_of_area, sensors)
        if not (full := np.flatnonzero(load > most).tolist()):
            return RuleResult(self.name, aim)
        theirs = np.isin(outcome.station_of_area, full)
        loads = listed([f"{outcome.names[station]} ({load[station]:.0f})" for station in full])
        cause, cure = f"It fails at {loads}, for {brief.rooms_text(theirs)}.", outcome.general_cure
        if (is_crowded := brief.sensors > most).any():
            cause += f" One area alone has too many in {brief.rooms_text(is_crowded)}."
            cure = f"Lower {{area_size_m}}, or raise {{{self.name}}}."
        names = tuple(outcome.names[station] for station in full)
        return RuleResult(self.name, aim, Message(cause, cure), brief.area_ids(theirs), names)
