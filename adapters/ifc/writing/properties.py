"""The property sets on stations, their type and system, and rooms. docs/outputs.md lists them."""

import json
from collections.abc import Sequence

from bim_bspo.model.building import Room
from bim_bspo.remembered import to_remember
from bim_bspo.results.plan import Plan, RoomService, Station
from bim_bspo.settings import Settings
from bim_bspo.support.naming import station_name
from bim_bspo.version import FORMAT_VERSION, VERSION

from ..reading.devices import PLANNED
from .block import Typed

Properties = dict[str, Typed | None]

TYPE_NAME = "Wireless base station"
LONGEST_LABEL = 255
_SIZES = ("NominalWidth", "NominalLength", "NominalHeight")


def station_properties(
    plan: Plan, station: Station, served: Sequence[Room], in_storey_m: Sequence[float], metres_per_unit: float
) -> Properties:
    return {
        "FormatVersion": Typed("IfcInteger", FORMAT_VERSION),
        "StationId": _text(station.id),
        "Pinned": Typed("IfcBoolean", station.stays_pinned),
        "MountingHeight": Typed("IfcLengthMeasure", round(station.mounting_height_m, 4) / metres_per_unit),
        "MountedOn": _text(station.ceiling),
        "HostRoom": _text(station.room),
        "RoomsServed": _text(", ".join(room.number or room.label for room in served)),
        "Radio": _text(plan.settings.profile.name),
        "Channel": Typed("IfcInteger", station.channel),
        "Sensors": Typed("IfcInteger", station.sensors),
        "CableLength_m": _real(station.cable_m, 1),
        "CommsRoom": _text(station.cable.comms_room.label if station.cable else None),
        "PlannedGlobalId": _text(station.global_id),
        **{name: _real(value, 4) for name, value in zip(PLANNED, in_storey_m, strict=True)},
    }


def plan_properties(plan: Plan) -> Properties:
    return {
        "FormatVersion": Typed("IfcInteger", FORMAT_VERSION),
        "Release": _text(VERSION),
        "Settings": _text(json.dumps(to_remember(plan.settings))),
        "LastStation": _text(station_name(plan.last_station_number)),
    }


def product_property_sets(settings: Settings, schema: str, metres_per_unit: float) -> dict[str, Properties]:
    """Of the stations' type, by name. No standard set has a price, and only IFC 4.3 has one for the size."""
    size: Properties = {
        name: Typed("IfcPositiveLengthMeasure", size_m / metres_per_unit)
        for name, size_m in zip(_SIZES, settings.product_size_m or (), strict=False)
    }
    maker = {"Manufacturer": _label(settings.product_manufacturer), "ModelLabel": _label(settings.product_model)}
    price = {"Price": _real(settings.unit_prices().get("station"), 4), "Currency": _label(settings.currency)}
    sets = {"Pset_ManufacturerTypeInformation": maker, "BimBspo_Product": size | price}
    if schema not in ("IFC2X3", "IFC4X3"):  # the first has no such set, and the second deprecates the property
        reference = Typed("IfcIdentifier", (settings.product_model or TYPE_NAME)[:LONGEST_LABEL])
        sets["Pset_CommunicationsApplianceTypeCommon"] = {"Reference": reference}
    if schema == "IFC4X3":
        sets["Pset_ElementSize"] = size
    return {name: properties for name, properties in sets.items() if any(properties.values())}


def room_properties(plan: Plan, service: RoomService) -> Properties:
    """Of the room's worst link. Units are in the names, because few projects declare these units."""
    worst = service.links[0]
    return {
        "FormatVersion": Typed("IfcInteger", FORMAT_VERSION),
        "Station": _text(", ".join(service.stations)),
        "Covered": Typed("IfcBoolean", worst.covered),
        "PathLoss_dB": _real(worst.path_loss_db, 1),
        "RequiredPower_W": Typed("IfcReal", float(f"{worst.required_power_w:.4g}")),
        "TransmitLevel_dBm": _real(worst.transmit_dbm, 1),
        "DataRate": _text(worst.rate),
        "LinkMargin_dB": _real(worst.margin_db, 1),
        "ConnectProbability": _real(min(link.connect_probability for link in service.links), 5),
        "SecondStation": _text(worst.second_station),
        "SecondStationMargin_dB": _real(worst.second_margin_db, 1),
        "WallsCrossed": Typed("IfcInteger", worst.path.walls_crossed),
        "FloorsCrossed": Typed("IfcInteger", worst.path.floors_crossed),
        "BatteryLife_years": None if plan.budget.harvests_energy else _real(worst.battery_years, 1),
    }


def _text(text: str | None) -> Typed | None:
    return Typed("IfcText", text) if text else None


def _label(text: str | None) -> Typed | None:
    return Typed("IfcLabel", text[:LONGEST_LABEL]) if text else None


def _real(value: float | None, digits: int) -> Typed | None:
    return None if value is None else Typed("IfcReal", round(float(value), digits))
