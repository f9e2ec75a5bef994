"""What each release promised. tests/data holds its names and the files that it wrote, which are never regenerated."""

import inspect
import json
import shutil
import tomllib
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, building_of, positions, save, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.cli.parser import build_parser
from bim_bspo.adapters.editor.saved import read_saved
from bim_bspo.adapters.inputs.settings import read_given, toml_text
from bim_bspo.model.checks import Check

STORED = ROOT / "tests" / "data"
COMMANDS = {
    "plan": "plan model.ifc --config s.toml --csv s.csv",
    "sweep": "sweep model.ifc --stations 1-2",
    "inspect": "inspect model.ifc --config s.toml",
    "calibrate": "calibrate model.ifc survey.csv",
    "solve": "solve scenario.json --stations 1",
    "evaluate": "evaluate mesh.ifc --readings readings.csv",
    "compare": "compare model.ifc --config s.toml",
}
RELEASES = {path.stem: json.loads(path.read_text("utf-8")) for path in sorted(STORED.glob("release?.json"))}


@pytest.fixture(params=RELEASES)
def names(request):
    return RELEASES[request.param]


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
    shutil.copy(STORED / "release3_plan.ifc", "mesh.ifc")
    shutil.copy(STORED / "release3_readings.csv", "readings.csv")
    Path("scenario.json").write_bytes((ROOT / "sample_ifc" / "paper_example.json").read_bytes())
    links = np.random.default_rng(0).uniform((1, 1, 1, 1, 1, 1, 55), (20, 5, 2, 20, 5, 2, 70), (20, 7))
    np.savetxt("survey.csv", links, "%.2f", ",", header="tx_x,tx_y,tx_z,rx_x,rx_y,rx_z,loss_db", comments="")


def parameters_of(function):
    return [
        f"{each.name} {each.kind.name}" + " optional" * (each.default is not each.empty)
        for each in inspect.signature(function).parameters.values()
    ]


def options_of(command):
    actions = build_parser()._subparsers._group_actions[0].choices[command]._actions
    flags = {option for action in actions for option in action.option_strings}
    named = [((action.option_strings or [action.dest])[-1], action.choices or ()) for action in actions]
    return flags | {f"{name}={choice}" for name, choices in named for choice in choices}


def test_its_functions_take_the_same_arguments(names):
    for name, promised in names["signatures"].items():
        package, _, attribute = name.rpartition(".")
        assert attribute in import_module(package).__all__
        found = getattr(import_module(package), attribute)
        assert found.__doc__
        if promised is not None:
            now = parameters_of(found)
            assert now[: len(promised)] == promised
            assert all(each.endswith("optional") for each in now[len(promised) :])


def test_its_settings_and_attributes_exist(names):
    assert set(names["settings"].split()) <= {each.name for each in fields(Settings)}
    result = plan(building_of(small_office()), Settings(exclude_rooms=["001"], redundancy=2))
    holders = {
        "Plan": result,
        "A station": result.stations[0],
        "An area": result.areas[0],
        "A skipped space": result.skipped_spaces[0],
        "A rule": result.rules[0],
        "A check": Check("no-walls", "doubt", "", ()),
    }
    for title, attributes in names["attributes"].items():
        assert [name for name in attributes.split() if not hasattr(holders[title], name)] == []


def test_its_options_exist(names):
    for command, options in names["options"].items():
        assert set(options.split()) <= options_of(command)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_releases_json_keys_and_csv_columns_are_written(cli, command):
    write_inputs()
    written = key_paths(cli(*COMMANDS[command].split(), "--json", "-").json)
    for names in RELEASES.values():
        assert set(names["json"].get(command, "").split()) <= written
        for name, header in names["csv"].items() if command == "plan" else ():
            assert Path(name).read_text("utf-8-sig").startswith(header)


@pytest.mark.parametrize("release", ["release2", "release3"])
@pytest.mark.parametrize(("option", "kind"), [(None, "plan.ifc"), ("--with", "stations.ifc"), ("--pins", "plan.json")])
def test_a_stored_plan_opens_whole(cli, release, option, kind):
    cli("remove", STORED / f"{release}_plan.ifc", "-o", "bare.ifc")
    assert b"BimBspo" not in Path("bare.ifc").read_bytes()
    then = json.loads((STORED / f"{release}_plan.json").read_text("utf-8"))
    now = cli("evaluate", *(["bare.ifc", option] if option else []), STORED / f"{release}_{kind}", "--json", "-").json
    assert (now["settings"], now["last_station"]) == (then["settings"], then["last_station"])
    assert positions(now) == positions(then)
    for key in {"id", "global_id", "channel", "role", "parent", "mount"} & then["stations"][0].keys():
        assert [each[key] for each in now["stations"]] == [each[key] for each in then["stations"]]


def test_the_settings_of_release_3_open_whole():
    path = STORED / "release3_settings.toml"
    written = tomllib.loads(path.read_text("utf-8"))
    again = tomllib.loads(toml_text(read_given(path)))
    for tables in ("zones", "pins"):  # their keys that were left out come back with the usual values
        (then,), (now,) = written.pop(tables), again.pop(tables)
        assert then.items() <= now.items()
    assert again == written


def test_a_folder_that_release_3_saved_is_resumed():
    folder = STORED / "release3_saved"
    then, saved = json.loads((folder / "plan.json").read_text("utf-8")), read_saved(folder)
    assert saved.document.model.is_file()
    assert (saved.document.settings["mesh"], saved.by_hand) == ("thread", {})
    now = [(each.id, each.role) for each in saved.document.layout.devices]
    assert now == [(each["id"], each["role"]) for each in then["stations"]]


def test_the_settings_and_the_scenario_of_release_2_open_whole(cli):
    for name in ("release2_settings.toml", "release2_calibration.toml"):
        written, read = tomllib.loads((STORED / name).read_text("utf-8")), read_given(STORED / name)
        assert read.keys() == written.keys() - {"format_version"}
        assert all(read[key] == value for key, value in written.items() if isinstance(value, str | float))
    assert len(cli("solve", STORED / "release2_scenario.json", "--json", "-").json["areas"]) == 3


def test_its_documented_paths_exist():
    assert (ROOT / "adapters" / "ready_to_plan.ids").is_file()
    assert (ROOT / "adapters" / "recipes" / "PlaceBaseStations.py").is_file()
