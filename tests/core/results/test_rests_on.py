"""What a plan rests on. Each estimate is held against a plan that is really made with the other reading."""

from dataclasses import replace

import pytest
from builder import Buildup
from shapely import box
from support import building_of, messages, one_storey

from bim_bspo import Settings, evaluate, plan
from bim_bspo.model.building import Construction, Device

SETTINGS = Settings()


def unknown(name, thickness_m):
    return Buildup(name, (("Default", thickness_m),))


def row_of_rooms(count, *buildups):
    """Rooms of 4 m by 4 m, with walls of these buildups between them in turn. No link can go round those."""
    model, storey = one_storey()
    for place in range(count):
        model.room(storey, str(place), "Office", box(4 * place + 0.1, 0, 4 * place + 3.9, 4))
    for place in range(1, count):
        model.wall(storey, (4 * place, -30), (4 * place, 34), buildups[place % len(buildups)], 3.25)
    model.slab(model.add_storey("Roof", 3.25), box(0, 0, 4 * count, 4), kind="ROOF")
    return building_of(model)


def severities(result):
    return {check.code: check.severity for check in result.checks if check.code.startswith("materials")}


def read_as(reliance, material_class=None, settings=SETTINGS):
    return replace(settings, **reliance.setting(settings, material_class))


def rooms_lost(building, result, settings):
    devices = tuple(Device(each.id, None, each.position) for each in result.stations)
    return sum(not link.covered for link in evaluate(replace(building, devices=devices), settings).areas)


@pytest.fixture(scope="module")
def long_row():
    building = row_of_rooms(12, unknown("Generic 200", 0.2))
    return building, plan(building, SETTINGS)


def test_a_guess_that_would_uncover_rooms_is_a_doubt(long_row):
    building, result = long_row
    (reliance,) = result.rests_on
    assert (reliance.type, reliance.material_class, reliance.certainty) == ("Generic 200", "masonry", "guess")
    gravest = reliance.alternatives[0]
    assert gravest.material_class == "concrete"
    assert gravest.rooms_lost == rooms_lost(building, result, read_as(reliance, "concrete")) > 0
    assert severities(result) == {"materials-guessed": "doubt"}
    assert any("If 'Generic 200' is concrete and not masonry" in each for each in result.warnings)


def test_a_guess_that_would_spare_stations_says_how_many(long_row):
    building, result = long_row
    (reliance,) = result.rests_on
    (lighter,) = (each for each in reliance.alternatives if each.material_class == "partition")
    spared = len(result.stations) - len(plan(building, read_as(reliance, "partition")).stations)
    assert lighter.stations_spared == spared > 0


def test_a_guess_that_changes_nothing_is_a_note():
    building = row_of_rooms(2, unknown("Generic 100", 0.1))
    result = plan(building, SETTINGS)
    (reliance,) = result.rests_on
    assert (severities(result), reliance.could_change_plan) == ({"materials-guessed": "note"}, False)
    for other in reliance.alternatives:
        assert len(plan(building, read_as(reliance, other.material_class)).stations) == len(result.stations)


def test_a_confirmed_type_is_sure_and_keeps_the_plan(long_row):
    building, result = long_row
    confirmed = plan(building, read_as(result.rests_on[0]))
    assert [(each.is_sure, each.basis) for each in confirmed.rests_on] == [(True, "settings")]
    assert [each.position for each in confirmed.stations] == [each.position for each in result.stations]
    assert severities(confirmed) == {}
    assert set(confirmed.rests_on[0].elements) == {wall.id for wall in building.walls}


def test_a_correction_goes_before_a_pattern_that_also_fits(long_row):
    building, _ = long_row
    settings = Settings(wall_types={"Gen*": "wood"})
    corrected = read_as(plan(building, settings).rests_on[0], "glass", settings)
    assert list(corrected.wall_types.items()) == [("Generic 200", "glass"), ("Gen*", "wood")]


def test_a_name_that_two_readings_share_is_set_by_its_elements():
    building = row_of_rooms(5, unknown("Generic", 0.1), unknown("Generic", 0.2))
    heavy = next(each for each in plan(building, SETTINGS).rests_on if each.material_class == "masonry")
    assert heavy.setting(SETTINGS) == {"elements": {wall.id: "masonry" for wall in building.walls[::2]}}
    after = {each.material_class: each.is_sure for each in plan(building, read_as(heavy)).rests_on}
    assert after == {"masonry": True, "partition": False}


def test_guesses_that_matter_only_together_are_a_doubt():
    building = row_of_rooms(11, *(unknown(f"Type {letter}", 0.1) for letter in "ABCDEFGHIJK"))
    result = plan(building, Settings(fade_margin_db=14))
    assert not any(each.could_change_plan for each in result.rests_on)
    assert severities(result) == {"materials-guessed": "doubt"}
    assert rooms_lost(building, result, Settings(fade_margin_db=14, wall_types={"Type ?": "masonry"})) > 0


def test_one_outer_door_does_not_make_its_type_steel(long_row):
    building, _ = long_row
    doors = (
        replace(wall, construction=Construction("door", "D1", is_external=wall is building.walls[0]))
        for wall in building.walls
    )
    (reliance,) = plan(replace(building, walls=tuple(doors)), SETTINGS).rests_on
    assert [each.material_class for each in reliance.alternatives] == ["glass"]


def test_an_assumed_floor_is_a_guess_that_only_its_own_check_doubts(sample):
    result = plan(replace(sample, slabs=()), SETTINGS)
    floor = next(each for each in result.rests_on if each.type == "Assumed floor")
    assert (floor.material_class, floor.certainty, floor.could_change_plan) == ("concrete_floor", "guess", True)
    assert (severities(result), "floor-assumed" in messages(result)) == ({}, True)
