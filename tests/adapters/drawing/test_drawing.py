import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from support import SAMPLE, building_of, default_plan, small_office

from bim_bspo import Settings, evaluate
from bim_bspo.adapters.drawing.base_plan import fabric, floor, grid, room_labels
from bim_bspo.adapters.drawing.ceiling_plan import Draughtsman
from bim_bspo.adapters.drawing.lettering import Lettering
from bim_bspo.adapters.drawing.section import sections
from bim_bspo.adapters.drawing.shapes import Dimension, Figure, Marker, Text, plain
from bim_bspo.adapters.drawing.view import View, standard_scale
from bim_bspo.model.geometry import wall_footprints
from bim_bspo.site.build import build_site

A3 = (400.0, 240.0)


def pinned(building, *points):
    return evaluate(building, Settings(pins=[{"x": x, "y": y, "z": z} for x, y, z in points]))


def with_grid(model, storey, curves):
    add = model.block.add
    axes = [add("IfcGridAxis", AxisTag=tag, AxisCurve=curve, SameSense=True) for tag, curve in curves.items()]
    placement, _ = model.prism(storey, shapely.Polygon(), storey.elevation_m, 1)
    model.root("IfcGrid", "Grid", ObjectPlacement=placement, UAxes=axes[:1], VAxes=axes[1:])


def gridded_office(unit="m", **placement):
    model = small_office(unit=unit, **placement)
    add = model.block.add

    def point(x, y):
        return add("IfcCartesianPoint", Coordinates=(x * model.units_per_m * 1.0, y * model.units_per_m * 1.0))

    def polyline(*points):
        return add("IfcPolyline", Points=[point(*each) for each in points])

    for storey in model.storeys:
        along = add("IfcVector", Orientation=add("IfcDirection", DirectionRatios=(1.0, 0.0)), Magnitude=1.0)
        trimmed = add(
            "IfcTrimmedCurve",
            BasisCurve=add("IfcLine", Pnt=point(0, 2.5), Dir=along),
            Trim1=[point(-2, 2.5)],
            Trim2=[point(23, 2.5)],
            SenseAgreement=True,
            MasterRepresentation="CARTESIAN",
        )
        bent = polyline((2, -2), (3, 3), (2, 8))
        with_grid(model, storey, {"A": trimmed, "1": polyline((16, -2), (16, 3), (16, 8)), "bent": bent})
    return model


def texts(shapes):
    return [shape for shape in plain(shapes) if isinstance(shape, Text)]


def assert_clear(drawing):
    boxes = [text.outline for text in texts(drawing.shapes)]
    assert shapely.union_all(boxes).area == pytest.approx(sum(box.area for box in boxes), abs=1e-6)
    assert drawing.view.window.buffer(1e-6).covers(shapely.union_all(boxes))


def assert_measurable(result):
    """Each figure is the distance to a face of one of the model's own elements, and the two fix the point."""
    building, found = result.site.building, 0
    for drawing in Draughtsman(result).storeys(A3):
        assert_clear(drawing)
        cut_m = result.site.levels[drawing.section.level].elevation_m + 1.2
        solids = [*wall_footprints([w for w in building.walls if w.outline.bounds[1] < cut_m < w.outline.bounds[3]])]
        solids += [each.footprint for each in building.obstacles if each.kind == "column"]
        corners = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(solids))]
        start, run = np.vstack([each[:-1] for each in corners]), np.vstack([np.diff(each, axis=0) for each in corners])
        normal = run[:, ::-1] * (1, -1) / np.hypot(*run.T)[:, None]
        for station in (each for each in result.stations if each.mount.level == drawing.section.level):
            at = np.array(station.mount.position[:2])
            dimensions = [each for each in drawing.shapes if isinstance(each, Dimension)]
            own = [each for each in dimensions if math.dist(drawing.view.on_site(each.start), at) < 1e-6]
            ways = [drawing.view.on_site(each.end) - at for each in own]
            ways = [way / np.linalg.norm(way) for way in ways]
            assert len(own) == 2
            assert abs(ways[0] @ ways[1]) < 0.77
            for dimension, way in zip(own, ways, strict=True):
                distance_m = (((start - at) * normal).sum(axis=1) * np.sign(normal @ way))[abs(normal @ way) > 0.9999]
                assert abs(distance_m - int(dimension.label.lines[0]) / 1000).min() < 0.01
                found += 1
    assert found == 2 * len(result.stations)


def test_the_sample_can_be_set_out():
    assert_measurable(default_plan(SAMPLE))


@pytest.mark.parametrize("name", ["office_a", "digitalhub", "campus"])
def test_real_models_can_be_set_out(shared, name):
    assert_measurable(default_plan(next((shared / "corpus").glob(f"{name}_*.ifc"))))


def test_a_station_is_measured_from_the_nearest_faces_and_not_from_a_door():
    building = building_of(small_office())
    partition = next(wall for wall in building.walls if wall.start[0] == wall.end[0] == 5 and wall.length_m > 5)
    (beside_wall, beside_door) = Draughtsman(pinned(building, (6, 4, 2.7), (6, 1, 6.2))).measurements.values()
    north, west = sorted(beside_wall, key=lambda each: -each.length_mm)
    assert west.length_mm == pytest.approx(1000 - 500 * partition.thickness_m, abs=3)
    assert west.text(0.0).endswith("from wall to the west")
    assert north.text(0.0).endswith("from wall to the north")
    assert any(each.text(0.0).endswith("from line of wall to the west") for each in beside_door)


@pytest.mark.parametrize("unit", ["m", "mm"])
def test_grid_lines_are_drawn_once_and_measured_from(unit):
    building = building_of(gridded_office(unit))
    assert sorted((line.label, line.height_m) for line in building.grid_lines) == [
        ("1", 0),
        ("1", 3.5),
        ("A", 0),
        ("A", 3.5),
    ]
    draughtsman = Draughtsman(pinned(building, (17.25, 3.1, 6.2)))
    assert {each.text(0.0) for each in draughtsman.measurements["BS-01"]} == {
        "1250 from grid 1 to the west",
        "600 from grid A to the south",
    }
    for drawing in draughtsman.storeys(A3):
        assert sorted(text.lines for text in texts(drawing.shapes) if text.layer == "grid-name") == [("1",), ("A",)]
        assert_clear(drawing)


def test_without_walls_the_edges_of_rooms_serve():
    result = pinned(replace(building_of(small_office()), walls=()), (1, 2, 2.7))
    assert {each.text(0.0) for each in Draughtsman(result).measurements["BS-01"]} == {
        "900 from room edge to the west",
        "1900 from room edge to the south",
    }


def test_crowded_stations_keep_their_labels_apart():
    result = pinned(building_of(small_office()), *((x + 0.6, y, 2.7) for x in range(5, 11) for y in (1, 2, 3, 4)))
    draughtsman = Draughtsman(result)
    ground, first = draughtsman.storeys((259.0, 150.0))
    assert_clear(ground)
    assert_clear(draughtsman.detail(result.stations[7], (120.0, 100.0)))
    assert [sum(isinstance(shape, Marker) for shape in each.shapes) for each in (ground, first)] == [24, 0]


def test_a_cable_is_drawn_on_each_storey_that_it_passes():
    building = building_of(small_office(first_name="Server room"))
    result = pinned(building, (18, 3, 6.2))
    ground, first = Draughtsman(result).storeys(A3)
    runs = [
        (each, shape) for each in (ground, first) for shape in each.shapes if getattr(shape, "layer", "") == "cable"
    ]
    corners = np.array([point[:2] for point, _ in result.stations[0].cable.route])
    drawn_m = sum(shape.geometry.length * each.view.scale / 1000 for each, shape in runs)
    assert drawn_m == pytest.approx(shapely.LineString(corners).length, abs=0.02)
    words = [{line for text in texts(each.shapes) for line in text.lines} for each in (ground, first)]
    assert {"Rack", "up"} <= words[0]
    assert "down" in words[1]


def test_the_base_plan_needs_only_a_site():
    section = sections(build_site(building_of(gridded_office()), Settings()))[0]
    view = View.fitting([room.footprint for room in section.rooms], 0.0, A3, 10)
    lettering = Lettering(view.window)
    shapes = [floor(section, view), *fabric(section, view), *grid(section, view, lettering)]
    shapes += room_labels(section, view, lettering)
    assert {"floor", "wall", "door", "grid"} <= {shape.layer for shape in shapes if isinstance(shape, Figure)}
    assert ("Office", "002") in [text.lines for text in texts(shapes)]


def test_scales_are_standard_ones():
    assert list(map(standard_scale, (3, 100, 100.1, 240, 1100, 6000))) == [20, 100, 200, 250, 1250, 10_000]
