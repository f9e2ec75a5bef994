"""Arcs, and holes through floors, against their sums and against OpenCascade."""

import math

import numpy as np
import pytest
import shapely
from shapely import box
from support import one_storey, opened

from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.ifc.geometry import meshes
from bim_bspo.adapters.ifc.geometry.kernel import kernel_meshes
from bim_bspo.adapters.ifc.geometry.meshes import Mesher, body

HALF_DISC_M2 = math.pi * 3**2 / 2


def plan_of(triangles):
    return shapely.union_all(shapely.make_valid(shapely.polygons(triangles[:, :, :2])), grid_size=1e-6)


def half_disc(make, spelling, is_upper):
    """Of radius 3 round (1, 0). The circle's own x axis points along y."""

    def point(*xy):
        return make("IfcCartesianPoint", tuple(map(float, xy)))

    if spelling == "three points":
        corners = make("IfcCartesianPointList2D", [(4.0, 0.0), (1.0, 3.0 if is_upper else -3.0), (-2.0, 0.0)])
        return make("IfcIndexedPolyCurve", corners, [make("IfcArcIndex", (1, 2, 3)), make("IfcLineIndex", (3, 1))])
    circle = make("IfcCircle", make("IfcAxis2Placement2D", point(1, 0), make("IfcDirection", (0.0, 1.0))), 3.0)
    trims = [point(4, 0), point(-2, 0)]
    if spelling != "points":
        quarter = math.pi / 2 if spelling == "radians" else 90.0
        trims = [make("IfcParameterValue", turns * quarter) for turns in (3, 1)]
    preferred = "CARTESIAN" if spelling == "points" else "PARAMETER"
    arc = make("IfcTrimmedCurve", circle, trims[:1], trims[1:], is_upper, preferred)
    pieces = [(True, arc), (False, make("IfcPolyline", [point(4, 0), point(-2, 0)]))]
    return make("IfcCompositeCurve", [make("IfcCompositeCurveSegment", "CONTINUOUS", *each) for each in pieces], False)


def round_slab(spelling, is_upper=True):
    model, storey = one_storey()
    model.slab(storey, box(0, 0, 1, 1))
    parsed = opened(model)
    (slab,) = parsed.file.by_type("IfcSlab")
    body(slab).Items[0].SweptArea.OuterCurve = half_disc(parsed.file.create_entity, spelling, is_upper)
    return parsed, slab


@pytest.mark.parametrize("is_upper", [True, False])
@pytest.mark.parametrize("spelling", ["points", "radians", "three points"])
def test_an_arc(spelling, is_upper):
    parsed, slab = round_slab(spelling, is_upper)
    ours = plan_of(Mesher(parsed).direct(slab, body(slab)))
    assert ours.area == pytest.approx(HALF_DISC_M2, rel=1e-3)
    assert ours.bounds == pytest.approx((-2, 0, 4, 3) if is_upper else (-2, -3, 4, 0), abs=0.001)
    assert (ours ^ plan_of(kernel_meshes(parsed.file, [slab], False)[slab.id()])).area < 0.03


def test_an_arc_in_degrees_where_the_file_declares_radians_is_not_read_directly():
    parsed, slab = round_slab("degrees")
    assert Mesher(parsed).direct(slab, body(slab)) is None


def floor_with_opening(outline, bottom_m, top_m):
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 10, 6))
    slab = model.element("IfcSlab", storey, "Floor", box(0, 0, 10, 6) - box(8, 4, 9, 5), 3.0, 0.3)
    placement, shape = model.prism(storey, outline, bottom_m, top_m - bottom_m)
    opening = model.root("IfcOpeningElement", "Opening", ObjectPlacement=placement, Representation=shape)
    model.root("IfcRelVoidsElement", "Void", RelatingBuildingElement=slab, RelatedOpeningElement=opening)
    return opened(model)


@pytest.mark.parametrize(
    ("outline", "heights_m", "tops_m2", "needs_kernel"),
    [
        (box(1, 1, 3, 4), (3.0, 3.3), {3.3: 53}, False),
        (box(0, 0, 3, 2), (2.0, 4.0), {3.3: 53}, False),  # flush with two edges
        (box(4, -1, 5, 7), (2.0, 4.0), {3.3: 53}, False),  # it parts the floor
        (box(7, 3, 8.5, 4.5), (3.0, 3.3), {3.3: 57}, False),  # it runs into the floor's own hole
        (box(1, 1, 3, 4), (3.3, 4.0), {3.3: 59}, False),  # it only touches
        (box(1, 1, 3, 4), (3.2, 4.0), {3.3: 53, 3.2: 6}, True),  # a recess
    ],
)
def test_an_opening_in_a_floor(monkeypatch, outline, heights_m, tops_m2, needs_kernel):
    asked = []
    monkeypatch.setattr(meshes, "kernel_meshes", lambda *given: asked.extend(given[1]) or kernel_meshes(*given))
    slabs = read_ifc(floor_with_opening(outline, *heights_m)).slabs
    heights_m = np.round([slab.top.anchor[2] for slab in slabs], 3)
    areas_m2 = np.array([slab.top.footprint.area for slab in slabs])
    assert {each: areas_m2[heights_m == each].sum() for each in heights_m} == pytest.approx(tops_m2, abs=0.001)
    assert bool(asked) == needs_kernel
