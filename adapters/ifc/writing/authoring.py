"""A new IFC model of extruded shapes. The same calls always give the same bytes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import shapely

from bim_bspo.model.building import Region
from bim_bspo.model.geometry import polygons
from bim_bspo.model.ids import stable_global_id

from ..reading.origin import MODEL_MAKER
from ..step.strings import quote
from .block import Block, Enum, Ref, Typed

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
# Each schema has views of its own. IFC4's Reference View has no IfcPolyline, of which our outlines are made.
_VIEWS = {"IFC2X3": "CoordinationView_V2.0", "IFC4": "DesignTransferView_V1.0", "IFC4X3_ADD2": "ReferenceView"}
_SI_PREFIX = {"m": None, "cm": Enum("CENTI"), "mm": Enum("MILLI")}


class Place(NamedTuple):
    """A storey. Shapes in it are given in the site's frame, in metres."""

    ref: Ref
    placement: Ref
    elevation_m: float


class NewModel:
    def __init__(
        self,
        name: str,
        schema: str = "IFC4",
        unit: str = "m",
        site_origin_m: tuple[float, float, float] = (0.0, 0.0, 0.0),
        site_direction: tuple[float, float] = (1.0, 0.0),
    ) -> None:
        self.schema = schema
        self.block = Block(schema, 1, ())
        self.units_per_m = 1 / METRES_PER_UNIT[unit]
        self._name = name
        self._uses: Counter[tuple[str, str]] = Counter()
        self._relations: dict[tuple[str, str, str, Ref], list[Ref]] = defaultdict(list)
        add = self.block.add
        self._history = self.block.add_owner_history(MODEL_MAKER, created=0)
        self._origin = self._axes((0.0, 0.0, 0.0))
        self._up = add("IfcDirection", DirectionRatios=(0.0, 0.0, 1.0))
        self._context = add(
            "IfcGeometricRepresentationContext",
            ContextType="Model",
            CoordinateSpaceDimension=3,
            Precision=1e-5,
            WorldCoordinateSystem=self._origin,
        )
        self._body = add(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=self._context,
            TargetView=Enum("MODEL_VIEW"),
        )
        units = add(
            "IfcUnitAssignment",
            Units=[self._length_unit(unit), add("IfcSIUnit", UnitType=Enum("PLANEANGLEUNIT"), Name=Enum("RADIAN"))],
        )
        project = self.root("IfcProject", name, RepresentationContexts=[self._context], UnitsInContext=units)
        ahead = add("IfcDirection", DirectionRatios=(*site_direction, 0.0))
        self._site_placement = add(
            "IfcLocalPlacement", RelativePlacement=self._axes(site_origin_m, Axis=self._up, RefDirection=ahead)
        )
        site = self._spatial("IfcSite", "Site", project, self._site_placement)
        self._building_placement = add(
            "IfcLocalPlacement", PlacementRelTo=self._site_placement, RelativePlacement=self._origin
        )
        self._building = self._spatial("IfcBuilding", name, site, self._building_placement)

    def root(self, ifc_class: str, name: str | None = None, **values: Any) -> Ref:
        self._uses[ifc_class, name or ""] += 1
        global_id = stable_global_id("model", self._name, ifc_class, name or "", str(self._uses[ifc_class, name or ""]))
        return self.block.add(ifc_class, GlobalId=global_id, OwnerHistory=self._history, Name=name, **values)

    def relate(self, ifc_class: str, relating: tuple[str, Ref], related: tuple[str, Ref]) -> None:
        """Each end is an attribute and an entity. Links to one entity share a relation."""
        self._relations[ifc_class, relating[0], related[0], relating[1]].append(related[1])

    def georeference(
        self, crs: str, origin_m: tuple[float, float], direction: tuple[float, float] = (1.0, 0.0)
    ) -> None:
        metre = self.block.add("IfcSIUnit", UnitType=Enum("LENGTHUNIT"), Name=Enum("METRE"))
        self.block.add(
            "IfcMapConversion",
            SourceCRS=self._context,
            TargetCRS=self.block.add("IfcProjectedCRS", Name=crs, MapUnit=metre),
            Eastings=origin_m[0],
            Northings=origin_m[1],
            OrthogonalHeight=0.0,
            XAxisAbscissa=direction[0],
            XAxisOrdinate=direction[1],
            Scale=1 / self.units_per_m,
        )

    def add_storey(self, name: str, elevation_m: float) -> Place:
        axes = self._axes((0.0, 0.0, elevation_m))
        placement = self.block.add("IfcLocalPlacement", PlacementRelTo=self._building_placement, RelativePlacement=axes)
        ref = self._spatial(
            "IfcBuildingStorey", name, self._building, placement, Elevation=elevation_m * self.units_per_m
        )
        return Place(ref, placement, elevation_m)

    def add_space(
        self,
        storey: Place,
        number: str,
        name: str,
        outline: Region,
        floor_m: float,
        height_m: float,
        use: str = "INTERNAL",
        taller: Sequence[tuple[Region, float]] = (),
    ) -> Ref:
        declared = {"InteriorOrExteriorSpace" if self.schema == "IFC2X3" else "PredefinedType": Enum(use)}
        placement, shape = self.prism(storey, outline, floor_m, height_m, taller)
        return self._spatial(
            "IfcSpace", number[:255], storey.ref, placement, LongName=name[:255], Representation=shape, **declared
        )

    def prism(
        self,
        storey: Place,
        outline: Region,
        bottom_m: float,
        height_m: float,
        taller: Sequence[tuple[Region, float]] = (),
    ) -> tuple[Ref, Ref | None]:
        """A placement and a shape for an element. `taller` gives further parts beside it, each with its height."""
        add = self.block.add
        axes = self._axes((0.0, 0.0, bottom_m - storey.elevation_m))
        placement = add("IfcLocalPlacement", PlacementRelTo=storey.placement, RelativePlacement=axes)
        solids = [
            add(
                "IfcExtrudedAreaSolid",
                SweptArea=self._profile(part),
                Position=self._origin,
                ExtrudedDirection=self._up,
                Depth=depth_m * self.units_per_m,
            )
            for plan, depth_m in [(outline, height_m), *taller]
            for part in polygons(plan)
        ]
        if not solids:
            return placement, None
        body = self.block.add_body_shape(self._body, "SweptSolid", solids)
        return placement, add("IfcProductDefinitionShape", Representations=[body])

    def text(self) -> bytes:
        while self._relations:
            (ifc_class, relating, related, target), members = self._relations.popitem()
            ends: dict[str, Any] = {relating: target, related: members}
            self.root(ifc_class, **ends)
        header = [
            "ISO-10303-21;",
            "HEADER;",
            f"FILE_DESCRIPTION(('ViewDefinition [{_VIEWS[self.schema]}]'),'2;1');",
            f"FILE_NAME({quote(self._name)},'1970-01-01T00:00:00',(''),(''),'bim-bspo','bim-bspo','');",
            f"FILE_SCHEMA(('{self.schema}'));",
            "ENDSEC;",
            "DATA;",
        ]
        return "\n".join([*header, *self.block.lines, "ENDSEC;", "END-ISO-10303-21;", ""]).encode("ascii")

    def _spatial(self, ifc_class: str, name: str, parent: Ref, placement: Ref, **values: Any) -> Ref:
        ref = self.root(ifc_class, name, ObjectPlacement=placement, CompositionType=Enum("ELEMENT"), **values)
        self.relate("IfcRelAggregates", ("RelatingObject", parent), ("RelatedObjects", ref))
        return ref

    def _profile(self, polygon: shapely.Polygon) -> Ref:
        curves = []
        for ring in (polygon.exterior, *polygon.interiors):
            points = [self._point(point) for point in ring.coords[:-1]]
            curves.append(self.block.add("IfcPolyline", Points=[*points, points[0]]))
        ifc_class = "IfcArbitraryProfileDefWithVoids" if curves[1:] else "IfcArbitraryClosedProfileDef"
        return self.block.add(ifc_class, ProfileType=Enum("AREA"), OuterCurve=curves[0], InnerCurves=curves[1:] or None)

    def _point(self, metres: tuple[float, ...]) -> Ref:
        return self.block.add(
            "IfcCartesianPoint", Coordinates=[round(float(each) * self.units_per_m, 8) for each in metres]
        )

    def _axes(self, origin_m: tuple[float, float, float], **directions: Ref) -> Ref:
        return self.block.add("IfcAxis2Placement3D", Location=self._point(origin_m), **directions)

    def _length_unit(self, unit: str) -> Ref:
        add, kind = self.block.add, Enum("LENGTHUNIT")
        metre = add("IfcSIUnit", UnitType=kind, Prefix=_SI_PREFIX.get(unit), Name=Enum("METRE"))
        if unit in _SI_PREFIX:
            return metre
        others = (
            "Mass",
            "Time",
            "ElectricCurrent",
            "ThermodynamicTemperature",
            "AmountOfSubstance",
            "LuminousIntensity",
        )
        length = add("IfcDimensionalExponents", LengthExponent=1, **{f"{each}Exponent": 0 for each in others})
        factor = add(
            "IfcMeasureWithUnit", ValueComponent=Typed("IfcLengthMeasure", METRES_PER_UNIT[unit]), UnitComponent=metre
        )
        return add("IfcConversionBasedUnit", Dimensions=length, UnitType=kind, Name="FOOT", ConversionFactor=factor)
