"""The stations' kinds and bodies. Coordination View 2.0 and Reference View both allow these, but no circle."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..reading.devices import ROUTER_TYPE_NAME
from .block import Block, Enum, Ref, Typed

DISC_SIDES = 24


class Kind(NamedTuple):
    """The IFC type of the stations of one role."""

    key: str
    """From which its GlobalId is made."""
    name: str
    predefined_type: str
    size_m: tuple[float, float, float]
    is_round: bool
    colour: tuple[float, float, float]


KINDS = {
    "gateway": Kind("type", "Wireless base station", "GATEWAY", (0.2, 0.2, 0.05), True, (0.84, 0.37, 0.0)),
    "router": Kind("router type", ROUTER_TYPE_NAME, "ROUTER", (0.14, 0.14, 0.04), False, (0.0, 0.45, 0.7)),
}


def add_body(block: Block, kind: Kind, size_m: Sequence[float] | None, metres_per_unit: float, is_2x3: bool) -> Ref:
    """A box of the product's size, or else the kind's own shape. It hangs from its origin."""
    width, length, depth = (each / metres_per_unit for each in size_m or kind.size_m)
    angles = (2 * math.pi * side / DISC_SIDES for side in range(DISC_SIDES))
    is_box = size_m or not kind.is_round
    outline = [(-1, -1), (1, -1), (1, 1), (-1, 1)] if is_box else [(math.cos(each), math.sin(each)) for each in angles]
    corners = [(round(x * width / 2, 8), round(y * length / 2, 8)) for x, y in outline]
    if is_2x3:
        points = [block.add("IfcCartesianPoint", Coordinates=corner) for corner in corners]
        curve = block.add("IfcPolyline", Points=[*points, points[0]])
    else:
        ring = Typed("IfcLineIndex", [*range(1, len(corners) + 1), 1])
        listed = block.add("IfcCartesianPointList2D", CoordList=corners)
        curve = block.add("IfcIndexedPolyCurve", Points=listed, Segments=[ring], SelfIntersect=False)
    bottom = block.add("IfcCartesianPoint", Coordinates=(0.0, 0.0, -depth))
    return block.add(
        "IfcExtrudedAreaSolid",
        SweptArea=block.add("IfcArbitraryClosedProfileDef", ProfileType=Enum("AREA"), OuterCurve=curve),
        Position=block.add("IfcAxis2Placement3D", Location=bottom),
        ExtrudedDirection=block.add("IfcDirection", DirectionRatios=(0.0, 0.0, 1.0)),
        Depth=depth,
    )
