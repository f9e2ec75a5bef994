import math

import numpy as np
import pytest
import shapely
from builder import CONCRETE, GLAZING, PARTITION, Opening
from shapely import box
from support import building_of, one_storey, site_of, small_office

from bim_bspo import InputError, Settings, evaluate, plan
from bim_bspo.layout import Layout
from bim_bspo.model.building import Construction, Wall
from bim_bspo.placement.problem import Problem
from bim_bspo.radio.materials import Classifier
from bim_bspo.radio.propagation import Propagation
from bim_bspo.site.wall_strips import is_solid
from bim_bspo.workbench import Workbench

OFF = 0.005


def room_with(*walls, ceiling_m=2.7, outline=None):
    """10 m by 6, with walls whose faces lie on its edges."""
    model, storey = one_storey()
    outline = outline or box(0, 0, 10, 6)
    model.room(storey, "1", "Hall", outline)
    model.ceiling(storey, outline, ceiling_m)
    for start, end, buildup, *openings in walls:
        model.wall(storey, start, end, buildup, 3.0, *openings)
    return model, storey


def south(*openings, buildup=CONCRETE):
    y = -buildup.thickness_m / 2
    return (0, y), (10, y), buildup, *(each._replace(at=(each.at, y)) for each in openings)


def spans(model, **options):
    strips = site_of(model, mounting="wall", **options).rooms[0].wall_strips
    return sorted(tuple(round(each, 2) for each in strip.line.bounds[::2]) for strip in strips)


def test_a_strip_lies_on_the_inner_face_clear_of_the_corners_and_only_where_there_is_a_wall():
    site = site_of(room_with(south())[0], mounting="wall", wall_mount_height_m=2.0)
    (strip,) = site.rooms[0].wall_strips
    assert strip.line.bounds == pytest.approx((0.502, OFF, 9.498, OFF))
    assert (strip.surface.height_range, strip.face.facing_rad) == ((2.0, 2.0), pytest.approx(math.pi / 2))
    assert not site.rooms[0].permitted
    assert not site_of(room_with(south())[0]).rooms[0].wall_strips


def test_a_space_that_is_drawn_to_the_centre_line_gets_the_same_face():
    site = site_of(room_with(south(), outline=box(0, -0.1, 10, 6))[0], mounting="wall")
    assert [strip.line.bounds for strip in site.rooms[0].wall_strips] == [pytest.approx((0.502, OFF, 9.498, OFF))]


@pytest.mark.parametrize("height_m", [1.2, 2.5])
def test_doors_windows_and_bare_openings_are_kept_clear_at_any_height_over_them(height_m):
    openings = Opening(2, 1.0), Opening(5, 1.0, 1.0, 0.9, "IfcWindow"), Opening(8, 1.0, kind=None)
    found = spans(room_with(south(*openings))[0], wall_mount_height_m=height_m)
    assert np.array(found) == pytest.approx(np.array([(0.5, 1.2), (2.8, 4.2), (5.8, 7.2), (8.8, 9.5)]), abs=0.025)


def test_a_column_and_a_wall_that_juts_into_the_room_make_corners_and_a_wall_behind_does_not():
    model, storey = room_with(south(), ((3, 0), (3, 0.8), PARTITION), ((5, -0.2), (5, -3), PARTITION))
    model.element("IfcColumn", storey, "Column", box(7, 0, 7.4, 0.4), 0, 3)
    assert spans(model) == [(0.5, 2.45), (3.55, 6.5), (7.9, 9.5)]


def test_glass_takes_no_station_and_the_settings_may_say_what_is_glass():
    glazed, solid = room_with(south(buildup=GLAZING))[0], room_with(south())[0]
    assert spans(glazed) == spans(solid, wall_types={"Core*": "glass"}) == []
    assert spans(solid, materials={"*concrete": "glass"}) == []
    assert spans(glazed, wall_types={"Glazed screen": "partition"}) == [(0.5, 9.5)]
    with pytest.raises(InputError, match=r"No room has a solid wall.*no clear wall.*Set mounting to either"):
        plan(building_of(glazed), Settings(mounting="wall"))


def test_the_whole_device_stays_under_the_ceiling():
    def heights_m(ceiling_m, **options):
        (host,) = site_of(room_with(south(), ceiling_m=ceiling_m)[0], mounting="wall", **options).rooms
        return [strip.surface.height_range[0] for strip in host.wall_strips]

    assert [heights_m(each, wall_mount_height_m=2.2) for each in (2.3, 2.25)] == [[2.2], []]
    assert [heights_m(each) for each in (2.7, 2.2, 2.13, 1.95)] == [[2.2], [2.1], [2.0], []]


def test_its_own_wall_counts_against_the_room_behind_and_not_its_own():
    site = site_of(small_office(), mounting="wall")
    mount, radio = site.mount_at((5.05 + OFF, 4.0, 2.2)), Propagation(site, Settings())
    assert (mount.facing_rad, mount.host.room.number, mount.is_permitted) == (0, "002", True)
    targets = radio.point_targets(np.array([(2.0, 4.0, 1.0), (8.0, 4.0, 1.0)]), np.zeros(2))
    behind, before = (radio.explain(targets, index, mount) for index in range(2))
    assert [each.element_id for each in behind.crossings] == [mount.wall_id]
    assert behind.loss_db > behind.distance_loss_db + 1
    assert before.crossings == ()


def test_a_point_is_on_a_wall_only_at_its_face_and_below_the_ceiling():
    site = site_of(small_office())
    points = [(4.92, 4, 2), (4.97, 4, 2), (4.7, 4, 2), (4.92, 4, 2.7), (4.92, 1, 1.5)]  # the last is on the door
    assert [site.mount_at(each).facing_rad for each in points] == pytest.approx([math.pi] * 2 + [None] * 3)


def test_the_nearest_free_point_is_on_a_wall_and_clear_of_other_stations():
    model = room_with(south())[0]
    walls, either = (
        Problem.of(site_of(model, mounting=each), Settings(mounting=each)).ceiling for each in ("wall", "either")
    )
    first = walls.nearest_free(np.array([4.0, 3.0]), 0, [])
    assert (first.position, first.kind) == (pytest.approx((4, OFF, 2.2)), "wall")
    assert walls.nearest_free(np.array([4.1, 3.0]), 0, [first]).position == pytest.approx((5, OFF, 2.2), abs=0.01)
    assert [either.nearest_free(np.array([4.0, y]), 0, []).kind for y in (0.2, 0.3)] == ["wall", "ceiling"]
    assert (len(either.wall_lines(0)), len(either.surfaces(0))) == (1, 1)


def test_a_plan_on_walls_is_found_again_from_its_positions_alone():
    building = building_of(small_office(site_origin_m=(30.0, -5.0, 2.0), site_direction=(0.8, 0.6)))
    made = plan(building, Settings(mounting="wall", stations=3))
    assert made.covered
    assert not made.warnings
    assert {(each.mount.kind, each.ceiling, round(each.mounting_height_m, 4)) for each in made.stations} == {
        ("wall", None, 2.2)
    }
    for each in made.stations:
        x, y, _ = each.mount.position
        ahead = shapely.Point(x + 0.3 * math.cos(each.mount.facing_rad), y + 0.3 * math.sin(each.mount.facing_rad))
        assert each.mount.host.room.footprint.contains(ahead)
    pins = [{"x": each.x, "y": each.y, "z": each.z} for each in made.stations]
    for mounting, warnings in (("wall", 0), ("ceiling", 3)):
        again = evaluate(building, Settings(mounting=mounting, pins=pins))
        assert [each.mount[3:] for each in again.stations] == [each.mount[3:] for each in made.stations]
        assert sum('mounting is "ceiling"' in each for each in again.warnings) == len(again.warnings) == warnings


def test_a_pin_without_a_height_sits_on_the_wall_that_it_is_at():
    pins = [{"x": x, "y": 4, "storey": "Level 0"} for x in (5.1, 8)]
    found = evaluate(building_of(small_office()), Settings(mounting="either", pins=pins))
    assert [each.position for each in found.stations] == [pytest.approx((5.055, 4, 2.2)), pytest.approx((8, 4, 2.7))]


@pytest.mark.parametrize(
    ("point", "fault"), [((5.06, 4, 1.5), "1.50 m above the floor"), ((5.06, 5.8, 2.2), "too close to a corner")]
)
def test_a_pin_on_the_wrong_part_of_a_wall_is_told_why(point, fault):
    found = evaluate(
        building_of(small_office()), Settings(mounting="wall", pins=[dict(zip("xyz", point, strict=True))])
    )
    assert any("not on a permitted part of a wall" in each and fault in each for each in found.warnings)


def test_the_rules_hold_on_walls_and_the_cable_drops_to_the_station():
    building = building_of(small_office(first_name="Toilet"))
    common = {"mounting": "wall", "comms_rooms": ["003"], "stations": 2}
    named = plan(building, Settings(**common, mount_rooms=["?02"]))
    assert {each.room for each in named.stations} == {"Office 002", "Office 102"}
    (at, _), (over, _) = named.stations[0].cable.route[:2]
    assert np.subtract(over, at) == pytest.approx((0, 0, 0.5), abs=1e-6)
    short = plan(building, Settings(**common, max_cable_m=9))
    assert all(each.cable_m <= 9 and each.mount.kind == "wall" for each in short.stations)
    problem = Problem.of(named.site, Settings(mounting="wall"))
    assert {patch.host.room.name for patch in problem.reserve.patches} == {"Toilet"}
    assert {patch.host.room.name for patch in problem.ceiling.patches} == {"Office"}


def test_a_dragged_station_snaps_to_a_wall_and_faces_the_room():
    bench = Workbench(building_of(small_office()), Settings(mounting="wall"))
    (station,) = bench.evaluate(bench.moved(Layout(), None, np.array([11.0, 3.0]), 0)).stations
    assert station.position == pytest.approx((11.95 - OFF, 3.1, 2.2))
    assert (station.mount.facing_rad, station.room) == (pytest.approx(math.pi), "Office 002")


@pytest.mark.parametrize(("key", "is_glass"), [("Basic Wall:Screen", True), ("Screen", True), ("Basic Wall", False)])
def test_wall_types_names_the_same_walls_for_mounting_as_for_the_radio(key, is_glass):
    wall = Wall("id", (0, 0), (4, 0), 0.2, shapely.box(0, 0, 4, 3), Construction("wall", "Basic Wall:Screen:123456"))
    settings = Settings(wall_types={key: "glass"})
    assert (Classifier(settings).attenuation(wall).material_class == "glass") == is_glass
    assert is_solid(wall, settings) != is_glass
