"""Where the stations hang, and what a search has found out about them."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..model.building import Device
from ..site.site import Mount
from .identity import unpinned
from .pins import mount_of, pinned_devices
from .problem import Problem

AS_FOUND = "evaluate"


class Proof(NamedTuple):
    """What a search knows of the plans that it did not choose. Each is a field of `Plan`, and explained there."""

    ecpc_power_w: float | None = None
    ecpc_current_ua: float | None = None
    ecpc_ratio_bound: float | None = None
    lower_bound_w: float | None = None
    lower_bound_ua: float | None = None
    fewest_stations: int | None = None
    fewest_stations_bound: int | None = None
    mount_points: int | None = None
    fewest_gateways: int | None = None
    fewest_gateways_bound: int | None = None


class Findings(NamedTuple):
    """All that a search yields besides the stations. It is plain data, so the editor can keep it in its history."""

    method: str = AS_FOUND
    proof: Proof = Proof()
    pins: int = 0
    """How many stations it was not free to move."""
    warnings: tuple[str, ...] = ()
    unreachable: tuple[int, ...] = ()
    """The areas that no permitted point can serve."""
    out_of_reach: tuple[int, ...] = ()
    """Those to which the permitted points cannot give as many stations as they need."""
    hindered_by: tuple[tuple[str, tuple[int, ...]], ...] = ()
    """By rule, those of them that the ceiling which it forbids would have reached."""
    is_promise_out_of_reach: bool = False
    """Whether no plan reaches the `reliability`."""
    opened_rooms: tuple[tuple[str, str], ...] = ()
    """The ids of the rooms of last resort that had to be used, and what each serves."""


class Role(NamedTuple):
    """Of a station in a mesh."""

    name: str | None
    """None leaves it to be chosen."""
    network: int
    """0 leaves it to be chosen."""


class Placement(NamedTuple):
    mounts: list[Mount]
    fixed: list[Device]
    """The stations that have not moved. Their mounts come first."""
    pins: int
    """How many of those are pinned. They come first in turn."""
    findings: Findings = Findings()
    roles: Sequence[Role] = ()
    """Of each mount. A star needs none."""


def role_of(device: Device) -> Role:
    """An access point of the model's own has its cable already."""
    return Role(device.role or (None if device.is_ours else "gateway"), device.network or 0)


def as_found(problem: Problem) -> Placement:
    """The stations that the model has, and the pins of the settings."""
    pins = pinned_devices(problem.site, problem.settings)
    devices = pins + unpinned(problem.site, pins)
    if not devices:
        raise InputError(
            "The model holds no stations to evaluate.", cure="Plan it first, or name its own with {access_points}."
        )
    mounts = [mount_of(device, problem.site) for device in devices]
    return Placement(mounts, devices, len(pins), roles=list(map(role_of, devices)))
