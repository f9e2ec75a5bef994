"""The property sets on stations, their type and system, and rooms. docs/outputs.md lists them."""

import json
from collections.abc import Sequence

from bim_bspo.model.building import Room
from bim_bspo.remembered import to_remember
from bim_bspo.results.plan import Plan, RoomService, Station
from bim_bspo.settings import Settings
from bim_bspo.support.naming import station_name
from bim_bspo.version import VERSION

from ..reading.devices import PLANNED
from .block import Typed
from .product import KINDS

Properties = dict[str, Typed | None]

LONGEST_LABEL = 255
_SIZES = ("NominalWidth", "NominalLength", "NominalHeight")
_PRICED_AS = {"gateway": "station", "router": "router"}


def station_properties(
    plan: Plan, station: Station, served: Sequence[Room], in_storey_m: Sequence[float], metres_per_unit: float
) -> Properties:
    return {
        "FormatVersion": Typed("IfcInteger", plan.format_version),
        "StationId": _text(station.id),
        "Pinned": Typed("IfcBoolean", station.stays_pinned),
        "MountingHeight": Typed("IfcLengthMeasure", round(station.mounting_height_m, 4) / metres_per_unit),
        "MountedOn": _text(station.ceiling),
        # Not in MountedOn, for which earlier releases would lift a pinned station to the ceiling.
        "Mount": _label("wall" if station.mount.kind == "wall" else None),
        "HostRoom": _text(station.room),
        "RoomsServed": _text(", ".join(room.number or room.label for room in served)),
        "Radio": _text(plan.settings.profile.name),
        "Channel": Typed("IfcInteger", station.channel),
        **(_place_in_the_mesh(station) if plan.mesh or plan.routers else {}),
        "Sensors": Typed("IfcInteger", station.sensors),
        "CableLength_m": _real(station.cable_m, 1),
        "CommsRoom": _text(station.cable.comms_room.label if station.cable else None),
        "PlannedGlobalId": _text(station.global_id),
        **{name: _real(value, 4) for name, value in zip(PLANNED, in_storey_m, strict=True)},
    }


def _place_in_the_mesh(station: Station) -> Properties:
    return {
        "Role": _label(station.role),
        "Parent": _text(station.parent),
        "Hops": _integer(station.hops),
        "Network": _integer(station.network),
    }


def plan_properties(plan: Plan) -> Properties:
    return {
        "FormatVersion": Typed("IfcInteger", plan.format_version),
        "Release": _text(VERSION),
        "Settings": _text(json.dumps(to_remember(plan.settings))),
        "LastStation": _text(station_name(plan.last_station_number)),
    }


def product_of(role: str, settings: Settings) -> Settings:
    """The settings name the product that has a cable. A router is another."""
    return Settings() if role == "router" else settings


def product_property_sets(role: str, settings: Settings, schema: str, metres_per_unit: float) -> dict[str, Properties]:
    """Of one role's type, by name. No standard set has a price, and only IFC 4.3 has one for the size."""
    product, unit_price = product_of(role, settings), settings.unit_prices().get(_PRICED_AS[role])
    size: Properties = {
        name: Typed("IfcPositiveLengthMeasure", size_m / metres_per_unit)
        for name, size_m in zip(_SIZES, product.product_size_m or (), strict=False)
    }
    maker = {"Manufacturer": _label(product.product_manufacturer), "ModelLabel": _label(product.product_model)}
    price = {"Price": _real(unit_price, 4), "Currency": _label(settings.currency)}
    sets = {"Pset_ManufacturerTypeInformation": maker, "BimBspo_Product": size | price}
    if schema not in ("IFC2X3", "IFC4X3"):  # the first has no such set, and the second deprecates the property
        reference = Typed("IfcIdentifier", (product.product_model or KINDS[role].name)[:LONGEST_LABEL])
        sets["Pset_CommunicationsApplianceTypeCommon"] = {"Reference": reference}
    if schema == "IFC4X3":
        sets["Pset_ElementSize"] = size
    return {name: properties for name, properties in sets.items() if any(properties.values())}


def room_properties(plan: Plan, service: RoomService) -> Properties:
    """Of the room's worst link. Units are in the names, because few projects declare these units."""
    worst = service.links[0]
    return {
        "FormatVersion": Typed("IfcInteger", plan.format_version),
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


def _integer(value: int | None) -> Typed | None:
    return None if value is None else Typed("IfcInteger", int(value))


def _real(value: float | None, digits: int) -> Typed | None:
    return None if value is None else Typed("IfcReal", round(float(value), digits))
