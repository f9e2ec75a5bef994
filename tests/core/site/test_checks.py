"""Each fault that people report of real exports, made in a sound model."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
import shapely
from builder import CONCRETE, Builder, Buildup
from layouts import tower
from shapely import box
from support import building_of, messages, one_storey, opened, save, site_of, small_office

from bim_bspo import InputError, Settings, evaluate, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.model.building import Device
from bim_bspo.site import hosts
from bim_bspo.site.build import build_site


def moved(building, x=0, y=0, z=0, only=None):
    def move(room):
        footprint = shapely.affinity.translate(room.footprint, x, y)
        return replace(
            room, footprint=footprint, floor_m=room.floor_m + z, top=(room.top[0].raised(z).over(footprint),)
        )

    rooms = (move(room) if only in (None, room.storey.name) else room for room in building.rooms)
    return replace(building, rooms=tuple(rooms))


def checks_of(building, **options):
    return messages(build_site(building, Settings(**options)))


def test_sound_models_raise_no_check(sample):
    assert checks_of(sample) == checks_of(building_of(tower(60))) == checks_of(building_of(small_office())) == {}


@pytest.mark.parametrize(
    ("offset", "named"),
    [
        ({"z": 120}, r"120\.0 m above"),
        ({"z": -35}, r"35\.0 m below"),
        ({"x": -7, "y": 3}, r"7\.[567] m \(x -[67]\.[901], y \+[23]\.[901]\) beside"),
        ({"x": 4000, "y": 3000, "z": 50}, r"(5,000\.[012]|4,999\.[89]) m .* beside and 50\.0 m above"),
    ],
)
def test_rooms_away_from_their_walls_are_refused_with_the_offset(sample, offset, named):
    with pytest.raises(InputError, match=rf"{named}.*ignore_checks"):
        plan(moved(sample, **offset))


@pytest.mark.parametrize("ignored", [True, ["rooms-off-walls"]])
def test_a_refusal_can_be_overruled_and_stays_a_doubt(ignored):
    result = plan(moved(building_of(small_office()), z=120), Settings(ignore_checks=ignored))
    assert [(check.code, check.severity) for check in result.checks] == [("rooms-off-walls", "doubt")]


@pytest.mark.parametrize(("offset", "named"), [({"z": -4.2}, "4.2 m below"), ({"x": 5, "y": -4}, "beside")])
def test_one_storeys_rooms_out_of_place_are_named(sample, offset, named):
    message = checks_of(moved(sample, **offset, only="First floor"))["rooms-off-walls"]
    assert "of First floor" in message
    assert named in message


@pytest.mark.parametrize(
    ("kept", "named"), [("Cavity", "gaps between rooms"), ("Stud|Core|Block|Glazed s", "no facade")]
)
def test_walls_that_the_export_left_out(sample, kept, named):
    walls = tuple(wall for wall in sample.walls if re.match(kept, wall.construction.type_name))
    assert named in checks_of(replace(sample, walls=walls))["walls-unread"]
    assert "no-walls" in checks_of(replace(sample, walls=()))


def test_a_wall_without_a_body_is_named():
    file = opened(small_office()).file
    wall = file.by_type("IfcWall")[0]
    wall.Representation = None
    (check,) = read_ifc(file).checks
    assert (check.code, check.severity, check.elements) == ("walls-unread", "doubt", (wall.GlobalId,))


def test_a_floor_with_rooms_in_only_a_part(sample):
    rooms = (room for room in sample.rooms if room.storey.name != "First floor" or room.footprint.bounds[0] < 20)
    assert "m² on First floor" in checks_of(replace(sample, rooms=tuple(rooms)))["floors-unserved"]


def test_a_turned_link_is_refused_and_a_true_one_passes(sample):
    def linked(degrees):
        def turned(point):
            return shapely.affinity.rotate(shapely.Point(point), degrees, (20, 10)).coords[0]

        walls = (replace(wall, start=turned(wall.start), end=turned(wall.end), link="b.ifc") for wall in sample.walls)
        return replace(sample, walls=tuple(walls))

    assert checks_of(linked(0)) == {}
    with pytest.raises(InputError, match=r"b\.ifc does not fit.*turned by 20°"):
        plan(linked(20))


def test_shared_global_ids_are_noted():
    text = small_office().text()
    first, second = re.findall(rb"IFCWALL\('(.{22})'", text)[:2]
    (check,) = building_of(text.replace(second, first)).checks
    assert (check.code, check.severity, check.elements) == ("duplicate-ids", "note", (first.decode(),))


def test_guessed_materials_are_a_doubt_until_the_settings_name_them():
    building = building_of(small_office().text().replace(b"Reinforced concrete", b"Default"))
    assert "Core wall 200" in messages(plan(building))["materials-guessed"]
    assert plan(building, Settings(materials={"Default": "concrete"})).checks == ()


def test_a_doubt_heads_the_summary_the_report_and_the_batch_and_strict_fails_on_it(cli):
    model = small_office()
    model.room(model.storeys[0], "9", "Unplaced", shapely.Polygon())
    run = cli("plan", save(model), "--report", "r.html")
    assert (run.status, run.err.startswith("doubt (spaces-unread): 1 of 7 spaces")) == (0, True)
    for text in (run.out, Path("r.html").read_text("utf-8")):
        assert text.index("1 doubt") < text.index("2 stations")
        assert "Every room covered" not in text
    result = cli("plan", "model.ifc", "--strict", "--json", "-")
    assert (result.status, result.json["warnings"]) == (3, [result.json["checks"][0]["message"]])
    batch = cli("batch", "model.ifc", "--strict")
    assert (batch.status, "covered, in doubt" in batch.out) == (3, True)
    Path("s.toml").write_text('ignore_checks = ["spaces-unread"]')
    accepted = cli("plan", "model.ifc", "--strict", "--config", "s.toml")
    assert (accepted.status, "Every room covered" in accepted.out) == (0, False)


def test_a_geos_failure_costs_one_rooms_ceiling(monkeypatch):
    permitted_ceiling = hosts.permitted_ceiling

    def failing(room, *rest):
        if room.number == "002":
            raise shapely.errors.GEOSException("TopologyException")
        return permitted_ceiling(room, *rest)

    monkeypatch.setattr(hosts, "permitted_ceiling", failing)
    result = plan(building_of(small_office()))
    assert result.covered
    assert "1 room could not be fully worked out" in messages(result)["geometry-unread"]


def test_a_carpet_is_no_floor():
    model, ground = one_storey()
    upper = model.add_storey("Upper", 3.0)
    for storey in (ground, upper):
        model.room(storey, "1", "Hall", box(0, 0, 6, 6))
        model.slab(storey, box(0, 0, 6, 6), Buildup("Floor 3", (("Generic", 0.003),)))
    site = site_of(model)
    assert "under Upper" in messages(site)["floor-assumed"]
    assert site.rooms[0].ceiling[0].kind == "space top"


@pytest.mark.parametrize("kept", [slice(None), slice(1)])
def test_floors_come_from_the_slabs_where_the_storeys_do_not_say(kept):
    building = building_of(small_office())
    storeys = tuple(replace(storey, elevation_m=0.0) for storey in building.storeys[kept])
    site = build_site(replace(building, rooms=(), storeys=storeys), Settings())
    assert [level.elevation_m for level in site.levels] == [0, 3.5]
    assert [level.storey.name for level in site.levels] == ["Level 0", "Level 1" if len(storeys) > 1 else "Level 0"]


def test_footings_under_a_floor_are_no_rooms():
    model = small_office()
    footing = model.add_storey("Foundation", -0.8)
    model.slab(footing, box(-1, -1, 22, 7))
    model.wall(footing, (0, 0), (21, 0), CONCRETE, 7)
    site = build_site(replace(building_of(model), rooms=()), Settings())
    assert [host.room.storey.name for host in site.rooms] == ["Level 0"] * 3 + ["Level 1"] * 3


@pytest.mark.parametrize(
    ("name", "elevation_m", "is_blocked"), [("B", -3.0, True), ("Bodrum", 7, True), ("1", 7, False)]
)
def test_earth_blocks_a_link_between_basements(name, elevation_m, is_blocked):
    model = Builder("Two blocks")
    model.add_storey("Ground", 0.0)
    storey = model.add_storey(name, float(elevation_m))
    for left in (0, 16):
        model.room(storey, str(left), "Store", box(left, 0, left + 6, 6))
    result = evaluate(replace(building_of(model), devices=(Device("A", None, (3, 3, elevation_m + 2.44)),)))
    assert [area.covered for area in result.areas] == [True, not is_blocked]
    assert {each.material_class for each in result.areas[1].path.crossings} == ({"earth"} if is_blocked else set())
