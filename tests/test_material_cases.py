"""The shared inputs whose materials, phases or names mislead, with their right results."""

import pytest
from support import SAMPLE, default_plan, messages

from bim_bspo import plan
from bim_bspo.adapters import read_ifc


@pytest.fixture
def case(shared):
    return lambda name: next(shared.glob(f"cases/*/{name}.*"))


def clean_rooms():
    return [each.room for each in default_plan(SAMPLE).stations]


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("steel_frame_doors", []),
        ("masonry_named_for_insulation", []),
        ("sheet_walls", []),
        ("curtain_system_ceilings", []),
        ("demolished_ceilings", ["demolished-left-out"]),
    ],
)
def test_these_give_the_clean_plan(case, name, codes):
    result = plan(read_ifc(case(name)))
    assert ([each.room for each in result.stations], list(messages(result))) == (clean_rooms(), codes)


def test_one_layer_exported(cli, case):
    result = cli("inspect", case("one_layer_exported"), "--json", "-").json
    assert {each["class"] for each in result["wall_types"] if "Precast" in each["type"]} == {"concrete"}
    assert [(each["code"], each["severity"]) for each in result["checks"]] == [("materials-conflict", "doubt")]


def test_mac_roman_names(case):
    assert {"Büro", "Geräte", "Café"} <= {room.name for room in read_ifc(case("mac_roman_names")).rooms}


@pytest.mark.parametrize(("name", "count"), [("hall_over_two_levels", 3), ("repeat_on_without_level", 59)])
def test_maps(cli, case, name, count):
    assert len(cli("inspect", case(name), "--json", "-").json["rooms"]) == count


def test_a_plan_rests_on_the_one_layer_that_was_exported(case):
    result = plan(read_ifc(case("one_layer_exported")))
    assert [(each.code, each.severity) for each in result.checks] == [("materials-conflict", "doubt")]
    assert (result.rests_on[0].material_class, result.rests_on[0].certainty) == ("concrete", "conflict")
