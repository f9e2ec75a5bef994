"""A finished plan, as plain frozen data. Every writer works from this alone.

docs/api.md lists the fields that are public. The geometry in the others is in the site's local frame; a station's
own x, y and z are in the world's.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..ecpc.path_loss import FloorModel
from ..model.building import Point, Room, SkippedSpace, Storey
from ..model.checks import Check
from ..optimise.effort import relative_gap
from ..placement.floor_grid import Pocket
from ..radio.explanation import Path
from ..radio.link_budget import LinkBudget
from ..rules.outcome import RuleResult
from ..settings import Settings
from ..site.areas import Area
from ..site.cabling import Cable
from ..site.site import Mount, Site, SiteRoom
from ..support.naming import matches
from ..version import FORMAT_VERSION, ROUTERS_FORMAT_VERSION
from .mesh import Mesh
from .readings import ReadingResult
from .reliance import Reliance

LEAVING_FLOOR_OUT = ("spaces-unread", "floors-unserved", "rooms-off-walls")


@dataclass(frozen=True, eq=False)
class Station:
    id: str
    global_id: str
    x: float
    y: float
    z: float
    storey: str
    space: str | None
    """The host room's GlobalId."""
    room: str | None
    mounting_height_m: float
    ceiling: str | None
    """What it hangs from."""
    channel: int
    pinned: bool
    change: str
    stays_pinned: bool = field(repr=False)
    """It is marked to stay in the next plan too."""
    followed_ceiling: bool = field(repr=False)
    """It is pinned, and has moved only because its ceiling has."""
    sensors: int
    cable: Cable | None = field(repr=False)
    mount: Mount = field(repr=False)
    container: Storey = field(repr=False)
    is_ours: bool = field(repr=False)
    role: str = "gateway"
    """A gateway has a data cable, and a router only mains power."""
    parent: str | None = None
    """The next station on a router's way to a gateway."""
    hops: int | None = 0
    """To a gateway. None for a router that is cut off."""
    network: int | None = None
    """In a mesh, counted from 1."""

    @property
    def position(self) -> Point:
        return self.x, self.y, self.z

    @property
    def cable_m(self) -> float | None:
        """With drops and slack. None for a router, and where the model has no comms room."""
        return self.cable.length_m if self.cable else None


@dataclass(frozen=True, eq=False)
class AreaLink:
    """A sensing area and its link, measured at the area's worst point."""

    id: str
    name: str
    space: str | None
    station: str
    path_loss_db: float
    required_power_w: float
    covered: bool
    max_path_loss_db: float
    """Its budget."""
    transmit_dbm: float
    rate: str | None
    margin_db: float
    """Above the station's sensitivity, at `transmit_dbm`. It includes the fade margin."""
    link_probability: float
    """That the link holds on site at `transmit_dbm`, given the radio model's scatter."""
    connect_probability: float
    """That a sensor here connects at full power, to any station that may serve it."""
    measured: bool
    """Whether a reading from site stands in for the prediction."""
    second_station: str | None
    second_margin_db: float | None
    sensors: int
    stations_in_reach: int
    """Within the budget and the limits on links, its own included."""
    current_ua: float
    battery_years: float
    path: Path = field(repr=False)
    area: Area = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The stations, the link of each sensing area, and what is proven about them."""

    settings: Settings
    method: str
    stations: tuple[Station, ...]
    areas: tuple[AreaLink, ...]
    skipped_spaces: tuple[SkippedSpace, ...]
    channel_conflicts: tuple[tuple[str, str], ...]
    removed_stations: tuple[str, ...]
    warnings: tuple[str, ...]
    checks: tuple[Check, ...]
    """What is wrong with the model, the gravest first. `warnings` holds their messages too."""
    covered_floor_share: float | None
    """Of the served rooms' floor, within the link budget. None where only sensors are served."""
    pockets: tuple[Pocket, ...]
    """The parts of the floor that no station reaches, unless they are too small to matter."""
    rules: tuple[RuleResult, ...]
    """Those in force."""
    last_station_number: int
    site: Site
    kept_free: Mapping[SiteRoom, str]
    """The rooms in which a station would fit but for a rule, each with the reason."""
    propagation: str
    """The name of the radio model."""
    law: FloorModel
    """Its constants for distance and floors."""
    budget: LinkBudget
    """That of the areas which are in no zone."""
    turned_down_share: float
    """What `connected_share` falls to if each sensor is turned down to its `transmit_dbm`."""
    mesh: Mesh | None = None
    """None for a star, in which every station is a gateway."""
    readings: tuple[ReadingResult, ...] = ()
    rests_on: tuple[Reliance, ...] = ()
    """The few types of wall, door, window and slab that decide it most, with those in doubt first."""
    searched_pins: int = 0
    """How many stations the search had to leave where they were."""
    ecpc_power_w: float | None = None
    """What plain ECPC needs with as many stations."""
    ecpc_current_ua: float | None = None
    ecpc_ratio_bound: float | None = None
    """The paper's Theorem 4: the most by which ECPC can exceed the optimum."""
    lower_bound_w: float | None = None
    """No plan with as many stations on the mount points considered needs less."""
    lower_bound_ua: float | None = None
    """On `total_current_ua`. The battery objective gives this bound in place of `lower_bound_w`."""
    fewest_stations: int | None = None
    """The smallest cover found over the mount points considered."""
    fewest_stations_bound: int | None = None
    """No cover over those points is smaller."""
    mount_points: int | None = None
    """How many points the lower bound is over."""
    fewest_gateways: int | None = None
    """The fewest with which a mesh was found. `fewest_stations` and its bound are for the gateways that it has."""
    fewest_gateways_bound: int | None = None
    out_of_reach: tuple[str, ...] = ()
    """The areas to which no plan could give as many stations as they need. `fewest_stations` leaves that aside."""

    @property
    def gateways(self) -> tuple[Station, ...]:
        return tuple(station for station in self.stations if station.role == "gateway")

    @property
    def routers(self) -> tuple[Station, ...]:
        return tuple(station for station in self.stations if station.role == "router")

    @property
    def full_power_battery_years(self) -> float:
        """Of a sensor that is not turned down, at the slowest rate."""
        return self.budget.battery_years(self.budget.modes[-1].current_ua)

    def is_installed(self, station: Station) -> bool:
        """Whether it is one of ours that was up when the readings were taken."""
        return station.is_ours and station.pinned and matches(self.settings.installed_patterns, station.id)

    @property
    def format_version(self) -> int:
        """Of the files that hold it. An earlier release would take a router for a station with a cable."""
        return ROUTERS_FORMAT_VERSION if self.routers else FORMAT_VERSION

    @property
    def total_power_w(self) -> float:
        return sum(area.required_power_w for area in self.areas)

    @property
    def total_current_ua(self) -> float:
        return sum(area.current_ua for area in self.areas)

    @property
    def shortest_battery_years(self) -> float:
        return min(area.battery_years for area in self.areas)

    @property
    def sensors(self) -> int:
        return sum(area.sensors for area in self.areas)

    @property
    def expected_unconnected(self) -> float:
        """How many sensors will probably need help on site."""
        return sum(area.sensors * (1 - area.connect_probability) for area in self.areas)

    @property
    def connected_share(self) -> float:
        return 1 - self.expected_unconnected / max(1, self.sensors)

    @property
    def covered(self) -> bool:
        return all(area.covered for area in self.areas) and not self.pockets

    @property
    def serves_whole_building(self) -> bool:
        """False if some floor has no room that could be read, so that `covered` does not speak of it."""
        is_unexplained = any(row.unexplained for row in self.site.floor_account)
        return not is_unexplained and not any(check.code in LEAVING_FLOOR_OUT for check in self.checks)

    @property
    def meets_rules(self) -> bool:
        return all(rule.met for rule in self.rules)

    @property
    def is_sound(self) -> bool:
        return self.covered and self.meets_rules

    @property
    def gap(self) -> float | None:
        """The most by which the objective can exceed its optimum, as a share: 0.01 is 1%."""
        if self.lower_bound_ua is not None:
            return relative_gap(self.total_current_ua, self.lower_bound_ua)
        return None if self.lower_bound_w is None else relative_gap(self.total_power_w, self.lower_bound_w)

    @property
    def bound_scope(self) -> str | None:
        return None if self.gap is None else "candidates"

    def __repr__(self) -> str:
        return f"<Plan: {len(self.stations)} stations, {len(self.areas)} areas, {self.total_power_w:.3g} W>"


class RoomService(NamedTuple):
    host: SiteRoom
    links: tuple[AreaLink, ...]
    """Of the room's areas and of the sensors in it, the worst first."""

    @property
    def stations(self) -> list[str]:
        return list(dict.fromkeys(link.station for link in self.links))

    @property
    def connect_probability(self) -> float:
        """At its weakest place, which need not be the one with the most loss."""
        return min(link.connect_probability for link in self.links)


def by_room(plan: Plan) -> list[RoomService]:
    links: dict[SiteRoom | None, list[AreaLink]] = defaultdict(list)
    for link in sorted(plan.areas, key=lambda link: -link.path_loss_db):
        links[link.area.host].append(link)
    return [RoomService(host, tuple(links[host])) for host in plan.site.rooms if host in links]


def rooms_by_station(plan: Plan) -> dict[str, list[Room]]:
    rooms: dict[str, list[Room]] = {station.id: [] for station in plan.stations}
    for service in by_room(plan):
        for station in service.stations:
            rooms[station].append(service.host.room)
    return rooms
