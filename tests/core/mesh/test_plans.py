"""Meshes in a building, judged from their JSON."""

import copy
import json
from dataclasses import replace
from pathlib import Path

import pytest
from builder import CONCRETE, Builder
from mesh_judge import faults
from shapely import box
from support import building_of, save

from bim_bspo import InputError, Settings, evaluate, plan, sweep
from bim_bspo.adapters.outputs.result_json import plan_json

THICK = {"concrete": 14}


def terrace(has_lights=False):
    """Two storeys of eight rooms in a row, each behind a concrete wall."""
    model = Builder("Terrace")
    for level in range(2):
        storey = model.add_storey(f"Level {level}", 3.3 * level)
        model.slab(storey, box(0, 0, 64, 5))
        for place in range(8):
            left, name = 8 * place, "Comms room" if (level, place) == (0, 0) else "Office"
            model.room(storey, f"{level}0{place}", name, box(left + 0.1, 0.1, left + 7.9, 4.9), height_m=2.7)
            model.wall(storey, (left, -30), (left, 35), CONCRETE, 3.05)
            if has_lights:
                model.element("IfcLightFixture", storey, "Downlight", box(left + 4, 2, left + 4.2, 2.2), 2.6, 0.1)
    return model


@pytest.fixture(scope="module")
def building():
    return building_of(terrace())


def planned(building, mesh="thread", **values):
    return plan(building, Settings(mesh=mesh, class_loss_db=THICK, **values))


def broken(result):
    return " ".join(rule.message for rule in result.rules if not rule.met)


@pytest.mark.parametrize(
    ("values", "gateways"),
    [
        ({}, 1),
        ({"mesh": "zigbee", "max_hops": 1}, 2),
        ({"max_children": 2}, 1),
        ({"max_children": 2, "max_routers": 4}, 2),
        ({"gateways": 2}, 2),
        ({"redundancy": 2}, 2),
        ({"mesh": "zigbee", "redundancy": 2}, 2),
        ({"mounting": "wall", "antenna": "ceiling"}, 1),
        ({"pins": [{"x": 62, "y": 2, "storey": "Level 1", "role": "gateway"}]}, 1),
    ],
)
def test_a_mesh_keeps_every_limit(building, values, gateways):
    result = planned(building, **values)
    assert (faults(plan_json(result)), result.covered, broken(result)) == ([], True, "")
    assert (len(result.gateways), result.format_version) == (gateways, 2)
    assert result.fewest_stations_bound <= result.fewest_stations == len(result.stations)
    assert result.fewest_gateways_bound <= result.fewest_gateways <= gateways
    assert all(each.cable_m for each in result.gateways)
    assert [each.role for each in result.stations if each.pinned] == ["gateway"] * len(values.get("pins", ()))


def test_the_judge_sees_each_kind_of_fault(building):
    sound = plan_json(planned(building))
    for setting, word in [
        ({"max_hops": 1}, "hops"),
        ({"max_children": 1}, "children"),
        ({"redundancy": 2}, "lost with"),
    ]:
        assert word in " ".join(faults(sound | {"settings": setting}))
    assert "weak link" in faults(sound | {"mesh_max_loss_db": 50})
    assert sound["critical_routers"]
    assert faults(copy.deepcopy(sound) | {"critical_routers": []}) == ["critical routers"]


def test_a_zone_with_a_backup_survives_and_the_rest_need_not(building):
    zoned = planned(building, zones=[{"rooms": ["107"], "redundancy": 2}])
    assert (len(zoned.gateways), broken(zoned)) == (2, "")
    assert len(zoned.stations) < len(planned(building, redundancy=2).stations)
    result = plan_json(zoned)
    lost = {each.partition(":")[0] for each in faults(result | {"settings": {"redundancy": 2}})}
    assert lost
    assert "Office 107" not in lost


def test_too_few_gateways_name_the_part_that_is_cut_off_and_the_cure(building):
    result = planned(building, max_hops=1, gateways=1)
    assert (result.covered, len(result.gateways), result.fewest_gateways) == (False, 1, 2)
    assert result.mesh.cut_off
    assert {link.station for link in result.areas}.isdisjoint(result.mesh.cut_off)
    assert all(words in broken(result) for words in (result.mesh.cut_off[0], "That cuts off", "Raise gateways to 2"))


def test_only_the_gateway_must_be_within_a_cable_of_the_comms_room(building):
    result = planned(building, comms_rooms=["000"], max_cable_m=15)
    assert (result.covered, broken(result)) == (True, "")
    assert result.gateways[0].cable_m <= 15 < max(each.x for each in result.routers)


def test_the_chance_includes_the_route_and_a_promise_is_kept(building):
    result = planned(building)
    as_a_star = evaluate(
        building, Settings(class_loss_db=THICK, pins=[{"x": s.x, "y": s.y, "z": s.z} for s in result.stations])
    )
    assert result.connected_share < as_a_star.connected_share
    surer = planned(building, reliability=0.999)
    assert result.connected_share < 0.999 <= surer.connected_share
    assert (faults(plan_json(surer)), broken(surer), len(surer.gateways)) == ([], "", 1)


def test_a_sweep_has_the_plans_that_each_count_gives(building):
    settings = Settings(mesh="thread", class_loss_db=THICK)
    fewest = len(plan(building, settings).stations)
    less, same, more = sweep(building, settings, range(fewest - 1, fewest + 2))
    assert [each.covered for each in (less, same, more)] == [False, True, True]
    assert (less.mesh.cut_off, {each.fewest_stations for each in (less, same, more)}) == ((), {fewest})
    assert more.total_power_w < same.total_power_w
    assert plan_json(more)["stations"] == plan_json(plan(building, replace(settings, stations=fewest + 1)))["stations"]


def test_the_models_luminaires_route_for_nothing(cli):
    Path("s.toml").write_text(
        'mesh = "thread"\nrouters = ["Downlight*"]\nmount_rooms = ["?03"]\n[class_loss_db]\nconcrete = 14'
    )
    result = cli("plan", save(terrace(has_lights=True)), "--config", "s.toml", "--json", "-").json
    assert (faults(result), result["covered"], result["meets_rules"]) == ([], True, True)
    assert [each["role"] for each in result["stations"] if not each["existing"]] == ["gateway"]
    assert {each["item"]: each["quantity"] for each in result["cost"]["items"]}.get("router", 0) == 0
    for command in ("evaluate", "plan"):
        again = cli(command, "model.bspo.ifc", "--json", "-").json
        assert (again["mesh_links"], again["removed_stations"]) == (result["mesh_links"], [])


@pytest.mark.parametrize("limits", ["", "max_children = 2\nmax_routers = 4"])
def test_a_written_mesh_is_read_back_whole_and_planning_again_moves_nothing(cli, limits):
    Path("s.toml").write_text(f"{limits}\n[class_loss_db]\nconcrete = 14")
    cli("plan", save(terrace()), "--mesh", "thread", "--config", "s.toml", "--json", "first.json")
    first, keys = (
        json.loads(Path("first.json").read_bytes()),
        ("id", "global_id", "role", "parent", "network", "channel"),
    )
    for again in (
        ["evaluate", "model.bspo.ifc"],
        ["plan", "model.bspo.ifc"],
        ["plan", "model.ifc", "--pins", "first.json"],
    ):
        result = cli(*again, "--json", "-").json
        assert [[each[key] for key in keys] for each in result["stations"]] == [
            [each[key] for key in keys] for each in first["stations"]
        ]
        assert {each["change"] for each in result["stations"]} == {"kept"}
        assert result["connected_share"] == pytest.approx(first["connected_share"], abs=1e-6)
    star = cli("plan", "model.bspo.ifc", "--mesh", "none", "--json", "-").json
    assert (star["format_version"], star["mesh"], {each["role"] for each in star["stations"]}) == (1, None, {"gateway"})


def test_a_silent_sensor_gets_a_router_and_the_installed_mesh_stays(cli):
    Path("s.toml").write_text('mesh = "thread"\n[class_loss_db]\nconcrete = 14')
    first = cli("plan", save(terrace()), "--config", "s.toml", "--json", "-").json
    Path("r.csv").write_text("room,rssi_dbm\n107,not heard\n")
    assert not cli("evaluate", "model.bspo.ifc", "--readings", "r.csv", "--json", "-").json["covered"]
    result = cli("plan", "model.bspo.ifc", "--readings", "r.csv", "--json", "-").json
    assert (faults(result), result["covered"]) == ([], True)
    kept = [(each["id"], each["role"]) for each in result["stations"] if each["change"] == "kept"]
    assert kept == [(each["id"], each["role"]) for each in first["stations"]]
    assert [each["role"] for each in result["stations"] if each["change"] != "kept"] == ["router"]


def test_the_stations_of_a_star_get_as_many_gateways_as_their_pieces(building):
    pins = [{"x": x, "y": 2, "storey": "Level 0"} for x in (4, 12, 52, 60)]
    result = evaluate(building, Settings(mesh="thread", class_loss_db=THICK, pins=pins))
    assert (len(result.gateways), result.mesh.networks, result.mesh.cut_off) == (2, 2, ())
    assert len({each.channel for each in result.stations}) == 2


def test_a_protocols_name_as_the_radio_plans_a_star_and_says_so(office):
    star, named = plan(office), plan(office, Settings(radio="thread"))
    assert (named.settings.radio, plan_json(named)["stations"]) == ("802.15.4", plan_json(star)["stations"])
    assert set(named.warnings) - set(star.warnings) == {
        "This is not a Thread mesh: every station has a cable. Plan one with mesh."
    }
    assert "these settings do nothing: gateways" in " ".join(plan(office, Settings(gateways=2)).warnings)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"radio": "ble"}, "runs on 802.15.4"),
        ({"method": "ecpc"}, "ECPC knows no routers"),
        ({"gateways": 3, "stations": 2}, "cannot have 2 stations"),
        ({"mesh_channels": [5]}, "has no channel 5"),
    ],
)
def test_what_cannot_be_a_mesh_is_refused_with_the_cause(office, values, words):
    with pytest.raises(InputError, match=words):
        plan(office, Settings(mesh="thread", **values))


def test_a_building_that_nothing_reaches_gets_one_gateway_and_the_cure(office):
    result = plan(office, Settings(mesh="thread", max_range_m=2))
    assert (len(result.gateways), len(result.stations), result.meets_rules) == (1, 1, False)
    assert "First try relaxing max_range_m" in " ".join(result.warnings)


def test_two_gateways_back_each_other_up_although_they_cannot_hear_each_other(office):
    result = plan(office, Settings(mesh="thread", redundancy=2, mesh_max_loss_db=30))
    assert (broken(result), result.mesh.links, result.mesh.networks) == ("", (), 1)


def test_pins_that_are_all_the_stations_asked_for_are_scored_although_they_break_a_rule(office):
    pins = [{"x": x, "y": 2, "storey": "Level 0", "role": role} for x, role in ((2, "gateway"), (8, "router"))]
    result = plan(office, Settings(mesh="thread", redundancy=2, stations=2, pins=pins))
    assert [each.role for each in result.stations] == ["gateway", "router"]
    assert "One failure could cut off" in broken(result)


@pytest.mark.parametrize(("max_loss_db", "count"), [(78, 0), (84, 1)])
def test_a_budget_at_which_real_meshes_fall_apart_gets_a_warning(office, max_loss_db, count):
    warnings = plan(office, Settings(mesh="thread", mesh_max_loss_db=max_loss_db)).warnings
    assert sum("Lower mesh_max_loss_db to 78" in each for each in warnings) == count
