"""The shared inputs that each stand for a kind of fault, with their right results."""

from collections import Counter
from functools import cache

import pytest
import shapely
from support import SAMPLE, building_at, default_plan, messages

from bim_bspo import InputError, Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.radio.guesses import all_checks
from bim_bspo.radio.materials import Classifier
from bim_bspo.site.build import build_site
from bim_bspo.site.support import unsupported_stations


@pytest.fixture(scope="module")
def case(shared):
    return lambda prefix: next(shared.glob(f"cases/*/{prefix}*.ifc"))


@pytest.fixture(scope="module")
def site(case):
    return cache(lambda prefix: build_site(building_at(case(prefix)), Settings()))


@pytest.mark.parametrize(
    "name", ["walls_as_proxies", "walls_in_parts", "duplicate_ids", "masses_as_spaces", "gross_areas_3m_low"]
)
def test_these_give_the_clean_plan(case, name):
    result = plan(read_ifc(case(name)))
    assert [each.room for each in result.stations] == [each.room for each in default_plan(SAMPLE).stations]
    # The facade's one part is all brick, where the sample's is a third wool.
    assert result.total_power_w == pytest.approx(
        default_plan(SAMPLE).total_power_w, rel=0.1 if "parts" in name else 1e-9
    )
    assert list(messages(result)) == ["duplicate-ids"] * (name == "duplicate_ids")


@pytest.mark.parametrize(
    ("names", "message"),
    [(["rooms_120m"], "120.0 m above"), (["rooms_shifted"], r"13\.[01] m"), (["link_host", "link_rotated"], "by 20°")],
)
def test_these_are_refused(case, names, message):
    with pytest.raises(InputError, match=message):
        plan(read_ifc(case(names[0]), linked=map(case, names[1:])))


@pytest.mark.parametrize(
    ("name", "code", "text"),
    [
        ("walls_without", "walls-unread", "59 of 210 walls"),
        ("rooms_one_floor", "rooms-off-walls", "First floor"),
        ("hhs", "walls-unread", "no facade"),
        ("dormitory", "floor-assumed", "Level 2"),
        ("one_storey_unwalled", "walls-unread", "On Floor 7"),
        ("apartments", "floors-unserved", "221 m²"),
        ("ruhsat", "no-walls", "no walls"),
    ],
)
def test_these_are_in_doubt(site, name, code, text):
    assert any((each.code, each.severity) == (code, "doubt") and text in each.message for each in site(name).checks)


def test_geometry(site):
    assert max(host.room.footprint.area for host in site("car_park").rooms) == pytest.approx(508.6, abs=0.1)
    assert len({wall.id for wall in site("clipped_walls").building.walls}) == 8
    for name in ("light_on_grid", "column_on_grid"):
        (obstacle,) = site(name).building.obstacles
        assert obstacle.footprint.centroid.coords[0] == pytest.approx((4, 3))


@pytest.mark.parametrize(("name", "area_m2"), [("hall_with_low", 851), ("hall_without", 851), ("warehouse", 665)])
def test_a_hall_is_served_whole_and_without_its_canopy(site, name, area_m2):
    (row,) = [each for each in site(name).floor_account if each.served_m2]
    assert (row.served_m2, row.unexplained_m2) == pytest.approx((area_m2, 0), abs=1)
    assert "walls-unread" not in messages(site(name))


def test_stations_in_a_roofless_hall_are_in_doubt_and_none_hangs_over_a_terrace(case):
    def unsupported(result):
        return unsupported_stations(result.site, [(each.id, each.mount) for each in result.stations])

    hall, terrace = (plan(read_ifc(case(name))) for name in ("hall_without", "roof_terrace"))
    assert all(4.8 < each.mounting_height_m < 5.6 for each in hall.stations)
    assert (len(unsupported(hall)), unsupported(terrace)) == (1, [])
    assert [each.ceiling for each in terrace.stations] == ["soffit"] * 7


def test_one_stray_area_gives_way_to_derived_rooms(site):
    assert [(each.code, each.severity) for each in site("one_stray").checks] == [
        ("rooms-derived", "note"),
        ("ceilings-missing", "note"),
    ]
    assert sum(host.room.footprint.area > 6 for host in site("one_stray").rooms) == pytest.approx(16, abs=3)


def test_floors_without_spaces(site):
    for name, heights_m in (("timber", [0, 2.7, 5.7]), ("schependomlaan", [0, 3, 6, 9])):
        found_m = [level.elevation_m + site(name).building.origin_m[2] for level in site(name).levels]
        assert found_m == pytest.approx(heights_m, abs=0.1)
    assert sum(host.room.footprint.area for host in site("schependomlaan").rooms if host.level == 0) > 280


def test_turkish_stairs_and_shafts_are_known_and_no_link_crosses_earth(case):
    result = default_plan(case("ruhsat"))
    assert not any("MERDİVEN" in station.room for station in result.stations)
    assert not any("ŞAFT" in area.name for area in result.areas)
    assert result.covered
    assert all(each.material_class != "earth" for area in result.areas for each in area.path.crossings)
    y = {station.id: station.mount.position[1] for station in result.stations}
    assert all(abs(y[link.station] - link.area.centre[1]) < 20 for link in result.areas if link.area.level == 0)


def test_russian_brick(site):
    walls = [wall for wall in site("apartments").building.walls if wall.construction.type_name.endswith("120)_120")]
    assert {round(Classifier(Settings()).attenuation(wall).loss_db, 1) for wall in walls} == {6.7}
    assert "materials-guessed" not in [check.code for check in all_checks(site("apartments"), Settings())]


def test_no_station_may_hang_in_a_linked_beam(shared, case):
    office = next(shared.glob("corpus/bimcollab_office_arch*.ifc"))
    site = build_site(read_ifc(office, linked=[case("bimcollab_office_structure")]), Settings())
    beams = [each for each in site.building.obstacles if each.kind == "beam"]
    assert (len(beams), "link-misaligned" in messages(site)) == (141, False)
    for patch in (patch for host in site.rooms for patch in host.permitted):
        level_with = [each.footprint for each in beams if each.bottom_m < patch.anchor[2] - 0.01 < each.top_m]
        assert not shapely.intersects(level_with, patch.footprint).any()


def test_real_indoor_maps(cli, shared):
    def planned(name):
        run = cli("plan", shared / "cases" / "gis" / name, "-o", "out.ifc", "--json", "-")
        assert (run.status, run.json["covered"], "--with" in run.err) == (0, True, False)
        reasons = Counter(each["reason"] for each in run.json["skipped_spaces"])
        return len({area["space"] for area in run.json["areas"]}), reasons

    assert planned("tapered_platform.geojson") == (1, {})
    assert planned("osm_caserne.geojson") == (69, {"not a room": 20, "broken feature": 2, "shaft or lift": 2})
    assert planned("imdf") == (299, {"stray feature": 6})
