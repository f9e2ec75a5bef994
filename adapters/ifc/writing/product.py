"""The stations' body. It uses only what both Coordination View 2.0 and Reference View allow, so no circle."""

import math
from collections.abc import Sequence

from .block import Block, Enum, Ref, Typed

DISC_SIZE_M = (0.2, 0.2, 0.05)
DISC_SIDES = 24


def add_body(block: Block, size_m: Sequence[float] | None, metres_per_unit: float, is_2x3: bool) -> Ref:
    """A box of the product's size, or else a disc. It hangs from its origin."""
    width, length, depth = (each / metres_per_unit for each in size_m or DISC_SIZE_M)
    angles = (2 * math.pi * side / DISC_SIDES for side in range(DISC_SIDES))
    outline = [(-1, -1), (1, -1), (1, 1), (-1, 1)] if size_m else [(math.cos(each), math.sin(each)) for each in angles]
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
