"""The Revit plugin, with a fake in place of Revit. `.ci/revit_calls` checks the one file that the fake replaces."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

import ifcopenshell
import numpy as np
import pytest
from builder import CONCRETE, Builder
from ifcopenshell.util.placement import get_local_placement
from ifcopenshell.util.unit import calculate_unit_scale
from PIL import Image
from support import ROOT, SAMPLE, save, small_office

from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.cli import main

LIB, FAKES = ROOT / "adapters" / "hosts" / "revit" / "lib", Path(__file__).with_name("revit")


def python_2():
    for path in (*Path.home().glob(".pyenv/versions/2.7*/bin/python"), shutil.which("python2.7")):
        if path and subprocess.run([path, "--version"], capture_output=True).returncode == 0:
            return path
    pytest.skip("Python 2.7, whose language pyRevit runs, is neither under pyenv nor on the PATH")


@pytest.fixture(params=["2.7", "3"])
def python(request, tmp_path):
    """Runs that Python with the plugin on its path, and returns what it printed."""
    program = python_2() if request.param == "2.7" else sys.executable
    environment = os.environ | {"PYTHONPATH": str(LIB), "LC_ALL": "C.UTF-8"}

    def run(*arguments):
        ran = subprocess.run([program, "-B", *arguments], env=environment, cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr
        return ran.stdout + ran.stderr

    return run


@pytest.fixture
def plugin(monkeypatch):
    """Imports one of its modules into this process."""
    for folder in (LIB, FAKES):
        monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return import_module


def test_the_buttons(python):
    assert int(re.search(r"Ran (\d+) tests", python("-W", "ignore", FAKES / "buttons.py"))[1]) > 30


def test_the_files_that_need_revit_at_least_compile(python):
    files = [LIB / "bspo_revit" / "revit_calls.py", *LIB.parent.rglob("script.py")]
    assert (
        python("-c", "import sys; print(len([compile(open(f).read(), f, 'exec') for f in sys.argv[1:]]))", *files)
        == "3\n"
    )


def test_only_one_file_calls_revit_and_none_imports_ours():
    outside = {}
    for path in LIB.parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("ascii"))))
        names = [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
        names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        if others := {name.partition(".")[0] for name in names} - {*sys.stdlib_module_names, "bspo_revit"}:
            outside[path.name] = others
    assert outside == {"revit_calls.py": {"Autodesk", "System", "clr", "pyrevit"}}


def test_the_fake_has_the_methods_of_the_real_one():
    def methods(path, name):
        (found,) = (each for each in ast.parse(path.read_text("utf-8")).body if getattr(each, "name", "") == name)
        public = [each for each in found.body if isinstance(each, ast.FunctionDef) and not each.name.startswith("_")]
        return {each.name: ast.unparse(each.args) for each in public}

    real, fake = methods(LIB / "bspo_revit" / "revit_calls.py", "Revit"), methods(FAKES / "fake_revit.py", "FakeRevit")
    assert len(real) > 10
    assert {name: fake.get(name) for name in real} == real


def test_the_installed_extension_is_as_pyrevit_wants_it_and_finds_the_command(cli, python):
    assert "has not been run in Revit" in cli("plugin", "revit", "--to", "Zoë's tools").out
    extension = Path("Zoë's tools", "bim-bspo.extension").resolve()
    for name in ("Plan", "Place"):
        (button,) = extension.glob(f"*.tab/*.panel/{name}.pushbutton")
        assert f"press({name.lower()}, Revit())" in (button / "script.py").read_text("ascii")
        assert "has not been run in Revit" in (button / "bundle.yaml").read_text("ascii")
        with Image.open(button / "icon.png") as icon:
            assert icon.size == (96, 96)
    trial = "import sys; sys.path.insert(0, sys.argv[1]); from bspo_revit.command import Command; Command()"
    assert python("-W", "ignore", "-c", trial, extension / "lib") == ""


@pytest.fixture(scope="module")
def two_plans(tmp_path_factory):
    """The sample on a site at (3000, -500, 40) m whose x axis is (0.8, 0.6), and two plans of it."""
    folder, file = tmp_path_factory.mktemp("turned"), ifcopenshell.open(SAMPLE)
    file.by_type("IfcSite")[0].ObjectPlacement.RelativePlacement = file.createIfcAxis2Placement3D(
        file.createIfcCartesianPoint((3e6, -5e5, 4e4)), None, file.createIfcDirection((0.8, 0.6, 0.0))
    )
    model, first, second, pins = (folder / name for name in ("office.ifc", "1.json", "2.json", "pins.toml"))
    file.write(model)
    # In Revit, both are at (10, 3) m, under ceilings at 3.2 and 10.4 m.
    pins.write_text(
        '[[pins]]\nid = "BS-01"\nx = 3006.2\ny = -491.6\nstorey = "Ground floor"\n'
        '[[pins]]\nx = 3006.2\ny = -491.6\nstorey = "Second floor"\nid = "BS-09"\n'
    )
    again = ["--pins", first, "--pin", "BS-02", "--config", pins, "--stations", 3, "--json", second]
    for options in (["--stations", 4, "--json", first], again):
        assert main(list(map(str, ["plan", model, *options]))) in (0, 3)
    return model, first, second


def test_two_plans_of_the_sample_on_a_turned_and_shifted_site(python, two_plans):
    first, second = map(json.loads, python(FAKES / "place_in_turn.py", *two_plans).splitlines())
    site = get_local_placement(ifcopenshell.open(two_plans[0]).by_type("IfcSite")[0].ObjectPlacement)
    for placed, path in zip((first, second), two_plans[1:], strict=True):
        for station in json.loads(path.read_bytes())["stations"]:
            expected_ft = np.linalg.solve(site, [*(station[axis] * 1000 for axis in "xyz"), 1])[:3] / 304.8
            assert placed[station["id"]][1] == pytest.approx(expected_ft, abs=1e-6)
            assert expected_ft * 0.3048 == pytest.approx(station["site_xyz"], abs=1e-5)
    assert (sorted(first), sorted(second)) == (["BS-01", "BS-02", "BS-03", "BS-04"], ["BS-01", "BS-02", "BS-09"])
    assert second["BS-02"] == first["BS-02"]
    assert second["BS-01"] == [first["BS-01"][0], pytest.approx([32.8084, 9.8425, 10.4987], abs=1e-4)]
    assert second["BS-01"][1] != pytest.approx(first["BS-01"][1], abs=1)
    assert second["BS-09"][1] == pytest.approx([32.8084, 9.8425, 34.1207], abs=1e-4)


def test_a_real_plan_on_the_walls_of_a_turned_site_finds_those_walls(cli, plugin):
    model = save(small_office(site_origin_m=(300.0, -50.0, 40.0), site_direction=(0.8, 0.6)))
    fakes, site = plugin("fake_revit"), plugin("bspo_revit.ifc_site").IfcSite(str(model))
    revit = fakes.FakeRevit("Office.rvt", model)
    faces_m = {0: (0.1, 4.95, 5.05, 11.95, 12.05, 20.9), 1: (0.1, 5.9)}
    revit.planes = [fakes.Plane(f"{axis} {at}", "wall", axis, at / 0.3048) for axis in (0, 1) for at in faces_m[axis]]
    Path("Office.bspo").mkdir()
    plugin("bspo_revit.folder").folder_of(revit).hand_over(site.frame, site.project, [], [])
    cli("plan", model, "--mounting", "wall", "--stations", 4, "--json", "Office.bspo/plan.json")
    plugin("bspo_revit.place_button").place(revit)
    for station in json.loads(Path("Office.bspo/plan.json").read_bytes())["stations"]:
        placed = revit.by_id()[station["id"]]
        assert np.multiply(placed.point, 0.3048) == pytest.approx(station["site_xyz"], abs=0.06)
        assert sorted(np.abs(placed.facing)) == pytest.approx([0, 0, 1], abs=1e-4)
        x, y, _ = np.multiply(placed.point, 0.3048) + np.multiply(placed.facing, 2)
        assert 0 < x < 21 and 0 < y < 6
    assert len(revit.elements) == 4


@pytest.mark.parametrize(
    "name",
    [
        "duplex_elec_revit2013_ft",
        "gym_revit2020_nl_georef",
        "campus_revit2020_ifc4_rotated",
        "twostorey_revit2019_fr_cm_far",
    ],
)
def test_the_site_of_a_real_export_is_read_and_takes_everything_along(plugin, shared, tmp_path, name):
    def in_site(path):
        file = ifcopenshell.open(path)
        placed = [*file.by_type("IfcSite")[:1], *file.by_type("IfcElement"), *file.by_type("IfcSpace")]
        matrices = np.array([get_local_placement(each.ObjectPlacement) for each in placed if each.ObjectPlacement])
        matrices[:, :3, 3] *= calculate_unit_scale(file)
        return matrices[0], np.linalg.inv(matrices[0]) @ matrices, file.by_type("IfcProject")[0].GlobalId

    path = shutil.copyfile(shared / "corpus" / f"{name}.ifc", tmp_path / "link.ifc")
    matrix, before, project = in_site(path)
    site = plugin("bspo_revit.ifc_site").IfcSite(str(path))
    assert site.project == project
    assert site.frame.outer_point_m([10, 20, 30]) == pytest.approx((matrix @ [3.048, 6.096, 9.144, 1])[:3], abs=1e-6)
    site.move_to(plugin("bspo_revit.geometry").Frame((7, 8, 9), ((0, 1, 0), (-1, 0, 0), (0, 0, 1))))
    matrix, after, _ = in_site(path)
    assert matrix[:3] == pytest.approx(np.array([[0, -1, 0, 7], [1, 0, 0, 8], [0, 0, 1, 9]]))
    assert np.abs(after - before).max() < 1e-5


def test_the_loop_with_the_real_editor(cli, plugin, monkeypatch):
    """Plan, Place, a move in Revit, and both again while the first editor is open, after true north has changed."""
    cli("plugin", "revit", "--to", ".")
    monkeypatch.setattr(plugin("bspo_revit.command"), "MANIFEST", "bim-bspo.extension/install.json")
    monkeypatch.setenv("BROWSER", f'"{Path(sys.executable).as_posix()}" -c pass %s')
    fakes, saved = plugin("fake_revit"), Path("Office.bspo")
    revit = fakes.FakeRevit(str(Path("Office.rvt").resolve()), "model.ifc")
    revit.planes = [fakes.Plane(str(height_m), "ceiling", 2, height_m / 0.3048) for height_m in (2.7, 6.2)]
    structure = Builder("Structure", unit="mm", site_origin_m=(90.0, 90.0, 9.0))
    structure.wall(structure.add_storey("Ground", 0.0), (0, 0), (2, 0), CONCRETE, 3.0)
    turned = ((0, 1, 0), (-1, 0, 0), (0, 0, 1))
    revit.all_models.append(plugin("bspo_revit.elements").Model("s", "S", True, 0, 0, (50, 0, 0), turned))
    revit.ifcs["s"] = save(structure, "structure.ifc")

    def plan_and_place(**placement):
        save(small_office(**placement))
        plugin("bspo_revit.plan_button").plan(revit)
        deadline_s = time.monotonic() + 300
        while not (saved / "plan.json").exists() and time.monotonic() < deadline_s:
            time.sleep(0.1)
        plugin("bspo_revit.place_button").place(revit)
        return {each["id"]: each for each in json.loads((saved / "plan.json").read_bytes())["stations"]}

    try:
        first = plan_and_place(site_origin_m=(300.0, -50.0, 40.0), site_direction=(0.8, 0.6))
        assert sorted(revit.by_id()) == sorted(first) != []
        revit.by_id()["BS-01"].point[:2] = 10, 10
        before = {key: each.point for key, each in revit.elements.items()}
        second = plan_and_place(site_direction=(0.0, 1.0))
    finally:
        (saved / "editor.stop").touch()
    assert [second["BS-01"][key] for key in ("x", "y", "pinned")] == [pytest.approx(-3.048), pytest.approx(3.048), True]
    assert "Update in place 1: BS-01" in revit.dialogs[-1]
    assert {key: each.point for key, each in revit.elements.items()} == before
    # The link's wall runs from the model's (15.24, 0) to (15.24, 2) m.
    (wall,) = read_ifc(saved / "export" / "link-1-S.ifc").walls
    assert [*min(wall.start, wall.end), *max(wall.start, wall.end)] == pytest.approx([-2, 15.24, 0, 15.24], abs=1e-3)
