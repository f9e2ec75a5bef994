"""A plan as IFC entities. No existing entity is edited: every relation is a new one."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.model.building import Room
from bim_bspo.model.ids import stable_global_id
from bim_bspo.results.plan import Plan, Station, by_room, rooms_by_station
from bim_bspo.settings import Settings
from bim_bspo.support.arrays import Floats

from ..entity import Entity, by_unique_id, optional
from ..geometry.meshes import Mesher
from ..model import Model
from ..reading.devices import MARK, PLAN_SET, ROOM_SET, STATION_SET, storey_frame
from .block import Block, Enum, Ref
from .product import KINDS, add_body
from .properties import (
    Properties,
    plan_properties,
    product_of,
    product_property_sets,
    room_properties,
    station_properties,
)


def returning_global_ids(plan: Plan, model: Model) -> set[str]:
    """Of the objects that `PlanEntities` writes, to which a user may have attached things."""
    types = {KINDS[station.role].key for station in plan.stations if station.is_ours}
    shared = {stable_global_id(model.project.GlobalId, key) for key in (*types, "system")}
    return shared | {station.global_id for station in plan.stations}


class PlanEntities:
    """Fills a block. `gone` numbers the entities that leave the model; `reused` those that are rewritten."""

    def __init__(self, model: Model, block: Block, gone: Collection[int], reused: Mapping[str, int]) -> None:
        self._model = model
        self._block = block
        self._gone = gone
        self._reused = reused
        self._is_2x3 = model.file.schema == "IFC2X3"
        self._mesher = Mesher(model)
        # Dated as the project is, so that the same input gives the same bytes.
        created = optional(model.project.OwnerHistory, "CreationDate") or 0
        # An application may stand in a model only once, and ours stays if the user's entities refer to it.
        staying = (each for each in model.all_of("IfcApplication") if each.id() not in gone)
        application = next((Ref(each.id()) for each in staying if each.ApplicationIdentifier == MARK), None)
        self._history = block.add_owner_history(MARK, int(created), application)

    def add(self, plan: Plan, with_rooms: bool) -> None:
        storeys = by_unique_id(self._model.all_of("IfcBuildingStorey"))
        stations = [station for station in plan.stations if station.is_ours]
        devices = self._add_stations(plan, stations, storeys) if stations else []
        # Also with no station of ours, because it holds the plan's settings.
        system = self._add_system(devices, [storeys[station.container.id] for station in stations])
        self._add_properties(PLAN_SET, "system", system, plan_properties(plan))
        if with_rooms:
            self._add_rooms(plan)

    def _add_stations(self, plan: Plan, stations: Sequence[Station], storeys: dict[str, Entity]) -> list[Ref]:
        context = self._body_context()
        roles = sorted({station.role for station in stations})
        types = {role: self._device_type(role, context, plan.settings) for role in roles}
        as_is = self._block.add("IfcCartesianTransformationOperator3D", LocalOrigin=self._point(0.0, 0.0, 0.0))
        served = rooms_by_station(plan)
        refs: dict[str, Ref] = {}
        contents: dict[str, list[Ref]] = defaultdict(list)
        for station in stations:
            storey = _required(storeys, station.container.id, f"storey {station.storey}")
            item = self._block.add("IfcMappedItem", MappingSource=types[station.role][1], MappingTarget=as_is)
            shape = self._block.add_body_shape(context, "MappedRepresentation", [item])
            refs[station.id] = self._device(plan, station, storey, shape, served[station.id])
            contents[station.container.id].append(refs[station.id])
        for key, devices in contents.items():
            place = Ref(storeys[key].id())
            self._root(
                "IfcRelContainedInSpatialStructure", f"in {key}", RelatedElements=devices, RelatingStructure=place
            )
        for role, (device_type, _) in types.items():
            typed = [refs[station.id] for station in stations if station.role == role]
            self._root("IfcRelDefinesByType", f"{KINDS[role].key}d", RelatedObjects=typed, RelatingType=device_type)
        return list(refs.values())

    def _device(self, plan: Plan, station: Station, storey: Entity, shape: Ref, served: Sequence[Room]) -> Ref:
        unit_m = self._model.metres_per_unit
        frame = storey_frame(storey, self._mesher, self._model)
        in_storey_m = np.linalg.solve(frame[:3, :3], station.position - frame[:3, 3]).round(6)
        origin = self._point(*(in_storey_m / unit_m).tolist())
        axes = self._block.add("IfcAxis2Placement3D", Location=origin, **self._turn(station, frame))
        base = storey.ObjectPlacement and Ref(storey.ObjectPlacement.id())
        device = self._block.add(
            "IfcFlowTerminal" if self._is_2x3 else "IfcCommunicationsAppliance",
            self._reused.get(station.global_id),
            GlobalId=station.global_id,
            OwnerHistory=self._history,
            ObjectPlacement=self._block.add("IfcLocalPlacement", PlacementRelTo=base, RelativePlacement=axes),
            Representation=self._block.add("IfcProductDefinitionShape", Representations=[shape]),
            **self._labels(station),
        )
        properties = station_properties(plan, station, served, in_storey_m.tolist(), unit_m)
        self._add_properties(STATION_SET, station.global_id, device, properties)
        return device

    def _turn(self, station: Station, frame: Floats) -> dict[str, Ref]:
        """A body hangs down its z axis. On a wall that axis points into the wall, and its y axis up."""
        if (facing_rad := station.mount.facing_rad) is None:
            return {}
        x, y = math.cos(facing_rad), math.sin(facing_rad)
        in_storey = np.linalg.solve(frame[:3, :3], np.transpose([(-x, -y, 0.0), (y, -x, 0.0)])).T
        directions = (in_storey / np.linalg.norm(in_storey, axis=1, keepdims=True)).round(9).tolist()
        axis, along = (self._block.add("IfcDirection", DirectionRatios=each) for each in directions)
        return {"Axis": axis, "RefDirection": along}

    def _labels(self, station: Station) -> dict[str, str | None]:
        """A station keeps what the user wrote on it, unless it is a copy that has just got an id of its own."""
        earlier, description = self._by_global_id(station.global_id), KINDS[station.role].name
        if earlier is None or station.change == "added":
            return {"Name": station.id, "Description": description, "Tag": station.id}
        labels = {name: optional(earlier, name) for name in ("Name", "Description", "Tag", "ObjectType")}
        if any(labels["Description"] == kind.name for kind in KINDS.values()):  # its role may have changed
            labels["Description"] = description
        return labels

    def _add_rooms(self, plan: Plan) -> None:
        spaces = by_unique_id(self._model.all_of("IfcSpace"))
        for service in by_room(plan):
            room = service.host.room
            if room.is_derived:
                continue
            space = Ref(_required(spaces, room.id, f"room {room.label}").id())
            self._add_properties(ROOM_SET, room.id, space, room_properties(plan, service))

    def _add_system(self, devices: list[Ref], storeys: Sequence[Entity]) -> Ref:
        """A plain IfcSystem: Revit shows each member of an IfcDistributionSystem a second time."""
        system = self._root("IfcSystem", "system", Name="Wireless sensor network", ObjectType=MARK)
        if devices:
            self._root("IfcRelAssignsToGroup", "members", RelatedObjects=devices, RelatingGroup=system)
        catalogue = self._model.catalogue
        owners = (catalogue.ancestor(storey, "IfcBuilding") for storey in storeys)
        buildings = {each.GlobalId: Ref(each.id()) for each in owners if each}
        if buildings and self._model.file.schema != "IFC4X3":  # which deprecates the relation
            self._root(
                "IfcRelServicesBuildings", "serves", RelatingSystem=system, RelatedBuildings=list(buildings.values())
            )
        return system

    def _device_type(self, role: str, context: Ref, settings: Settings) -> tuple[Ref, Ref]:
        """The type, and its shape."""
        add, unit_m, kind = self._block.add, self._model.metres_per_unit, KINDS[role]
        body = add_body(self._block, kind, product_of(role, settings).product_size_m, unit_m, self._is_2x3)
        sets = product_property_sets(role, settings, self._model.file.schema, unit_m)
        red, green, blue = kind.colour
        shading = add("IfcSurfaceStyleShading", SurfaceColour=add("IfcColourRgb", Red=red, Green=green, Blue=blue))
        style = add("IfcSurfaceStyle", Name=kind.name, Side=Enum("BOTH"), Styles=[shading])
        add(
            "IfcStyledItem",
            Item=body,
            Styles=[add("IfcPresentationStyleAssignment", Styles=[style]) if self._is_2x3 else style],
        )
        origin = add("IfcAxis2Placement3D", Location=self._point(0.0, 0.0, 0.0))
        shape = self._block.add_body_shape(context, "SweptSolid", [body])
        shape_map = add("IfcRepresentationMap", MappingOrigin=origin, MappedRepresentation=shape)
        device_type = self._root(
            "IfcElectricApplianceType" if self._is_2x3 else "IfcCommunicationsApplianceType",
            kind.key,
            Name=kind.name,
            HasPropertySets=[self._property_set(name, f"{kind.key} {name}", sets[name]) for name in sets] or None,
            RepresentationMaps=[shape_map],
            Tag=MARK,
            ElementType=kind.name if self._is_2x3 else None,
            PredefinedType=Enum("USERDEFINED" if self._is_2x3 else kind.predefined_type),
        )
        return device_type, shape_map

    def _body_context(self) -> Ref:
        contexts = [
            each
            for each in self._model.project.RepresentationContexts or ()
            if getattr(each, "CoordinateSpaceDimension", 0) == 3
        ]
        contexts.sort(key=lambda each: each.ContextType != "Model")
        bodies = [sub for each in contexts for sub in each.HasSubContexts if sub.ContextIdentifier == "Body"]
        if found := [*sorted(bodies, key=lambda each: each.id()), *contexts]:
            return Ref(found[0].id())
        world = self._block.add("IfcAxis2Placement3D", Location=self._point(0.0, 0.0, 0.0))
        return self._block.add(
            "IfcGeometricRepresentationContext",
            ContextType="Model",
            CoordinateSpaceDimension=3,
            WorldCoordinateSystem=world,
        )

    def _property_set(self, name: str, key: str, properties: Properties) -> Ref:
        values = [
            self._block.add("IfcPropertySingleValue", Name=each, NominalValue=value)
            for each, value in properties.items()
            if value
        ]
        return self._root("IfcPropertySet", f"properties of {key}", Name=name, HasProperties=values)

    def _add_properties(self, name: str, key: str, holder: Ref, properties: Properties) -> None:
        definition = self._property_set(name, key, properties)
        self._root(
            "IfcRelDefinesByProperties",
            f"defines {key}",
            RelatedObjects=[holder],
            RelatingPropertyDefinition=definition,
        )

    def _point(self, *coordinates: float) -> Ref:
        return self._block.add("IfcCartesianPoint", Coordinates=coordinates)

    def _root(self, ifc_class: str, key: str, **values: Any) -> Ref:
        global_id = stable_global_id(self._model.project.GlobalId, key)
        # An earlier relation of ours lives on if another tool added its own elements to it.
        while (holder := self._by_global_id(global_id)) and holder.id() not in self._gone:
            global_id = stable_global_id(global_id)
        return self._block.add(
            ifc_class, self._reused.get(global_id), GlobalId=global_id, OwnerHistory=self._history, **values
        )

    def _by_global_id(self, global_id: str) -> Entity | None:
        try:
            return self._model.file.by_guid(global_id)
        except RuntimeError:
            return None


def _required(entities: Mapping[str, Entity], key: str, description: str) -> Entity:
    if key not in entities:
        raise InputError(
            f"The source has no {description}, so it is not the model that was planned. Pass the same model."
        )
    return entities[key]
