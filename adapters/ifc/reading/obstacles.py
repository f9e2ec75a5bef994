"""What a station must keep clear of, and the model's own sensors."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial

import numpy as np

from bim_bspo.model.building import Obstacle, ObstacleKind, Region, Sensor, Surface
from bim_bspo.support.arrays import Floats

from ..entity import Entity
from ..geometry.meshes import Mesher
from ..geometry.shadow import hull, shadow
from ..model import Model

_FIXTURES = ("IfcLightFixture", "IfcFireSuppressionTerminal", "IfcAirTerminal", "IfcSensor", "IfcAlarm")
_NOT_STRUCTURE = ("IfcCurtainWall", "IfcStair", "IfcRailing", "IfcRamp", "IfcWall")
WIDEST_STRAIGHT_M = 1.0


def read_obstacles(model: Model, mesher: Mesher, fabric_ids: Collection[int]) -> Iterator[Obstacle]:
    """`fabric_ids` are the elements that count as walls, floors or ceilings, whatever their class."""
    catalogue = model.catalogue
    lifts = model.standing("IfcTransportElement")
    # A member is a rafter or a brace, unless it is a mullion, a stud or a stringer.
    members = [
        each
        for each in model.standing("IfcMember")
        if not ((whole := catalogue.parent_of(each)) and any(map(whole.is_a, _NOT_STRUCTURE)))
    ]
    kinds: dict[ObstacleKind, list[Entity]] = {
        "column": model.standing("IfcColumn"),
        "stair": model.standing("IfcStair", "IfcStairFlight"),
        "lift": [each for each in lifts if catalogue.predefined_type(each) in ("ELEVATOR", None)],
        "beam": [*model.standing("IfcBeam", "IfcFlowSegment", "IfcFlowFitting"), *members],
    }
    for kind, elements in kinds.items():
        for element, triangles in mesher.with_meshes([each for each in elements if each.id() not in fabric_ids]):
            obstacle = mesher.derive(element, triangles, partial(_obstacle, kind))
            if obstacle and not obstacle.footprint.is_empty:
                yield obstacle


def read_fixtures(model: Model, mesher: Mesher) -> tuple[list[Obstacle], list[Sensor]]:
    """IFC2X3 has no IfcSensor or IfcLightFixture: only the element's type says what it is."""

    def is_a(element: Entity, names: Sequence[str]) -> bool:
        element_type = model.catalogue.type_of(element)
        return element.is_a() in names or bool(element_type and element_type.is_a().removesuffix("Type") in names)

    candidates = model.standing("IfcFlowTerminal", "IfcDistributionControlElement", "IfcBuildingElementProxy")
    elements = [each for each in candidates if is_a(each, _FIXTURES)]
    meshes = mesher.meshes(elements)
    fixtures, sensors = [], []
    for element in (each for each in elements if each.id() in meshes or each.ObjectPlacement is not None):
        points = meshes[element.id()] if element.id() in meshes else mesher.world_matrix(element)[:3, 3]
        points = points.reshape(-1, 3)
        low, high = points.min(axis=0), points.max(axis=0)
        x, y, z = ((low + high) / 2).tolist()
        footprint = hull(np.vstack([points[:, :2], (x - 0.02, y - 0.02), (x + 0.02, y - 0.02), (x, y + 0.02)]))
        fixtures.append(Obstacle("fixture", footprint, float(low[2]), float(high[2])))
        if is_a(element, ["IfcSensor"]):
            sensors.append(Sensor(element.GlobalId, element.Name or "Sensor", (x, y, z)))
    return fixtures, sensors


def _obstacle(kind: ObstacleKind, triangles: Floats) -> Obstacle:
    footprint = hull(triangles[:, :, :2])
    # A stair that winds round a hall must not claim the hall, nor a bent duct the corner that it turns.
    if kind in ("stair", "beam") and 2 * footprint.area > WIDEST_STRAIGHT_M / 2 * footprint.length:
        footprint = shadow(triangles[:, :, :2])
    bottom_m, top_m = float(triangles[:, :, 2].min()), float(triangles[:, :, 2].max())
    may_slope = kind == "beam" and top_m - bottom_m > 0.5
    return Obstacle(kind, footprint, bottom_m, top_m, _sloping_underside(triangles, footprint) if may_slope else None)


def _sloping_underside(triangles: Floats, footprint: Region) -> Surface | None:
    """The plane under a long element that rises along its length."""
    points = triangles.reshape(-1, 3)
    centred = points - points.mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    if not 0.03 < abs(axis[2]) < 0.95:
        return None
    slope = axis[:2] * axis[2] / (axis[:2] @ axis[:2])
    x, y, z = points[(centred[:, 2] - centred[:, :2] @ slope).argmin()].tolist()
    return Surface(footprint, (x, y, z), (float(slope[0]), float(slope[1])))
