"""What release 1 promised to programs. tests/data/release1.json lists its names, and is never regenerated."""

import inspect
import json
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, building_of, save, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.cli.parser import build_parser

NAMES = json.loads((ROOT / "tests" / "data" / "release1.json").read_text("utf-8"))
COMMANDS = {
    "plan": "plan model.ifc --config s.toml --csv s.csv",
    "sweep": "sweep model.ifc --stations 1-2",
    "inspect": "inspect model.ifc --config s.toml",
    "calibrate": "calibrate model.ifc survey.csv",
    "solve": "solve scenario.json --stations 1",
}


def key_paths(value, path=""):
    """Such as `stations.id`, for every key at any depth."""
    if isinstance(value, list):
        return {found for each in value for found in key_paths(each, path)}
    if isinstance(value, dict) and path != "loss_db." and path != "links_crossing.":
        return {found for key in value for found in {path + key, *key_paths(value[key], f"{path}{key}.")}}
    return set()


def write_inputs():
    save(small_office())
    Path("s.toml").write_text('exclude_rooms = ["001"]')
    Path("scenario.json").write_bytes((ROOT / "sample_ifc" / "paper_example.json").read_bytes())
    links = np.random.default_rng(0).uniform((1, 1, 1, 1, 1, 1, 55), (20, 5, 2, 20, 5, 2, 70), (20, 7))
    np.savetxt("survey.csv", links, "%.2f", ",", header="tx_x,tx_y,tx_z,rx_x,rx_y,rx_z,loss_db", comments="")


@pytest.mark.parametrize("name", NAMES["signatures"])
def test_its_functions_take_the_same_arguments(name):
    package, _, attribute = name.rpartition(".")
    assert attribute in import_module(package).__all__
    found = getattr(import_module(package), attribute)
    assert found.__doc__
    if (promised := NAMES["signatures"][name]) is not None:
        now = [
            f"{each.name} {each.kind.name}" + " optional" * (each.default is not each.empty)
            for each in inspect.signature(found).parameters.values()
        ]
        assert now[: len(promised)] == promised
        assert all(each.endswith("optional") for each in now[len(promised) :])


def test_its_settings_and_attributes_exist():
    assert set(NAMES["settings"].split()) <= {each.name for each in fields(Settings)}
    result = plan(building_of(small_office()), Settings(exclude_rooms=["001"]))
    holders = (result, result.stations[0], result.areas[0], result.skipped_spaces[0])
    for holder, names in zip(holders, NAMES["attributes"].values(), strict=True):
        assert [name for name in names.split() if not hasattr(holder, name)] == []


@pytest.mark.parametrize("command", NAMES["options"])
def test_its_options_exist(command):
    actions = build_parser()._subparsers._group_actions[0].choices[command]._actions
    now = {option for action in actions for option in action.option_strings}
    now |= {f"{action.option_strings[-1]}={choice}" for action in actions for choice in action.choices or ()}
    assert set(NAMES["options"][command].split()) <= now


@pytest.mark.parametrize("command", COMMANDS)
def test_its_json_keys_and_csv_columns_are_written(cli, command):
    write_inputs()
    assert set(NAMES["json"][command].split()) <= key_paths(cli(*COMMANDS[command].split(), "--json", "-").json)
    for name, header in NAMES["csv"].items() if command == "plan" else ():
        assert Path(name).read_text("utf-8-sig").startswith(header)


def test_its_documented_paths_exist():
    assert (ROOT / "adapters" / "ready_to_plan.ids").is_file()
    assert (ROOT / "adapters" / "recipes" / "PlaceBaseStations.py").is_file()
