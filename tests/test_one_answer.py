"""One request has one answer, whoever asks and whatever was asked before."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest
from builder import CONCRETE, PARTITION, Builder, Opening
from shapely import box
from support import SAMPLE, building_at, building_of, save

from bim_bspo import InputError, Settings, plan, sweep
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.editor.engine import Engine
from bim_bspo.adapters.inputs.settings import toml_text
from bim_bspo.adapters.outputs.result_json import plan_json

STATION = ("id", "global_id", "x", "y", "z", "channel", "pinned", "sensors", "change", "role", "parent")
FIGURES = ("fewest_stations", "fewest_stations_bound", "covered", "meets_rules", "mount_points")
RULES = {
    "redundancy": [2],
    "max_sensors_per_station": [3, 4],
    "max_floors_crossed": [0],
    "max_range_m": [9, 14],
    "min_signal_dbm": [-75],
    "mount_rooms": [["Office*", "Plant*"]],
    "objective": ["battery"],
    "radio": ["ble"],
    "zones": [[{"rooms": ["Lab*"], "redundancy": 2}], [{"storeys": ["Level 1"], "fade_margin_db": 16}]],
}


def row_of_rooms(chance):
    """Two storeys. The plant room lies behind walls that nothing passes, and a vault casts a shadow in the lab."""
    model = Builder("Row")
    for level in range(2):
        storey, left = model.add_storey(f"Level {level}", 3.5 * level), 0.0
        for number, name in enumerate(["Office", "Lab", "Office", "Plant room" if level else "Corridor"]):
            right = left + chance.choice([4, 6, 7.5])
            model.room(storey, f"{level}0{number}", name, box(left + 0.1, 0.1, right - 0.1, 5.9), height_m=2.7)
            if name == "Plant room":
                for x in (left - 0.1, left + 0.1):
                    model.wall(storey, (x, -20), (x, 26), CONCRETE, 3.25)
            elif number:
                model.wall(storey, (left, 0), (left, 6), chance.choice([CONCRETE, PARTITION]), 3.25, Opening((left, 1)))
            if name == "Lab":
                model.wall(storey, (left + 1.5, 3.5), (left + 1.5, 5.9), CONCRETE, 3.25)
            left = right
        model.slab(storey, box(0, 0, 31, 6))
    return model


def request(chance):
    values = {key: chance.choice(RULES[key]) for key in chance.sample(sorted(RULES), chance.randint(0, 3))}
    pins = [
        {"x": chance.uniform(1, 3), "y": chance.uniform(1, 5), "storey": f"Level {level}"}
        for level in chance.sample([0, 1], chance.randint(0, 2))
    ]
    return {**values, "pins": pins, "class_loss_db": {"concrete": 25}}


def gist(result):
    stations = [tuple(each[key] for key in STATION) for each in result["stations"]]
    powers = [
        pytest.approx(result[key] or 0.0, rel=1e-9) for key in ("total_power_w", "lower_bound_w", "lower_bound_ua")
    ]
    return stations, [result[key] for key in FIGURES], [each["station"] for each in result["areas"]], powers


def engine():
    return Engine(lambda stage: None)


def result_of(editor, document):
    return json.loads(editor.download(document, "json").content)


def as_a_mesh(values):
    return {key: value for key, value in values.items() if key != "radio"} | {"mesh": "thread"}


@pytest.mark.parametrize("seed", range(10))
def test_the_api_the_command_line_a_sweep_and_the_editor_agree(cli, seed):
    chance = random.Random(seed)
    path, values = save(row_of_rooms(chance)), request(chance)
    values = as_a_mesh(values) if seed >= 7 else values
    building, settings = read_ifc(path), Settings(**values)
    default = plan(building, settings)
    counts = range(
        max(len(values["pins"]), len(default.stations) - 1, default.fewest_gateways or 1), len(default.stations) + 2
    )
    rows = {len(each.stations): each for each in sweep(building, settings, counts)}
    assert gist(plan_json(rows[len(default.stations)])) == gist(plan_json(default))
    assert {each.fewest_stations for each in rows.values()} == {len(default.stations)}

    asked = values | {"stations": (count := chance.choice(counts))}
    Path("s.toml").write_text(toml_text(asked), "utf-8")
    editor, expected = engine(), gist(plan_json(rows[count]))
    assert gist(plan_json(plan(building, replace(settings, stations=count)))) == expected
    assert gist(cli("plan", path, "--config", "s.toml", "--json", "-").json) == expected
    assert gist(result_of(editor, editor.open(path, (), asked).document)) == expected


def random_edit(chance, editor, edited):
    document, view = edited.document, edited.view
    station, (left, top, right, bottom) = chance.choice(view["stations"]), view["frame"]
    at = [chance.uniform(left, right), chance.uniform(top, bottom)]
    name, text = chance.choice([("product_price", "450"), ("radio", "ble"), ("radio", ""), ("redundancy", "2")])
    edits = [
        lambda: editor.move(document, station["id"], station["level"], at),
        lambda: editor.move(document, station["id"], station["level"], [station["at"][0] + 8, station["at"][1]]),
        lambda: editor.move(document, None, station["level"], at),
        lambda: editor.delete(document, station["id"]),
        lambda: editor.pin(document, station["id"], not station["is_pinned"]),
        lambda: editor.setting(document, name, text),
        lambda: editor.plan(document),
        lambda: editor.plan(document, len(view["stations"]) + 1),
    ]
    try:
        return chance.choice(edits)()
    except InputError:  # such as deleting the last station
        return edited


def answers(editor, document, station):
    nudged = [station["at"][0], station["at"][1] + 8]
    return (
        editor.view(document),
        editor.storey(document, station["level"]),
        editor.drag(document, station["id"], station["level"], nudged),
        result_of(editor, document),
        editor.plan(document),
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_fresh_engine_answers_as_one_with_a_history_and_its_settings_repeat_the_plan(cli, seed):
    chance, used = random.Random(seed), engine()
    path = save(row_of_rooms(chance))
    if seed % 2:  # a model that has stations and stored settings of its own
        cli("plan", path, "-o", path, "--radio", "ble")
    edited = used.open(path, (), as_a_mesh(request(chance)) if seed == 4 else request(chance))
    for _ in range(7):
        edited = random_edit(chance, used, edited)
    document, station = edited.document, chance.choice(edited.view["stations"])
    assert used.view(document) == edited.view
    assert answers(engine(), document, station) == answers(used, document, station)

    Path("s.toml").write_bytes(used.download(document, "settings").content)
    repeated, shown = cli("plan", path, "--config", "s.toml", "--json", "-").json, result_of(used, document)
    for key in ("id", "global_id", "x", "y", "z", "channel", "stays_pinned", "sensors", "role", "parent"):
        assert [each[key] for each in repeated["stations"]] == [each[key] for each in shown["stations"]]
    assert (repeated["settings"], repeated["total_power_w"]) == (shown["settings"], shown["total_power_w"])


def test_each_row_of_the_comparison_is_the_plan_that_picking_it_gives(cli):
    editor, pins = engine(), [{"x": 2, "y": 2, "storey": "Level 1"}]
    given = {"max_sensors_per_station": 2, "pins": pins}
    document = editor.open(save(row_of_rooms(random.Random(1))), (), given).document
    rows = editor.curve(document)
    assert rows[0]["faults"][-1] == "Not met: no station has more than 2 sensors."
    for row in rows[::-2]:
        picked = result_of(editor, editor.plan(document, row["count"]).document)
        assert (picked["total_power_w"], picked["covered"] and picked["meets_rules"]) == (
            row["power_w"],
            not row["faults"],
        )


@pytest.mark.parametrize("count", [1, 4])
def test_the_fewest_does_not_depend_on_the_number_asked_for(count):
    """One station covers this hall's probes, and only a draft shows that the vault needs another."""
    model = Builder("Vault")
    storey, corners = model.add_storey("Ground", 0.0), [(1, 1), (3, 1), (3, 3), (1, 3), (1, 1)]
    model.room(storey, "1", "Hall", box(0, 0, 7.9, 7.9), height_m=2.7)
    for place in range(4):
        model.wall(storey, corners[place], corners[place + 1], CONCRETE, 3)
    for method in ("refined", "ecpc"):
        result = plan(building_of(model), Settings(class_loss_db={"concrete": 60}, stations=count, method=method))
        assert (result.fewest_stations, result.fewest_stations_bound) == (2, 2)


def test_a_sweep_row_does_not_depend_on_the_other_rows():
    building = building_at(SAMPLE)
    assert gist(plan_json(sweep(building, counts=[5, 7])[1])) == gist(plan_json(plan(building, Settings(stations=7))))
