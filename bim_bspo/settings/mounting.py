"""Where a station may hang, and the stations that stay where they are."""

from dataclasses import dataclass

from ..errors import InputError
from ..support.validation import (
    Unset,
    check_fields,
    checked,
    flag,
    ifc_global_id,
    list_of,
    number,
    one_of,
    patterns,
    record,
    text,
    whole,
)

ROLES = ("gateway", "router")
MOUNTINGS = ("ceiling", "wall", "either")


@dataclass(frozen=True, kw_only=True)
class Pin:
    """A station that must stay, in world metres. Without `z`, it hangs on the storey's ceiling or wall there."""

    x: float = checked(number())
    y: float = checked(number())
    z: float | None = checked(number(), None)
    storey: str | None = checked(text, None)
    id: str | None = checked(text, None)
    global_id: str | None = checked(ifc_global_id, None)
    channel: int | None = checked(whole(0), None)
    stays_pinned: bool = checked(flag, True)
    """Whether the IFC marks it as pinned, so that it also stays in the next plan."""
    role: str | None = checked(one_of(ROLES), None)
    """In a mesh. Without it, the plan decides."""
    network: int | None = checked(whole(1), None)
    """Of a mesh, counted from 1."""

    def __post_init__(self) -> None:
        check_fields(self)
        if (self.z is None) == (self.storey is None):
            raise InputError("a pin needs one height. Give it either z, or the name of its storey.")


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class MountingSettings:
    mounting: str = checked(
        one_of(MOUNTINGS), "ceiling", "Stations go on the `ceiling`, on a solid `wall`, or on `either`."
    )
    wall_mount_height_m: float = checked(
        number(0.3, 200), Unset(2.2), "A wall station's height. If it is not set, it is less under a low ceiling."
    )
    wall_clearance_m: float = checked(
        number(0, 20), 0.5, "Stations keep this far from walls and columns, or on a wall from its corners."
    )
    fixture_clearance_m: float = checked(
        number(0, 20),
        0.3,
        "Stations keep this far from lights, sprinklers, beams and ducts, and on a wall from openings.",
    )
    max_mounting_height_m: float = checked(number(1.9, 200), 8.0, "No station hangs higher above its room's floor.")
    station_separation_m: float = checked(number(0.3, 50), 1.0, "Two stations on one floor stay this far apart.")
    mount_spacing_m: float = checked(
        number(0.25, 100), 2.5, "The search starts from a grid of mount points this far apart."
    )
    no_mount_rooms: tuple[str, ...] = checked(patterns, (), "Rooms that are served but hold no station.")
    pins: tuple[Pin, ...] = checked(list_of(record(Pin)), (), "Stations that stay, as `[[pins]]` tables.")
    pinned_ids: tuple[str, ...] = checked(patterns, (), "Stations of the earlier plan that stay, by id.")
    unpinned_ids: tuple[str, ...] = checked(patterns, (), "Stations to release, although they were moved or marked.")
    access_points: tuple[str, ...] = checked(patterns, (), "The model's own devices that count as stations.")
