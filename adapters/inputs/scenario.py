"""Scenario files: the paper's abstract model as JSON."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bim_bspo.ecpc.path_loss import FloorModel
from bim_bspo.errors import InputError
from bim_bspo.scenario.problem import Scenario
from bim_bspo.settings import Settings
from bim_bspo.support.validation import (
    check_fields,
    checked,
    from_mapping,
    list_of,
    number,
    record,
    text,
    whole,
    without_format_version,
)

from ..files.reading import naming, read_json


class _Checked:
    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class _Building(_Checked):
    length_m: float = checked(number(0.1, 1e5))
    width_m: float = checked(number(0.1, 1e5))
    floors: int = checked(whole(1, 500))
    floor_height_m: float = checked(number(0.1, 100))


@dataclass(frozen=True)
class _Radio(_Checked):
    path_loss_exponent: float = checked(number(1, 8))
    reference_loss_db: float = checked(number(0, 200))
    first_floor_loss_db: float = checked(number(0, 100))
    extra_floor_loss_db: float = checked(number(0, 100))
    min_received_dbm: float = checked(number(-200, 100))
    max_transmit_dbm: float = checked(number(-200, 200))


@dataclass(frozen=True)
class _Area(_Checked):
    x: float = checked(number())
    y: float = checked(number())
    floor: int = checked(whole(1))
    length_m: float = checked(number(0, 1e5))
    width_m: float = checked(number(0, 1e5))
    sensor_height_m: float = checked(number(0, 100))
    name: str | None = checked(text, None)


@dataclass(frozen=True)
class _File(_Checked):
    building: _Building = checked(record(_Building))
    radio: _Radio = checked(record(_Radio))
    stations: int = checked(whole(1, 100_000))
    areas: tuple[_Area, ...] = checked(list_of(record(_Area), at_least=1))


def read_scenario(path: Path, settings: Settings) -> Scenario:
    content = read_json(path, settings.max_file_mb, "max_file_mb")
    with naming(path):
        return parse_scenario(content, settings)


def parse_scenario(content: Any, settings: Settings) -> Scenario:
    """From the scenario object, or from a benchmark record that holds one under "scenario"."""
    if isinstance(content, dict):
        content = content.get("scenario", content)
    file = from_mapping(_File, "", without_format_version(content) if isinstance(content, dict) else content)
    building, radio, areas = file.building, file.radio, file.areas
    if len(areas) > settings.max_areas:
        raise InputError(f"{len(areas)} areas are over the limit of {settings.max_areas}.", cure="Raise {max_areas}.")
    for place, area in enumerate(areas, 1):
        _check_inside(f"areas[{place}]", area, building)
    return Scenario(
        length_m=building.length_m,
        width_m=building.width_m,
        floors=building.floors,
        floor_height_m=building.floor_height_m,
        model=FloorModel(
            radio.path_loss_exponent, radio.reference_loss_db, radio.first_floor_loss_db, radio.extra_floor_loss_db
        ),
        min_received_dbm=radio.min_received_dbm,
        max_transmit_dbm=radio.max_transmit_dbm,
        stations=settings.stations or file.stations,
        centre=np.array([(area.x, area.y) for area in areas]),
        size=np.array([(area.length_m, area.width_m) for area in areas]),
        floor=np.array([area.floor - 1 for area in areas], dtype=np.int64),
        sensor_height_m=np.array([area.sensor_height_m for area in areas]),
        names=tuple(area.name or f"Area {place}" for place, area in enumerate(areas, 1)),
    )


def _check_inside(name: str, area: _Area, building: _Building) -> None:
    if area.floor > building.floors:
        raise InputError(f"{name} is on floor {area.floor}, but building.floors is {building.floors}. Correct one.")
    if not (0 <= area.x <= building.length_m and 0 <= area.y <= building.width_m):
        raise InputError(
            f"{name} has its centre ({area.x:g}, {area.y:g}) outside the building, which runs from (0, 0) to "
            f"({building.length_m:g}, {building.width_m:g}). Move it, or enlarge the building."
        )
    if area.sensor_height_m > building.floor_height_m:
        raise InputError(f"{name} has its sensor_height_m above the ceiling. Lower it, or raise floor_height_m.")
    if area.sensor_height_m == building.floor_height_m and not area.length_m + area.width_m:
        raise InputError(f"{name} is a point on the ceiling, at no distance from its station. Give it a size.")
