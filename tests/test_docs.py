"""The manual's examples run, and its tables are complete."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import MISSING, is_dataclass
from pathlib import Path

import numpy as np
import pytest
import shapely
from builder import Builder
from support import ROOT, building_of, one_storey, save, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.cli.parser import build_parser
from bim_bspo.adapters.outputs.result_json import plan_json
from bim_bspo.settings import grouped_fields
from bim_bspo.tables.check_codes import CHECK_TITLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"```(sh|python|toml|json|csv)\n(.*?)```", re.DOTALL)


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.fixture
def project(cli):
    """The files that the examples name."""
    save(small_office(), "office.ifc")
    Path("models").mkdir()
    shutil.copy("office.ifc", "models")
    shutil.copytree(ROOT / "sample_ifc", "sample_ifc", ignore=shutil.ignore_patterns("*.ifc", "*.py*"))
    services = Builder("Services")
    for level in range(2):
        storey = services.add_storey(f"Level {level}", 3.5 * level)
        services.element("IfcFlowTerminal", storey, f"Access point {level}", shapely.box(8, 3, 8.2, 3.2), 2.6, 0.1)
    save(services, "mep.ifc")
    room = {"geometry": shapely.geometry.mapping(shapely.box(5, 50, 5.0001, 50.0001)), "properties": {"level": 0}}
    Path("rooms.geojson").write_text(json.dumps({"features": [room]}))
    links = np.random.default_rng(0).uniform((1, 1, 1, 1, 1, 1, 55), (20, 5, 2, 20, 5, 2, 70), (20, 7))
    np.savetxt("survey.csv", links, "%.2f", ",", header="tx_x,tx_y,tx_z,rx_x,rx_y,rx_z,loss_db", comments="")


@pytest.mark.parametrize("name", [path.name for path in PAGES if EXAMPLE.search(path.read_text("utf-8"))])
def test_the_examples_run(cli, project, name):
    for language, text in EXAMPLE.findall(page(name)):
        if language == "python":
            exec(text, {})
            continue
        if language == "csv":
            Path("readings.csv").write_text(text, "utf-8")
            continue
        Path("example").write_text(text, "utf-8")
        commands = {"toml": ["bim-bspo plan office.ifc --config example"], "json": ["bim-bspo solve example"]}
        for command in commands.get(language, text.splitlines()):
            run = cli(*shlex.split(command)[1:])
            assert run.status == (3 if "evaluate" in command and "--readings" in command else 0), (command, run.err)


def test_the_table_of_settings_is_that_of_the_code():
    def default(field):
        if field.default in (None, MISSING, ()):
            return ""
        if field.name.endswith("_words") or is_dataclass(field.default):
            return "built in"
        return f"`{json.dumps(field.default)}`"

    rows = []
    for title, group in grouped_fields().items():
        rows += [f"### {title}", "", "| Key | Default | Meaning |", "|---|---|---|"]
        rows += [f"| `{field.name}` | {default(field)} | {field.metadata['doc']} |" for field in group] + [""]
    before, _, after = re.split(
        r"(?<=<!-- keys -->\n)|(?=<!-- end of keys)", page("settings.md").replace("-->\n<!--", "-->\n\n<!--")
    )
    expected = before + "\n".join(rows) + "\n" + after
    if os.environ.get("UPDATE_DOCS"):
        (ROOT / "docs" / "settings.md").write_text(expected, "utf-8")
    assert page("settings.md") == expected


def test_every_command_option_and_check_can_be_found():
    manual = " ".join(path.read_text("utf-8") for path in PAGES)
    commands = build_parser()._subparsers._group_actions[0].choices
    options = {option for parser in commands.values() for option in re.findall(r"--[a-z-]+", parser.format_usage())}
    assert len(options) > 30
    assert options - set(re.findall(r"--[a-z-]+", manual)) == set()
    assert set(commands) - set(re.findall(r"bim-bspo (\w+)", manual)) == set()
    assert set(re.findall(r"^\| `([a-z]+-[a-z-]+)` \|", page("models.md"), re.MULTILINE)) == set(CHECK_TITLES)


def keys_in(content):
    """At any depth. The stored settings have their own page."""
    if isinstance(content, dict):
        return {*content}.union(*(keys_in(value) for key, value in content.items() if key != "settings"))
    return set().union(*map(keys_in, content)) if isinstance(content, list) else set()


def test_every_json_key_is_documented_and_every_documented_attribute_exists():
    result = plan(building_of(small_office()), Settings(exclude_rooms=["001"], redundancy=2))
    assert keys_in(plan_json(result)) - set(re.findall(r"`(\w+)`", page("outputs.md"))) == set()
    holders = {
        "`Plan`": result,
        "A station": result.stations[0],
        "An area": result.areas[0],
        "A rule": result.rules[0],
        "A skipped space": result.skipped_spaces[0],
    }
    for title, holder in holders.items():
        (row,) = re.findall(rf"^\| {title} \| (.*)", page("api.md"), re.MULTILINE)
        assert [name for name in re.findall(r"`(\w+)`", row) if not hasattr(holder, name)] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| .*\(docs/(.*)\) \|$", PAGES[0].read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == [path.name for path in PAGES[1:]]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", path.read_text("utf-8"))):
        target = target or path.name
        assert (path.parent / target).is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (path.parent / target).read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(",", "").replace(" ", "-") for heading in headings]


def test_the_rule_of_the_architecture_page_works_from_one_file(cli, tmp_path):
    model, storey = one_storey()
    model.room(storey, "1", "Hall", shapely.box(0, 0, 7, 7), height_m=3.2)
    model.room(storey, "2", "Store", shapely.box(7, 0, 9, 2), height_m=2.6)
    (tmp_path / "stepladder.py").write_text(re.search(r"```py\n(.*?)```", page("architecture.md"), re.DOTALL)[1])
    script = "import bim_bspo.rules as r, bim_bspo.adapters.cli as c; r.__path__.append('.'); c.run_process()"
    run = subprocess.run([sys.executable, "-c", script, "plan", save(model), "--json", "-"], capture_output=True)
    ruled, plain = json.loads(run.stdout), cli("plan", "model.ifc", "--json", "-").json
    assert [each["stations"][0]["room"] for each in (plain, ruled)] == ["Hall 1", "Store 2"]
    assert [(each["rule"], each["met"]) for each in ruled["rules"]] == [("stepladder", True)]
