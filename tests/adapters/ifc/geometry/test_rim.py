import numpy as np
import pytest
import shapely
from shapely import box

from bim_bspo.adapters.ifc.geometry.rim import rim

FRAME = box(0, 0, 6, 3) - box(1, 1, 2, 2) - box(4, 0, 5, 2)


def triangles(*shapes):
    pieces = shapely.get_parts(shapely.orient_polygons(shapely.constrained_delaunay_triangles(shapes)))
    return shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]


@pytest.mark.parametrize("sheets", [1, 2])
def test_a_wall_with_a_window_and_a_door_from_one_side_or_both(sheets):
    assert (rim(np.tile(triangles(FRAME), (sheets, 1, 1))) ^ FRAME).area < 1e-9


@pytest.mark.parametrize(
    "other",
    [box(2.5, 1, 3.5, 2), box(5.5, 1, 8, 2), box(7, 0, 8, 1), box(6, 3, 7, 4), box(6, 1, 7, 2)],
    ids=["within", "across the edge", "apart", "corner to corner", "meeting at a T"],
)
def test_anything_else_is_left_to_the_overlay(other):
    assert rim(triangles(FRAME, other)) is None
