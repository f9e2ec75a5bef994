"""The floor account, and what is and is not a room."""

from dataclasses import replace
from itertools import pairwise, product

import pytest
from builder import CONCRETE, Opening
from shapely import box
from support import building_of, messages, one_storey, site_of, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.outputs.floor_account import floor_account_json
from bim_bspo.site.build import build_site
from bim_bspo.site.site import Mount
from bim_bspo.site.support import unsupported_stations


def ring(model, storey, outline, height_m):
    corners = outline.exterior.coords
    for start, end in pairwise(corners):
        model.wall(storey, start, end, CONCRETE, height_m)


def served_m2(site):
    return [row.served_m2 for row in site.floor_account if row.served_m2]


def doubts(site):
    return [check.code for check in site.checks if check.severity == "doubt"]


@pytest.fixture(scope="module")
def office():
    return building_of(small_office())


def test_a_sound_floor_is_rooms_and_walls(office):
    site = build_site(office, Settings(exclude_rooms=["101"]))
    ground, upper = site.floor_account
    assert (ground.served_m2, upper.floor_m2) == pytest.approx((20.4 * 5.8, 21 * 6))
    assert dict(upper.skipped) == pytest.approx(
        {"excluded in the settings": 4.8 * 5.8, "walls and narrow places": 21 * 6 - 20.4 * 5.8}
    )
    assert (ground.unexplained_m2, upper.unexplained_m2, site.checks) == (0, 0, ())


@pytest.mark.parametrize("use", [None, "exterior", "gross area"])
def test_the_floor_of_a_lost_room_is_unexplained_whatever_the_cause(office, use):
    rooms = [room for room in office.rooms if room.number != "102"]
    if use:
        rooms += [replace(room, declared_use=use) for room in office.rooms if room.number == "102"]
    site = build_site(replace(office, rooms=tuple(rooms)), Settings())
    assert "40 m² on Level 1 (at x 8.5, y 3.0 m)" in messages(site)["floors-unserved"]
    row = floor_account_json(site)[1]
    assert row["unexplained"] == [{"x": 8.5, "y": 3.0, "area_m2": pytest.approx(6.9 * 5.8, abs=0.1)}]
    assert row["floor_m2"] == pytest.approx(row["served_m2"] + row["skipped_m2"] + row["unexplained_m2"], abs=1e-9)
    assert row["floor_m2"] == pytest.approx(21 * 6, abs=0.1)


def test_a_storey_with_neither_rooms_nor_walls_is_unexplained():
    model = small_office()
    model.slab(model.add_storey("Shell", 7.25), box(0, -4, 21, 6))
    model.slab(model.add_storey("Top", 10.5), box(0, -4, 21, 6), kind="ROOF")
    assert "210 m² on Shell" in messages(site_of(model))["floors-unserved"]


def test_a_balcony_and_a_courtyard_are_explained():
    model = small_office()
    model.slab(model.storeys[1], box(0, -2, 21, -0.1))
    model.slab(model.add_storey("Eaves", 7.0), box(0, -2, 21, 0), kind="ROOF")
    model.slab(model.storeys[0], box(0, 6, 8, 14))
    ring(model, model.storeys[0], box(0, 6, 8, 14), 3)
    site = site_of(model)
    ground, upper = (dict(row.skipped) for row in site.floor_account)
    assert (ground["open to the sky"], upper["outside the walls"]) == pytest.approx((7.8**2, 21 * 1.9), rel=0.02)
    assert site.checks == ()


def roofless_hall():
    """One stretch of its facade is low, and it has more doors than walls."""
    model, storey = one_storey()
    model.slab(storey, box(0, 0, 30, 12))
    model.wall(storey, (0, 0), (30, 0), CONCRETE, 5, *(Opening((x, 0)) for x in range(2, 29, 3)))
    for start, end in [((30, 0), (30, 12)), ((30, 12), (16, 12)), ((14, 12), (0, 12)), ((0, 12), (0, 0))]:
        model.wall(storey, start, end, CONCRETE, 5)
    model.wall(storey, (16, 12), (14, 12), CONCRETE, 1.4)
    return model


def test_a_hall_is_a_room_despite_a_low_stretch_and_its_stations_hang_at_the_walls_height_in_doubt():
    site = site_of(roofless_hall())
    assert served_m2(site) == pytest.approx([29.8 * 11.8], rel=0.01)
    (station,) = plan(building_of(roofless_hall())).stations
    assert station.z == pytest.approx(5)
    (check,) = unsupported_stations(site, [("BS-01", Mount((15, 6, 5), 0, site.rooms[0]))])
    assert (check.code, check.severity, "BS-01 in Derived room D1" in check.message) == (
        "station-unsupported",
        "doubt",
        True,
    )


def test_a_station_is_supported_by_a_ceiling_or_a_wall_and_not_by_air():
    site = site_of(small_office())
    points = {"ceiling": (2, 3, 2.7), "wall": (0.15, 3, 2.0), "air": (2, 3, 2.0), "garden": (2, -9, 2.7)}
    (check,) = unsupported_stations(site, [(name, Mount(at, 0, site.locate(at)[0])) for name, at in points.items()])
    assert "2 stations, so the mounting height there may be wrong: air in Office 001, garden." in check.message


def test_a_spaces_top_must_do_in_a_model_without_any_ceiling():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 10, 6))
    site = site_of(model)
    assert unsupported_stations(site, [("BS-01", Mount((5, 3, 2.44), 0, site.rooms[0]))]) == []


def test_a_roof_terrace_is_no_room():
    model = small_office()
    terrace = model.add_storey("Terrace", 7.05)
    model.slab(terrace, box(0, 0, 21, 6))
    ring(model, terrace, box(0, 0, 21, 6), 2.12)
    site = build_site(replace(building_of(model), rooms=()), Settings())
    assert (len(site.rooms), doubts(site)) == (6, [])
    assert site.floor_account[-1].skipped[0] == ("open to the sky", pytest.approx(20.8 * 5.8, rel=0.01))


def test_a_canopy_before_a_gate_is_no_room():
    model, storey = one_storey()
    model.slab(storey, box(0, 0, 42, 18))
    model.slab(model.add_storey("Roof", 6.0), box(0, 0, 42, 18), kind="ROOF")
    corners = [(30, 11), (30, 18), (0, 18), (0, 0), (30, 0), (30, 7)]
    for start, end in pairwise(corners):
        model.wall(storey, start, end, CONCRETE, 5.7)
    for y in (1, 17):
        model.element("IfcColumn", storey, "Column", box(41, y, 41.3, y + 0.3), 0, 5.7)
    site = site_of(model)
    assert (served_m2(site), doubts(site)) == (pytest.approx([29.8 * 17.8], rel=0.01), [])
    assert dict(site.floor_account[0].skipped)["outside the walls"] == pytest.approx(11.9 * 18, rel=0.02)


def test_neighbours_masses_are_not_served_but_a_wing_without_its_fabric_is():
    model = small_office()
    for number, left in enumerate((30, 40)):
        model.room(model.storeys[0], f"M{number}", "Mass", box(left, 0, left + 10, 20), height_m=11)
        model.room(model.storeys[0], f"W{number}", "Ward", box(left, 40, left + 9.8, 46))
    site = site_of(model)
    assert [(each.name, each.reason) for each in site.skipped] == [
        ("Mass M0", "stray space"),
        ("Mass M1", "stray space"),
    ]
    assert "Ward W0" in messages(site)["walls-unread"]
    assert len(site_of(model, include_rooms=["M0"]).skipped) == 1


def test_the_middle_zone_of_a_tall_roofless_hall_is_no_mass():
    model, storey = one_storey()
    ring(model, storey, box(0, 0, 30, 30), 7)
    model.room(storey, "1", "Pitch", box(5, 5, 25, 25), height_m=7)
    model.room(storey, "2", "Track", box(0.1, 0.1, 29.9, 5), height_m=7)
    assert not site_of(model).skipped


@pytest.mark.parametrize("drop_m", [1.7, 3.0])
def test_an_area_scheme_at_the_wrong_height_is_not_served(office, drop_m):
    first = office.rooms[0]
    top = first.top[0].over(box(0, 0, 21, 6)).raised(-drop_m)
    area = replace(first, id="a", group="Rentable", footprint=top.footprint, floor_m=first.floor_m - drop_m, top=(top,))
    site = build_site(replace(office, rooms=(*office.rooms, area)), Settings())
    assert (len(site.rooms), len(site.levels), site.checks) == (6, 2, ())


def test_one_stray_space_does_not_stand_for_the_model(office):
    stray = replace(office.rooms[0], footprint=box(2, 1.5, 8, 4.5))
    site = build_site(replace(office, rooms=(stray,)), Settings())
    assert ([host.room.is_derived for host in site.rooms], doubts(site)) == ([True] * 6, [])


def test_a_hairline_between_two_slabs_cuts_no_derived_room_in_two():
    model, storey = one_storey()
    upper, roof = model.add_storey("Upper", 3.0), model.add_storey("Roof", 6.0)
    for level in (storey, upper, roof):
        for half in (box(0, 0, 5, 6), box(5.0001, 0, 10, 6)):
            model.slab(level, half)
    for level in (storey, upper):
        ring(model, level, box(0, 0, 10, 6), 2.75)
    assert [host.level for host in site_of(model).rooms] == [0, 1]


@pytest.mark.parametrize("crack_m", [0, 1e-4])
def test_a_lost_room_on_small_slabs_is_unexplained_though_hairlines_part_them(crack_m):
    model, ground = one_storey()
    upper, roof = model.add_storey("Upper", 3.0), model.add_storey("Roof", 6.0)
    for level in (ground, roof):
        model.slab(level, box(0, 0, 12, 6))
    for x, y in product(range(0, 12, 2), range(0, 6, 2)):
        model.slab(upper, box(x + crack_m, y + crack_m, x + 2, y + 2))
    model.room(ground, "1", "Hall", box(0, 0, 12, 6))
    model.room(upper, "2", "Office", box(0, 0, 6, 6))
    for level in (ground, upper):
        ring(model, level, box(0, 0, 12, 6), 2.75)
    site = site_of(model)
    assert site.floor_account[1].unexplained_m2 == pytest.approx(36, abs=3)
    assert "floors-unserved" in doubts(site)
