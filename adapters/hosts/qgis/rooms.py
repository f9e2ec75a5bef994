"""A polygon layer as the GeoJSON that the command reads. Its other fields go along, so `height` and OSM's tags hold."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSource,
)

WGS84 = "EPSG:4326"
LEVEL_KEYS = ("level", "floor", "storey", "ordinal")
NAME_KEYS = ("name", "longname")


class Fields(NamedTuple):
    """The names that the user has chosen. Each may be empty."""

    level: str
    name: str
    id: str


class SourceIds(NamedTuple):
    field: Any
    """The layer's field that holds them. None where they are QGIS's own feature ids."""
    by_text: dict[str, Any]


def write_rooms(source: Any, chosen: Fields, target: Path, context: Any, feedback: Any) -> SourceIds:
    names = source.fields().names()
    if missing := [name for name in chosen if name and name not in names]:
        raise QgsProcessingException(f"The layer has no field '{missing[0]}'. Choose one of: {', '.join(names)}.")
    to_degrees = _to_degrees(source, context)
    has_levels = chosen.level or any(name.lower() in (*LEVEL_KEYS, "repeat_on") for name in names)
    if not has_levels:
        feedback.pushWarning("All rooms are taken to be on level 0. If they are not, choose the level field.")
    id_name = chosen.id or next((name for name in names if name.lower() == "id"), "")
    feedback.pushInfo(f"source_id holds {f'the field {id_name}' if id_name else 'the feature id, $id'}.")
    ids, features = SourceIds(source.fields().field(id_name) if id_name else None, {}), []
    # The command mends an outline that crosses itself, or names it.
    every = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for feature in source.getFeatures(QgsFeatureRequest(), every):
        if feedback.isCanceled():
            break
        source_id = feature[id_name] if id_name else feature.id()
        text = f"$id {feature.id()}" if _plain(source_id) in (None, "") else str(source_id)
        ids.by_text[text] = source_id
        values = {name: feature[name] for name in names}
        properties = _properties(values, chosen) | ({} if has_levels else {"level": 0})
        outline = _outline(feature.geometry(), to_degrees)
        features.append({"type": "Feature", "id": text, "geometry": outline, "properties": properties})
    target.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="ascii")
    return ids


def _to_degrees(source: Any, context: Any) -> Any:
    crs = source.sourceCrs()
    transform = QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem(WGS84), context.transformContext())
    if not crs.isValid() or not transform.isValid():
        raise QgsProcessingException(
            "The layer has no coordinate system that places it on the earth. Set one under Layer > Set CRS of Layer."
        )
    return transform


def _properties(values: dict[str, Any], chosen: Fields) -> dict[str, Any]:
    properties = {name.lower(): _plain(value) for name, value in values.items()}
    for field, keys in ((chosen.level, LEVEL_KEYS), (chosen.name, NAME_KEYS)):
        if field:  # where it is empty, another field must not stand in for it
            properties = {key: value for key, value in properties.items() if key not in keys}
            properties[keys[0]] = _plain(values[field])
    return properties


def _plain(value: Any) -> Any:
    """None for NULL, a date, a blob or whatever else JSON cannot hold."""
    if isinstance(value, list):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return (int(value) if value.is_integer() else value) if math.isfinite(value) else None
    return value if isinstance(value, (str, int)) else None


def _outline(geometry: Any, to_degrees: Any) -> Any:
    """None where there is none to give. The command then names the feature in a doubt."""
    if geometry.isEmpty():
        return None
    outline = QgsGeometry(geometry.constGet().segmentize(math.radians(5)))
    try:
        outline.transform(to_degrees)
    except QgsCsException:
        return None
    return json.loads(outline.asJson(11))
