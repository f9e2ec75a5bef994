"""What a plan must meet. Each rule has a module in `bim_bspo.rules`."""

from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..support.validation import checked, list_of, number, patterns, record, whole
from .zones import Zone


def _share(name: str, value: Any) -> float:
    if isinstance(value, int | float) and 1 < value <= 100:
        raise InputError(f"{name} is a share, and not a percentage. Write {min(value / 100, 0.9999):g} for {value:g}%.")
    share: float = number(0.01, 0.9999)(name, value)
    return share


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class RuleSettings:
    reliability: float | None = checked(
        _share, None, "Stations are added until this share should [connect](design.md#how-sure), such as 0.995."
    )
    redundancy: int = checked(whole(1, 10), 1, "How many stations must reach every area. All but one may then fail.")
    max_floors_crossed: int | None = checked(whole(0), None, "The most floors between a sensor and its station.")
    max_range_m: float | None = checked(number(1, 1e6), None, "The longest link, straight from an area's far corner.")
    min_signal_dbm: float | None = checked(number(-170, 0), None, "The weakest signal that a station may receive.")
    max_sensors_per_station: int | None = checked(whole(1), None, "The most sensors that one station serves.")
    sensors_per_room: int = checked(
        whole(1, 100_000), 1, "How many sensors a room counts for, if the model gives it none."
    )
    sensors_per_m2: float = checked(number(0, 100), 0.0, "Sensors by floor area, where that gives a room more.")
    mount_rooms: tuple[str, ...] = checked(patterns, (), "If given, the only rooms that may hold a station.")
    comms_rooms: tuple[str, ...] = checked(patterns, (), "Where the cables end. Default: rooms named like one.")
    max_cable_m: float = checked(
        number(1, 1e6), 90.0, "The longest cable, with drops and slack. It binds once you name comms rooms."
    )
    zones: tuple[Zone, ...] = checked(
        list_of(record(Zone)), (), "Rooms or storeys with [rules of their own](design.md#zones), as `[[zones]]` tables."
    )
