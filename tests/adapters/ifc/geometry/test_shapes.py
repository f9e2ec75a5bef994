import json
import subprocess
import sys

import numpy as np
import pytest
import shapely
from builder import CONCRETE
from shapely import box
from support import building_of, messages, one_storey, opened, save, site_of, small_office, with_mesh
from variations import finely_meshed, moved_and_turned

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.ifc.geometry import shadow
from bim_bspo.adapters.ifc.geometry.meshes import Mesher, body
from bim_bspo.adapters.ifc.reading import walls


def figures(text):
    result = plan(building_of(text), Settings(stations=2))
    assert result.checks == ()
    building = result.site.building
    return [
        *(host.room.footprint.area for host in result.site.rooms),
        *(sum(patch.footprint.area for patch in host.permitted) for host in result.site.rooms),
        *sorted(each.thickness_m for each in (*building.walls, *building.slabs)),
        result.total_power_w * 1e3,
    ]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("vary", [moved_and_turned, lambda text, seed: finely_meshed(text, seed, 3000)])
def test_a_model_exported_otherwise_is_read_the_same(schema, vary, seed):
    text = small_office(schema, "mm").text()
    assert figures(vary(text, seed)) == pytest.approx(figures(text), rel=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_a_shadow_is_the_plain_union_of_its_triangles(seed):
    random = np.random.default_rng(seed)
    triangles = (random.uniform(0, 9, (4 + 8 * seed, 1, 2)) + random.normal(0, 1, (4 + 8 * seed, 3, 2))).round(seed % 3)
    expected = shapely.union_all(shapely.make_valid(shapely.polygons(triangles)))
    assert shadow.shadow(triangles + 5e6).area == pytest.approx(expected.area, rel=2e-3)


@pytest.mark.parametrize("crack_m", [1e-6, 2e-6, 3e-6])
def test_a_hole_stays_open_though_a_hairline_crack_leads_off_it(crack_m):
    floor = shapely.Point(0, 0).buffer(6, 8) - box(-1, 2, 1, 4) - box(0, -5, crack_m, 3)
    triangles = shapely.get_coordinates(shapely.constrained_delaunay_triangles(floor)).reshape(-1, 4, 2)[:, :3]
    top_and_underside = np.concatenate([triangles, triangles[:, ::-1]])
    assert shadow.shadow(top_and_underside).area == pytest.approx(floor.area, abs=0.01)


def dome_m(x, y):
    return 5.5 - 0.03 * (x**2 + y**2) * (1 + 0.002 * (x**2 + y**2))


def disc(rings, height_m):
    """Triangles over a circle of 8 m."""
    radius, angle = np.meshgrid(np.linspace(0, 8, rings + 1), np.linspace(0, 2 * np.pi, 4 * rings + 1))
    x, y = radius * np.cos(angle), radius * np.sin(angle)
    points = np.stack([x, y, height_m(x, y)], axis=-1).round(6)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return np.concatenate([np.stack(each, axis=2).reshape(-1, 3, 3) for each in ((a, b, c), (a, c, d))])


def test_a_dome_has_as_few_faces_however_fine_its_mesh_and_a_station_hangs_on_it():
    counts = []
    for rings in (16, 40):
        model, storey = one_storey()
        under = disc(rings, dome_m)
        with_mesh(model, "IfcSpace", storey, "Rotunda", np.concatenate([disc(rings, lambda x, y: 0 * x), under]))
        with_mesh(model, "IfcRoof", storey, "Dome", np.concatenate([under, under + np.array([0, 0, 0.2])]))
        result = plan(building_of(model), Settings(stations=1))
        (host,), (station,) = result.site.rooms, result.stations
        assert host.room.footprint.area == pytest.approx(np.pi * 64, rel=0.01)
        assert (station.z, station.ceiling) == (pytest.approx(dome_m(station.x, station.y), abs=0.025), "soffit")
        counts.append(len(host.ceiling))
    assert counts[1] < 2 * counts[0] < 1500


def test_a_wall_under_many_cuts_goes_to_the_kernel():
    model, storey = one_storey()
    model.wall(storey, (0, 0), (13, 0), CONCRETE, 4)
    parsed = opened(model)
    make, wall = parsed.file.create_entity, parsed.file.by_type("IfcWall")[0]
    (solid,) = body(wall).Items
    for left in range(13):
        at = make("IfcAxis2Placement3D", make("IfcCartesianPoint", (0.0, 0.0, 3.0 + left / 20)))
        outline = shapely.Point(left + 0.5, 0).buffer(0.5, 8) - shapely.Point(left + 0.5, 0.6).buffer(0.3)
        corners = make("IfcPolyline", [make("IfcCartesianPoint", each) for each in outline.exterior.coords])
        frame = make("IfcAxis2Placement3D", make("IfcCartesianPoint", (0.0, 0.0, 0.0)))
        cut = make("IfcPolygonalBoundedHalfSpace", make("IfcPlane", at), False, frame, corners)
        solid = make("IfcBooleanClippingResult", "DIFFERENCE", solid, cut)
    body(wall).Items = [solid]
    assert Mesher(parsed).direct(wall, body(wall)) is None
    assert read_ifc(parsed.file).walls[0].outline.area == pytest.approx(13 * 3.3, abs=0.3)


def column_on_grid(offsets, tapered=False, towards=None):
    """A 0.4 by 0.2 m column where the axes y = 3 and x = 4 cross, in a grid that is itself moved by (100, 0)."""
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(100, 0, 110, 8))
    model.element("IfcColumn", storey, "Column", box(0, 0, 0.4, 0.2), 0, 3)
    file = opened(model).file
    make, column = file.create_entity, file.by_type("IfcColumn")[0]

    def axis(*ends):
        return make("IfcGridAxis", None, make("IfcPolyline", [make("IfcCartesianPoint", end) for end in ends]), True)

    u, v = axis((0.0, 3.0), (2.0, 3.0)), axis((4.0, -5.0), (4.0, 50.0))
    at = make("IfcLocalPlacement", None, make("IfcAxis2Placement3D", make("IfcCartesianPoint", (100.0, 0.0, 0.0))))
    make("IfcGrid", "0" * 22, ObjectPlacement=at, UAxes=[u], VAxes=[v])
    crossing = make("IfcVirtualGridIntersection", (u, v), offsets)
    column.ObjectPlacement = make("IfcGridPlacement", crossing, towards and make("IfcDirection", towards))
    if tapered:
        (solid,) = body(column).Items
        body(column).Items = [make("IfcExtrudedAreaSolidTapered", *solid, solid.SweptArea)]
    return file


@pytest.mark.parametrize(
    ("options", "bounds"),
    [
        ({"offsets": (0.0, 0.0)}, (104, 3, 104.4, 3.2)),
        ({"offsets": (1.0, 0.5, 0.0)}, (103.5, 4, 103.9, 4.2)),
        ({"offsets": (0.0, 0.0), "towards": (0.0, 1.0)}, (103.8, 3, 104, 3.4)),
        ({"offsets": (0.0, 0.0), "tapered": True}, (104, 3, 104.4, 3.2)),
    ],
)
def test_a_grid_placement(options, bounds):
    (column,) = read_ifc(column_on_grid(**options)).obstacles
    assert column.footprint.bounds == pytest.approx(bounds, abs=1e-6)


def test_the_kernels_chatter_stays_out_of_the_json(tmp_path):
    path = save(column_on_grid((0.0, 0.0), tapered=True).to_string().encode(), tmp_path / "model.ifc")
    run = subprocess.run(
        [sys.executable, "-m", "bim_bspo.adapters.cli", "inspect", path, "--json", "-"], capture_output=True
    )
    assert len(json.loads(run.stdout)["rooms"]) == 1
    assert all(line.startswith((b"doubt", b"note")) for line in run.stderr.splitlines())


def test_an_operator_that_reverses_x_and_omits_axis2_mirrors():
    model, storey = one_storey()
    model.element("IfcColumn", storey, "Column", box(1, 2, 3, 5), 0, 3)
    file = opened(model).file
    make, shape = file.create_entity, body(file.by_type("IfcColumn")[0])
    origin = make("IfcCartesianPoint", (0.0, 0.0, 0.0))
    source = make("IfcRepresentationMap", make("IfcAxis2Placement3D", origin), make("IfcShapeRepresentation", *shape))
    operator = make("IfcCartesianTransformationOperator3D", make("IfcDirection", (-1.0, 0.0, 0.0)), None, origin)
    shape.Items = [make("IfcMappedItem", source, operator)]
    assert read_ifc(file).obstacles[0].footprint.bounds == pytest.approx((-3, 2, -1, 5))


def test_a_geos_failure_costs_one_wall(monkeypatch):
    whole, panels = building_of(small_office()), walls.panels

    def failing(element_id, *rest):
        if element_id == whole.walls[0].id:
            raise shapely.errors.GEOSException("TopologyException")
        return panels(element_id, *rest)

    monkeypatch.setattr(walls, "panels", failing)
    site = site_of(small_office())
    assert site.checks[0].elements == (whole.walls[0].id,)
    assert "1 of 12 walls" in messages(site)["walls-unread"]


def test_an_outline_that_loses_part_of_its_mesh_is_not_believed(monkeypatch):
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 9, 4) | box(0, 0, 3, 8))
    for name in ("_by_overlay", "_by_outer_edges"):
        monkeypatch.setattr(shadow, name, lambda flat: shapely.polygons(flat[0]))
    assert building_of(model).rooms[0].footprint.area == pytest.approx(48)
