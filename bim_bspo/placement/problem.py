"""What is to be solved, as frozen data. Nothing in it depends on what has been traced or tried."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..errors import InputError
from ..model.building import Device, Memory
from ..model.geometry import region
from ..rules import rules_in_force
from ..rules.brief import Brief
from ..rules.rule import Needs, Rule
from ..settings import Settings
from ..site.areas import Area
from ..site.build import require_plannable
from ..site.mounting import MountMap, Patch, patches_of
from ..site.site import Site, SiteRoom
from ..support.naming import listed
from .pins import devices_in_use


@dataclass(frozen=True, eq=False)
class Problem:
    brief: Brief
    rules: tuple[Rule, ...]
    needs: Needs
    ceiling: MountMap
    """Where the rules let a station hang, on walls too."""
    reserve: MountMap
    """The rooms that are opened only where nothing else serves."""
    held_back: Mapping[str, MountMap]
    """By rule, the ceiling that it forbids outright."""
    kept_free: Mapping[SiteRoom, str]
    """The rooms in which a station would fit but for a rule, each with the reason."""

    @classmethod
    def of(cls, site: Site, settings: Settings, like: Brief | None = None) -> Self:
        require_plannable(site)
        brief = Brief.of(_holding(site, site.building.devices, site.building.memory), settings, like)
        rules, needs = rules_in_force(brief), Needs(np.ones(len(brief.areas), dtype=np.int64), np.inf)
        patches = [patch for host in site.rooms for patch in patches_of(host)]
        reserve, held_back = [], {}
        kept_free: dict[SiteRoom, str] = {}
        for rule in sorted(rules, key=lambda rule: rule.is_last_resort):
            needs = rule.needs(needs)
            patches, forbidden = _divided(patches, rule)
            emptied = {patch.host for patch in forbidden} - {patch.host for patch in patches}
            kept_free |= {host: rule.why_not_in(host) for host in emptied}
            if rule.is_last_resort:
                reserve += forbidden
            elif forbidden:
                held_back[rule.name] = MountMap(forbidden, settings)
        return cls(brief, rules, needs, MountMap(patches, settings), MountMap(reserve, settings), held_back, kept_free)

    @property
    def site(self) -> Site:
        return self.brief.site

    @property
    def settings(self) -> Settings:
        return self.brief.settings

    @property
    def areas(self) -> tuple[Area, ...]:
        return self.brief.areas

    @property
    def is_constrained(self) -> bool:
        """Whether the optimiser must mind more than each area's best link."""
        return self.needs.has_backups or self.needs.capacity < np.inf

    def with_devices(self, devices: Sequence[Device], memory: Memory) -> Self:
        """The same problem, in a model that holds these stations. They are in the site's frame."""
        site = _holding(self.site, devices, memory)
        return replace(self, brief=replace(self.brief, site=site))

    def require_ceiling(self) -> None:
        if not self.ceiling.patches:
            reasons = sorted({host.no_mount_reason or "" for host in self.site.rooms})
            if self.settings.mounting == "wall":
                raise InputError(
                    f"No room has a solid wall on which a station may sit ({listed(reasons)}).",
                    cure="Set {mounting} to either, lower {wall_mount_height_m} or {wall_clearance_m}, "
                    "or add the walls' model with {linked}.",
                )
            raise InputError(
                f"No room has a ceiling on which a station may hang ({listed(reasons)}).",
                cure="Raise {max_mounting_height_m}, lower {wall_clearance_m}, or shorten {no_mount_rooms}.",
            )


def _holding(site: Site, devices: Sequence[Device], memory: Memory) -> Site:
    return replace(site, building=replace(site.building, devices=devices_in_use(devices), memory=memory))


def _divided(patches: list[Patch], rule: Rule) -> tuple[list[Patch], list[Patch]]:
    """What the rule allows, and what it forbids. One that would leave nothing is set aside, and is then broken."""
    allowed, forbidden = [], []
    for patch, part in zip(patches, rule.allowed_ceiling(patches), strict=True):
        if part.is_empty:
            forbidden.append(patch)
            continue
        allowed.append(patch.over(part))
        if part is not patch.surface.footprint:
            forbidden.append(patch.over(region(patch.surface.footprint - part)))
    return (allowed, forbidden) if allowed else (patches, [])
