"""Where on earth a model is: the first of its georeferences that can be believed."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pyproj

from bim_bspo.errors import InputError
from bim_bspo.model.building import Building, Georeference
from bim_bspo.model.geometry import rotation
from bim_bspo.support.arrays import Floats

# Latitudes and longitudes that authoring tools' templates come with.
_TEMPLATE_PLACES = {
    "Boston": ((42.3587, -71.0567), (42.4149, -71.2581), (42.2130, -71.0330)),
    "London": ((51.5063, -0.1271), (51.5002, -0.1262)),
    "Budapest": ((47.5595, 19.0547),),
    "Chicago": ((41.8744, -87.6394),),
    "San Francisco": ((37.7950, -122.3940),),
    "Boulder": ((40.0183, -105.2421),),
}


@dataclass(frozen=True)
class Locator:
    georeference: Georeference
    transformer: pyproj.Transformer
    metres_per_map_unit: float
    warnings: tuple[str, ...] = ()

    def longitude_latitude(self, xy: Floats) -> Floats:
        place = self.georeference
        mapped = place.origin_m + place.scale * (xy - place.anchor_m) @ rotation(place.rotation_rad)
        return np.column_stack(self.transformer.transform(*(mapped / self.metres_per_map_unit).T))


def find_locator(building: Building) -> Locator:
    """The first of the model's georeferences that puts it somewhere believable."""
    points = [room.footprint.centroid.coords[0] for room in building.rooms] or [wall.start for wall in building.walls]
    centre = np.median(np.reshape(points or [(0.0, 0.0)], (-1, 2)), axis=0)[None]
    objections: list[str] = []
    for georeference in building.georeferences:
        found = _believed(georeference, centre)
        if isinstance(found, Locator):
            if objections and georeference.is_approximate:
                return replace(found, warnings=(f"The map conversion is not used: {objections[0]}.", *found.warnings))
            return found
        objections.append(found)
    reason = "; ".join(dict.fromkeys(objections)) or "it has no map conversion, and no site latitude and longitude"
    raise InputError(
        f"The model cannot be put on a map: {reason}.",
        cure="Set the project's location, export IFC4 with an EPSG code "
        "and shared coordinates, or do without {geojson}.",
    )


def _believed(georeference: Georeference, centre: Floats) -> Locator | str:
    try:
        crs = pyproj.CRS(georeference.crs)
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        return (
            "the site's latitude is not valid"
            if georeference.is_approximate
            else f"'{georeference.crs}' is no known coordinate system"
        )
    if not crs.is_projected:
        return f"{georeference.crs} is not a projected coordinate system"
    locator = Locator(georeference, transformer, crs.axis_info[0].unit_conversion_factor)
    longitude, latitude = locator.longitude_latitude(centre)[0]
    if georeference.is_approximate:
        return _from_site(locator, centre)
    if math.dist(georeference.origin_m, -centre[0]) < 1000:
        return "its map offsets are zero, a placeholder"
    area = crs.area_of_use
    is_inside = math.isfinite(latitude) and (
        area is None
        or (
            area.south - 1 <= latitude <= area.north + 1
            and (longitude - area.west + 3) % 360 <= (area.east - area.west) % 360.001 + 6
        )
    )
    return locator if is_inside else f"its map offsets lie outside the area of {georeference.crs}"


def _from_site(locator: Locator, centre: Floats) -> Locator | str:
    anchor = np.array([locator.georeference.anchor_m])
    longitude, latitude = locator.longitude_latitude(anchor)[0]
    if abs(latitude) < 0.01 and abs(longitude) < 0.01:
        return "the site's latitude and longitude are zero, a placeholder"
    if np.linalg.norm(centre - anchor) > 10_000:
        return "the building is over 10 km from the site's origin, so the site's latitude does not locate it"
    warnings = [
        "The GeoJSON is approximate: "
        "it rests on the site's latitude, longitude and true north, not on a map conversion."
    ]
    warnings += [
        f"The site's location is in {city}, where an authoring tool's template puts it, and is probably a "
        "placeholder. Set the project's real location before you use the GeoJSON."
        for city, places in _TEMPLATE_PLACES.items()
        if any(math.dist(place, (latitude, longitude)) < 0.003 for place in places)
    ]
    return replace(locator, warnings=tuple(warnings))
