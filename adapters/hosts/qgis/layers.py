"""The command's GeoJSON as four layers, in a projected system."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
)

from .rooms import WGS84, SourceIds

Json = dict[str, Any]

_FLOOR = "level:double storey:string"
_OTHER_FLOOR = "to_level:double to_storey:string"


class Layer(NamedTuple):
    parameter: str
    title: str
    geometry: str
    kinds: tuple[str, ...]
    """Of the GeoJSON's features that it holds."""
    fields: str


LAYERS = (
    Layer(
        "STATIONS",
        "Stations",
        "Point",
        ("station",),
        f"id:string source_id:long {_FLOOR} room:string role:string parent:string parent_storey:string "
        "hops:integer network:integer mount:string mounting_height_m:double z_m:double channel:integer "
        "existing:boolean global_id:string",
    ),
    Layer(
        "LINKS",
        "Links",
        "LineString",
        ("link", "mesh_link"),
        f"kind:string source_id:long from:string {_FLOOR} to:string {_OTHER_FLOOR} path_loss_db:double "
        "covered:boolean is_route:boolean",
    ),
    Layer(
        "CABLES",
        "Cables",
        "LineString",
        ("cable",),
        f"station:string {_FLOOR} {_OTHER_FLOOR} comms_room:string cable_m:double",
    ),
    Layer(
        "ROOMS",
        "Rooms",
        "MultiPolygon",
        ("room",),
        f"id:string source_id:long number:string name:string {_FLOOR} elevation_m:double height_m:double "
        "station:string path_loss_db:double covered:boolean connect_probability:double battery_years:double",
    ),
)
"""From the top of the map down."""


def projected_crs(source_crs: Any, features: Sequence[Json]) -> Any:
    """The source's if it is projected, and else the local UTM zone. Degrees would shear a building."""
    if source_crs is not None and not source_crs.isGeographic():
        return source_crs
    longitude, latitude = next(
        each["geometry"]["coordinates"] for each in features if each["properties"]["kind"] == "station"
    )
    zone = int((longitude + 180) // 6) % 60
    return QgsCoordinateReferenceSystem(f"EPSG:{(32601 if latitude >= 0 else 32701) + zone}")


def empty_layer(layer: Layer) -> Any:
    """QGIS 3 and 4 name the types of fields and geometries differently, but both read them from this address."""
    return QgsVectorLayer(f"{layer.geometry}?field={'&field='.join(layer.fields.split())}", layer.title, "memory")


def fields_of(layer: Layer, ids: SourceIds | None) -> Any:
    """`source_id` has the type of the source's own field, or a join would find nothing. A model has no such ids."""
    fields = QgsFields()
    for field in empty_layer(layer).fields():
        if field.name() != "source_id":
            fields.append(field)
        elif ids is not None:
            fields.append(QgsField("source_id", (field if ids.field is None else ids.field).type()))
    return fields


def features_of(layer: Layer, features: Sequence[Json], ids: SourceIds | None, crs: Any, context: Any) -> Iterator[Any]:
    fields = fields_of(layer, ids)
    transform = QgsCoordinateTransform(QgsCoordinateReferenceSystem(WGS84), crs, context.transformContext())
    storeys = {each["id"]: each["properties"]["storey"] for each in features}
    for each in (each for each in features if each["properties"]["kind"] in layer.kinds):
        values, feature, geometry = _values(each["properties"], ids), QgsFeature(fields), _geometry(each["geometry"])
        if values.get("parent"):
            values["parent_storey"] = storeys[f"station/{values['parent']}"]
        geometry.transform(transform)
        feature.setGeometry(geometry)
        feature.setAttributes([values.get(name) for name in fields.names()])
        yield feature


def _values(properties: Json, ids: SourceIds | None) -> Json:
    """A level is the map's own. Only a model, whose storeys have no numbers, has them counted from 0."""
    values = dict(properties)
    for key, own in (("level", "map_level"), ("to_level", "to_map_level")):
        if properties.get(own) is not None:
            values[key] = properties[own]
    if properties["kind"] == "link":
        values |= {"from": properties["name"], "to": properties["station"]}
    return values | {"source_id": ids.by_text.get(properties.get("source_id", "")) if ids else None}


def _geometry(given: Json) -> Any:
    def points(coordinates: Any) -> Any:
        return [points(each) for each in coordinates] if isinstance(coordinates[0], list) else QgsPointXY(*coordinates)

    kind, made = given["type"], points(given["coordinates"])
    if kind == "Point":
        return QgsGeometry.fromPointXY(made)
    if kind == "LineString":
        return QgsGeometry.fromPolylineXY(made)
    return QgsGeometry.fromMultiPolygonXY([made] if kind == "Polygon" else made)
