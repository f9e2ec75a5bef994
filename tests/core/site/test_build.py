from dataclasses import replace

import numpy as np
import pytest
import shapely
from builder import CONCRETE, PARTITION, Builder
from shapely import box
from support import building_of, messages, one_storey, opened, site_of, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.model.building import Surface
from bim_bspo.model.surfaces import lower_envelope, lowest_first
from bim_bspo.site.build import site_in_own_frame

ROOM = box(0, 0, 10, 6)


def reasons(site):
    return {space.name: space.reason for space in site.skipped}


def ceiling_at(site, x, y):
    patch = site.rooms[0].ceiling_at(x, y)
    return patch.kind, round(float(patch.height_at((x, y))), 3)


def permitted(site, index=0):
    return shapely.union_all([patch.footprint for patch in site.rooms[index].permitted])


def test_datums_foundations_and_duplicates_are_not_floors():
    model = small_office()
    for name, elevation_m in (("Foundation", -1.2), ("Ceiling datum", 2.7), ("Level 1 copy", 3.5), ("Parapet", 8)):
        model.add_storey(name, elevation_m)
    site = site_of(model)
    assert [level.storey.name for level in site.levels] == ["Level 0", "Level 1"]
    assert site.floors_between.tolist() == [[0, 1], [1, 0]]
    assert [storey.elevation_m for storey in site.building.storeys] == [-1.2, 0, 2.7, 3.5, 3.5, 7, 8]


def test_a_floor_without_rooms_still_lies_between():
    model = Builder("Test")
    for level in range(3):
        storey = model.add_storey(f"L{level}", 3.0 * level)
        model.slab(storey, ROOM)
        if level != 1:
            model.room(storey, str(level), "Office", ROOM)
    site = site_of(model)
    assert site.floors_between[site.rooms[0].level, site.rooms[1].level] == 2


def test_each_building_counts_its_own_floors():
    first = building_of(small_office())
    tall = {
        storey: replace(storey, id=f"b{storey.id}", building_id="b", elevation_m=storey.elevation_m * 2)
        for storey in first.storeys
    }
    beside = [
        replace(
            room,
            id=f"b{room.id}",
            storey=tall[room.storey],
            floor_m=room.floor_m * 2,
            top=(room.top[0].raised(room.floor_m),),
            footprint=shapely.affinity.translate(room.footprint, 50),
        )
        for room in first.rooms
    ]
    site = site_in_own_frame(
        replace(first, storeys=(*first.storeys, *tall.values()), rooms=(*first.rooms, *beside)), Settings()
    )
    at = {(level.storey.building_id == "b", level.elevation_m): index for index, level in enumerate(site.levels)}
    assert site.floors_between[at[True, 0], at[True, 7]] == 1
    assert site.floors_between[at[True, 0], at[False, 0]] == 0


def test_the_ceiling_is_the_lowest_surface_at_each_point(schema):
    model, storey = one_storey(schema)
    model.room(storey, "1", "Hall", ROOM, height_m=4)
    model.ceiling(storey, box(0, 0, 3, 6), 2.6)
    model.slab(model.add_storey("Roof", 5.0), box(0, 0, 8, 6))
    site = site_of(model)
    assert [ceiling_at(site, x, 3) for x in (1, 5, 9)] == [
        ("suspended ceiling", 2.6),
        ("soffit", 4.75),
        ("space top", 4),
    ]
    assert not permitted(site).intersects(shapely.MultiPoint([(3, 3), (9, 3)]))


def test_the_space_top_serves_where_nothing_is_modelled_and_says_so():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", ROOM, height_m=3)
    site = site_of(model)
    assert site.rooms[0].permitted[0].kind == "space top"
    assert "own top is used" in messages(site)["ceilings-missing"]


@pytest.mark.parametrize("seed", range(10))
def test_the_lower_envelope_of_sloped_surfaces(seed):
    random = np.random.default_rng(seed)
    surfaces = [
        Surface(
            shapely.Point(random.uniform(0, 8, 2)).buffer(4, 2),
            (5, 3, random.uniform(2, 4)),
            tuple(random.normal(0, 0.4, 2) * (each % 3 > 0)),
        )
        for each in range(7)
    ]
    patches, uncovered = lower_envelope(Surface(ROOM, (0, 0, 1.5)), lowest_first(surfaces))
    assert sum(patch.footprint.area for patch in patches) + uncovered.area == pytest.approx(60, abs=1e-3)
    for xy in random.uniform(0, (10, 6), (50, 2)):
        above = [
            float(each.height_at(xy))
            for each in surfaces
            if shapely.contains_xy(each.footprint, *xy) and each.height_at(xy) > 1.5
        ]
        found = [float(patch.height_at(xy)) for patch in patches if shapely.contains_xy(patch.footprint, *xy)]
        assert found == pytest.approx(sorted(above)[:1], abs=1e-3)


def test_a_sloped_roof_is_permitted_between_headroom_and_the_height_limit():
    model, storey = one_storey()
    model.room(storey, "1", "Attic", ROOM)
    building = replace(building_of(model), overhead=(Surface(ROOM, (0, 0, 0), (1.0, 0.0)),))
    site = site_in_own_frame(building, Settings(max_mounting_height_m=5))
    assert permitted(site).bounds == pytest.approx((1.95, 0.5, 5, 5.5), abs=0.01)


def test_spaces_that_are_no_rooms_are_skipped_with_a_reason():
    model = small_office()
    ground = model.storeys[0]
    model.room(ground, "A", "Zone", box(0, 0, 21, 6))
    model.room(ground, "B", "MEP space", box(0, 0, 5, 6))
    model.room(ground, "C", "Yard", box(30, 0, 35, 6), use="EXTERNAL")
    model.room(ground, "D", "Declared", box(40, 0, 45, 6), use="GFA")
    model.room(ground, "E", "Nameless", box(21.2, 0, 23, 2), height_m=7.5)
    model.room(ground, "F", "Installationsschacht", box(50, 0, 52, 2))
    model.room(ground, "G", "Lift lobby", box(60, 0, 62, 4))
    model.room(ground, "H", "Unplaced", shapely.Polygon())
    model.room(ground, "I", "Open to the sky", box(0, -8, 8, -0.1))
    model.wall(ground, (21, 2.1), (23, 2.1), CONCRETE, 7)
    model.wall(ground, (21, -0.1), (23, -0.1), CONCRETE, 7)
    assert reasons(site_of(model)) == {
        "Zone A": "gross-area space",
        "MEP space B": "duplicate of Office 001",
        "Yard C": "exterior",
        "Declared D": "gross-area space",
        "Nameless E": "shaft or lift",
        "Installationsschacht F": "shaft or lift",
        "Unplaced H": "no geometry",
        "Open to the sky I": "exterior",
    }


def test_geometry_outranks_a_name_and_the_settings_outrank_both():
    model = small_office(first_name="Roof plant room").text()
    assert not site_of(model).skipped
    site = site_of(model, exclude_rooms=["roof*", "nowhere"], no_mount_rooms=["002"])
    assert reasons(site) == {"Roof plant room 001": "excluded in the settings"}
    assert site.rooms[0].no_mount_reason == "ruled out in the settings"
    assert any("'nowhere' in exclude_rooms matches no room" in warning for warning in site.warnings)


def test_word_lists_are_settable():
    model, storey = one_storey()
    model.room(storey, "1", "Lyfta", box(0, 0, 2, 2))
    assert not site_of(model).skipped
    assert reasons(site_of(model, shaft_words=["lyfta"])) == {"Lyfta 1": "shaft or lift"}
    assert not site_of(model, shaft_words=["lyfta"], include_rooms=["1"]).skipped


def test_stations_keep_clear_of_walls_columns_and_lights():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", ROOM)
    model.ceiling(storey, ROOM, 2.7)
    model.wall(storey, (3, 0), (3, 3), PARTITION, 3)
    model.wall(storey, (8, 0), (8, 3), PARTITION, 1.5)
    model.element("IfcColumn", storey, "Column", box(5, 3, 5.4, 3.4), 0, 3)
    model.element("IfcLightFixture", storey, "Light", box(8, 4, 8.6, 4.6), 2.65, 0.1)
    allowed = permitted(site_of(model, wall_clearance_m=0.7))
    things = [ROOM.boundary, box(2.95, 0, 3.05, 3), box(5, 3, 5.4, 3.4), box(8, 4, 8.6, 4.6), box(7.95, 0, 8.05, 3)]
    assert [allowed.distance(each) for each in things] == pytest.approx([0.7, 0.7, 0.7, 0.3, 0], abs=0.005)


def test_no_station_over_a_void_or_in_a_stair():
    model, ground = one_storey()
    upper = model.add_storey("Upper", 3.0)
    model.room(ground, "1", "Hall", ROOM)
    model.room(ground, "2", "Nameless", box(11, 0, 14, 6))
    model.element("IfcStair", ground, "Flight", box(11, 1, 14, 5), 0, 3)
    model.slab(upper, ROOM - box(6, 1, 9, 5))
    model.room(upper, "3", "Gallery", ROOM)
    site = site_of(model)
    assert site.rooms[1].no_mount_reason == "stair"
    assert permitted(site, 2).contains(shapely.Point(3, 3))
    assert not permitted(site, 2).intersects(box(6.1, 1.1, 8.9, 4.9))


def test_a_missing_slab_is_assumed_and_reported():
    model, ground = one_storey()
    upper = model.add_storey("Upper", 3.0)
    for storey in (ground, upper):
        model.room(storey, "1", "Hall", ROOM)
    model.ceiling(upper, ROOM, 2.5)
    site = site_of(model)
    assert ceiling_at(site, 5, 3) == ("space top", 2.44)
    assert len(site.slabs) == 1
    assert "No slab is modelled under Upper" in messages(site)["floor-assumed"]


def test_rooms_are_derived_where_the_model_has_none(schema):
    site = site_in_own_frame(replace(building_of(small_office(schema)), rooms=()), Settings())
    assert [host.room.footprint.area for host in site.rooms] == pytest.approx(
        [4.85 * 5.8, 6.9 * 5.8, 8.85 * 5.8] * 2, rel=0.01
    )
    assert all(host.room.is_derived and host.permitted[0].kind == "suspended ceiling" for host in site.rooms)
    assert "6 rooms on Level 0, Level 1 were derived" in messages(site)["rooms-derived"]


def test_a_storey_without_spaces_is_derived_only_on_request():
    building = building_of(small_office())
    building = replace(building, rooms=tuple(room for room in building.rooms if room.floor_m == 0))
    default, requested = (
        site_in_own_frame(building, Settings()),
        site_in_own_frame(building, Settings(derive_rooms="missing")),
    )
    assert len(default.rooms) == 3
    assert "on Level 1, but the model has no spaces there" in messages(default)["floors-unserved"]
    assert [host.room.is_derived for host in requested.rooms] == [False] * 3 + [True] * 3


def test_heights_follow_a_floor_that_slopes():
    model, storey = one_storey()
    model.room(storey, "1", "Ramp", ROOM)
    building = building_of(model)
    floor = Surface(ROOM, (0, 0, 0), (0.3, 0.0))
    room = replace(building.rooms[0], uneven_floor=(floor,), top=(floor.raised(2.6),))
    building = replace(building, rooms=(room,), overhead=(floor.raised(-0.2), floor.raised(2.6)))
    result = plan(building, Settings(stations=2))
    for station, link in zip(result.stations, result.areas, strict=True):
        assert (station.z - 0.3 * station.x, station.mounting_height_m) == pytest.approx((2.6, 2.6))
        assert link.path.source[2] - 0.3 * link.path.source[0] == pytest.approx(1.2)


def test_a_stepped_space_is_read_with_both_floors():
    model, storey = one_storey()
    model.room(storey, "1", "Pool", box(0, 0, 6, 6), height_m=6)
    model.add_space(storey, "2", "Deck", box(6, 0, 10, 6), 2.0, 4.0)
    file = opened(model).file
    pool, deck = file.by_type("IfcSpace")
    (solid,) = deck.Representation.Representations[0].Items
    solid.Position = deck.ObjectPlacement.RelativePlacement
    pool.Representation.Representations[0].Items += (solid,)
    assert read_ifc(file).rooms[0].floor_at(np.array([[3.0, 3], [8, 3]])).tolist() == [0, 2]


def test_a_space_drawn_from_below_its_slab_stands_on_it():
    model, storey = one_storey()
    model.slab(storey, ROOM)
    model.add_space(storey, "1", "Hall", ROOM, -0.8, 3.8)
    site = site_of(model)
    assert (site.rooms[0].room.floor_m, ceiling_at(site, 5, 3)) == (0, ("space top", 3))


def test_the_rest_of_a_room_with_a_zone_in_it_is_served():
    model, storey = one_storey()
    model.room(storey, "1", "Büro gross", ROOM)
    model.room(storey, "2", "Desk zone", box(0, 0, 6, 6))
    assert [host.room.footprint.area for host in site_of(model).rooms] == pytest.approx([24, 36])
    site = site_of(model, gross_area_words=["gross"])
    assert reasons(site) == {"Büro gross 1": "duplicate of Desk zone 2"}
    assert "24 m² of the skipped area" in messages(site)["floors-unserved"]


def test_a_plenum_is_neither_a_room_nor_a_floor_but_a_room_left_low_is():
    model = small_office()
    model.add_space(model.storeys[1], "P", "Void", box(0, 0, 21, 6), 6.25, 0.5)
    model.room(model.storeys[0], "L", "Left low", box(30, 0, 35, 6), height_m=1)
    model.ceiling(model.storeys[0], box(30, 0, 35, 6), 2.7)
    site = site_of(model)
    assert (reasons(site), len(site.levels), site.checks) == ({"Void P": "too low for a room"}, 2, ())


@pytest.mark.parametrize("name", ["Site Office", "Garden Room", "Office Dr Chase"])
def test_a_room_is_not_skipped_for_what_it_is_named_after(name):
    model, storey = one_storey()
    model.room(storey, "1", name, box(0, 0, 4, 4))
    assert not site_of(model).skipped


def test_slats_hold_a_station_but_the_slab_behind_slots_and_cut_outs_does_not():
    slats = shapely.union_all([box(x, 0, x + 0.13, 6) for x in np.arange(0, 10, 0.16)])
    for ceiling in (slats, ROOM - box(4.7, 2.7, 5.3, 3.3)):
        model, storey = one_storey()
        model.room(storey, "1", "Hall", ROOM)
        model.ceiling(storey, ceiling, 2.6)
        model.slab(model.add_storey("Roof", 4.0), ROOM)
        assert {patch.kind for patch in site_of(model).rooms[0].permitted} == {"suspended ceiling"}


def test_no_floor_is_assumed_under_a_ground_floor_up_the_hill():
    model, low = one_storey()
    model.room(low, "1", "Hall", ROOM)
    model.room(model.add_storey("Uphill", 4.0), "2", "Hall", box(30, 0, 40, 6))
    assert not site_of(model).slabs


def test_a_station_over_a_void_belongs_to_the_hall_below_it():
    model, ground = one_storey()
    upper = model.add_storey("Upper", 3.0)
    model.room(ground, "1", "Hall", ROOM)
    model.slab(upper, ROOM - box(5, 1, 9, 5))
    model.room(upper, "2", "Gallery", ROOM)
    model.slab(model.add_storey("Roof", 6.0), ROOM, kind="ROOF")
    site = site_of(model)
    height_m = ceiling_at(site, 7, 3)[1]
    assert height_m > 5
    assert [site.locate((x, 3, height_m))[0].room.name for x in (7, 2)] == ["Hall", "Gallery"]
