"""What a model says about its place on earth. `gis.locator` decides what of it to believe."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import ifcopenshell.util.unit

from bim_bspo.model.building import Georeference

from ..entity import Entity, optional
from ..geometry.meshes import Mesher
from ..model import Model


def read_georeferences(model: Model, mesher: Mesher) -> tuple[list[Georeference], float]:
    """The readings of the map conversion, then of the site's latitude and longitude; and true north."""
    found = [each for values, crs, unit_m in _conversions(model) for each in _readings(values, crs, unit_m, model)]
    north_rad = _true_north_rad(model)
    if found and found[0].rotation_rad:
        north_rad = -found[0].rotation_rad
    for site in model.all_of("IfcSite"):
        if site.RefLatitude and site.RefLongitude:
            latitude, longitude = _degrees(site.RefLatitude), _degrees(site.RefLongitude)
            x, y = mesher.world_matrix(site)[:2, 3].tolist()
            crs = f"+proj=aeqd +datum=WGS84 +lat_0={latitude:.9f} +lon_0={longitude:.9f}"
            found.append(Georeference(crs, (0.0, 0.0), -north_rad, anchor_m=(x, y), is_approximate=True))
    return found, north_rad


def _conversions(model: Model) -> Iterator[tuple[Mapping[str, Any], str, float | None]]:
    for conversion in model.all_of("IfcMapConversion"):
        crs = conversion.TargetCRS
        yield conversion.get_info(), optional(crs, "Name") or "", _metres(optional(crs, "MapUnit"))
    if model.file.schema == "IFC2X3":  # which has property sets in place of those entities
        for holder in model.all_of("IfcProject", "IfcSite"):
            if values := model.catalogue.properties(holder, "ePSet_MapConversion"):
                yield values, str(model.catalogue.properties(holder, "ePSet_ProjectedCRS").get("Name", "")), None


def _readings(values: Mapping[str, Any], crs: str, map_unit_m: float | None, model: Model) -> Iterator[Georeference]:
    """Exporters disagree on the offsets' unit, so each likely one is offered: the declared one first."""

    def number(key: str, default: float = 0.0) -> float:
        return float(values[key]) if isinstance(values.get(key), int | float) else default

    rotation_rad = math.atan2(number("XAxisOrdinate"), number("XAxisAbscissa", 1.0))
    for unit_m in dict.fromkeys([map_unit_m or model.metres_per_unit, 1.0, model.metres_per_unit]):
        # Scale may or may not include the change of unit. A real map scale is always close to 1.
        scale = number("Scale", 1.0) * number("FactorX", 1.0)
        scale = next((each for each in (scale * unit_m / model.metres_per_unit, scale) if 0.99 < each < 1.01), 1.0)
        yield Georeference(crs, (number("Eastings") * unit_m, number("Northings") * unit_m), rotation_rad, scale)


def _metres(unit: Entity | None) -> float | None:
    if unit is None:
        return None
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        return float(factor.ValueComponent[0]) * (_metres(factor.UnitComponent) or 1.0)
    return float(ifcopenshell.util.unit.get_prefix_multiplier(optional(unit, "Prefix")))


def _true_north_rad(model: Model) -> float:
    for context in model.project.RepresentationContexts or ():
        if north := optional(context, "TrueNorth"):
            x, y, z = (*north.DirectionRatios, 0.0)[:3]
            if not z:  # Revit 2013 wrote (2, 0, 1) whatever the north
                return math.atan2(-x, y)
    return 0.0


def _degrees(parts: tuple[int, ...]) -> float:
    """From degrees, minutes, seconds and millionths. Some exporters sign only the first of them."""
    size = sum(abs(part) / per_degree for part, per_degree in zip(parts, (1, 60, 3600, 3.6e9), strict=False))
    return -size if any(part < 0 for part in parts) else size
