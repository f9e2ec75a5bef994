"""Walls, doors, slabs and ceilings for a model under construction. The samples and the tests use it."""

import math
from typing import Any, NamedTuple

import shapely

from bim_bspo.adapters.ifc.writing.authoring import NewModel, Place
from bim_bspo.adapters.ifc.writing.block import Enum, Ref

XY = tuple[float, float]


class Buildup(NamedTuple):
    """A type of wall or floor: its name, and each layer's material and thickness in metres."""

    name: str
    layers: tuple[tuple[str, float], ...]

    @property
    def thickness_m(self) -> float:
        return sum(thickness_m for _, thickness_m in self.layers)


class Opening(NamedTuple):
    """In a wall, centred on a point of its line. `kind` is IfcDoor, IfcWindow, or None for a mere gap."""

    at: XY
    width_m: float = 0.9
    height_m: float = 2.1
    sill_m: float = 0.0
    kind: str | None = "IfcDoor"
    name: str = "Timber door"


PARTITION = Buildup("Stud partition 100", (("Plasterboard", 0.0125), ("Metal stud", 0.075), ("Plasterboard", 0.0125)))
BLOCKWORK = Buildup("Blockwork 140", (("Concrete block", 0.14),))
CONCRETE = Buildup("Core wall 200", (("Reinforced concrete", 0.2),))
GLAZING = Buildup("Glazed screen", (("Glass", 0.02),))
FACADE = Buildup("Cavity wall 300", (("Brick", 0.1), ("Mineral wool", 0.1), ("Concrete block", 0.1)))
FLOOR = Buildup("Concrete slab 250", (("Reinforced concrete", 0.25),))


class Builder(NewModel):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._layer_sets: dict[Buildup, Ref] = {}

    def element(
        self, ifc_class: str, storey: Place, name: str, outline: Any, bottom_m: float, height_m: float, **values: Any
    ) -> Ref:
        """`bottom_m` is above the storey."""
        placement, shape = self.prism(storey, outline, storey.elevation_m + bottom_m, height_m)
        ref = self.root(ifc_class, name, ObjectPlacement=placement, Representation=shape, **values)
        if ifc_class != "IfcOpeningElement":
            self.relate(
                "IfcRelContainedInSpatialStructure", ("RelatingStructure", storey.ref), ("RelatedElements", ref)
            )
        return ref

    def wall(self, storey: Place, start: XY, end: XY, buildup: Buildup, height_m: float, *openings: Opening) -> Ref:
        line = shapely.LineString([start, end])
        outline = line.buffer(buildup.thickness_m / 2, cap_style="flat")
        wall = self._made_of(buildup, self.element("IfcWall", storey, buildup.name, outline, 0.0, height_m))
        dx, dy = ((last - first) / math.dist(start, end) for first, last in zip(start, end, strict=True))
        for (x, y), width_m, clear_m, sill_m, kind, name in openings:
            span = shapely.LineString([(x + side * dx * width_m / 2, y + side * dy * width_m / 2) for side in (-1, 1)])
            void = self.element(
                "IfcOpeningElement",
                storey,
                "Opening",
                span.buffer(buildup.thickness_m, cap_style="flat"),
                sill_m,
                clear_m,
            )
            self.root("IfcRelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=void)
            if kind:
                leaf = self.element(kind, storey, name, span.buffer(0.02, cap_style="flat"), sill_m, clear_m)
                self.root("IfcRelFillsElement", RelatingOpeningElement=void, RelatedBuildingElement=leaf)
        return wall

    def slab(self, storey: Place, outline: Any, buildup: Buildup = FLOOR, kind: str = "FLOOR") -> Ref:
        """Its top is the storey's level."""
        depth_m = buildup.thickness_m
        return self._made_of(
            buildup,
            self.element("IfcSlab", storey, buildup.name, outline, -depth_m, depth_m, PredefinedType=Enum(kind)),
        )

    def ceiling(self, storey: Place, outline: Any, height_m: float) -> Ref:
        return self.element(
            "IfcCovering", storey, "Suspended ceiling", outline, height_m, 0.03, PredefinedType=Enum("CEILING")
        )

    def room(
        self, storey: Place, number: str, name: str, outline: Any, height_m: float = 2.44, use: str = "INTERNAL"
    ) -> Ref:
        """By default as high as Revit leaves a room, whatever its ceiling."""
        return self.add_space(storey, number, name, outline, storey.elevation_m, height_m, use)

    def _made_of(self, buildup: Buildup, element: Ref) -> Ref:
        add = self.block.add
        if buildup not in self._layer_sets:
            layers = [
                add(
                    "IfcMaterialLayer",
                    Material=add("IfcMaterial", Name=material),
                    LayerThickness=thickness_m * self.units_per_m,
                )
                for material, thickness_m in buildup.layers
            ]
            self._layer_sets[buildup] = add("IfcMaterialLayerSet", MaterialLayers=layers, LayerSetName=buildup.name)
        self.relate(
            "IfcRelAssociatesMaterial", ("RelatingMaterial", self._layer_sets[buildup]), ("RelatedObjects", element)
        )
        return element
