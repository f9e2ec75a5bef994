import ast
import re
import subprocess
import sys
from functools import cache
from importlib.util import resolve_name

import networkx
import pytest
from support import ROOT, SAMPLE


@cache
def imports():
    """Every import in the two packages, as the importing module and the imported one."""
    return list(found_imports())


def found_imports():
    for folder, package in (("bim_bspo", ["bim_bspo"]), ("adapters", ["bim_bspo", "adapters"])):
        for path in (ROOT / folder).rglob("*.py"):
            parts = [*package, *path.relative_to(ROOT / folder).with_suffix("").parts]
            module = ".".join(parts).removesuffix(".__init__")
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    yield from ((module, alias.name) for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                    yield from ((module, base if node.module else f"{base}.{alias.name}") for alias in node.names)


def test_the_core_touches_nothing_outside():
    outside = (
        "bim_bspo.adapters",
        "adapters",
        "ifcopenshell",
        "pathlib",
        "rich",
        "jinja2",
        "pyproj",
        "argparse",
        "json",
    )
    finding_code = {
        ("bim_bspo", "pathlib"),
        *((f"bim_bspo.support.{each}", "pathlib") for each in ("compiled", "quick_load")),
    }
    core = [pair for pair in imports() if not pair[0].startswith("bim_bspo.adapters") and pair not in finding_code]
    assert len(core) > 100
    assert [pair for pair in core if pair[1].startswith(outside)] == []


def test_the_optimiser_knows_no_radio_or_geometry():
    used = {
        imported
        for module, imported in imports()
        if module.startswith("bim_bspo.optimise") and imported.startswith(("bim_bspo", "shapely"))
    }
    assert {each for each in used if not each.startswith("bim_bspo.optimise")} == {
        "bim_bspo.support.arrays",
        "bim_bspo.support.compiled",
        "bim_bspo.support.cores",
        "bim_bspo.messages",
        "bim_bspo.settings",
    }


def test_no_imports_run_in_a_circle():
    assert list(networkx.simple_cycles(networkx.DiGraph(imports()))) == []


ORDERS = {
    "bim_bspo": "version messages errors support tables settings remembered model site ecpc radio optimise mesh "
    "scenario rules placement results costs planning comparing layout workbench",
    "bim_bspo.adapters": "files ifc gis inputs drawing outputs editor recipes hosts cli",
    "bim_bspo.adapters.ifc": "step entity catalogue model geometry reading writing",
}


@pytest.mark.parametrize("package", ORDERS)
def test_each_folder_imports_only_those_before_it(package):
    def rank(module):
        return ORDERS[package].split().index(module.removeprefix(f"{package}.").partition(".")[0])

    def is_inside(module):
        return module.startswith(f"{package}.") and ("adapters" in package or "adapters" not in module)

    pairs = [pair for pair in imports() if all(map(is_inside, pair))]
    assert len(pairs) > 30
    assert [(module, imported) for module, imported in pairs if rank(imported) > rank(module)] == []


def test_there_is_one_way_to_a_site():
    sources = [path for folder in ("bim_bspo", "adapters") for path in (ROOT / folder).rglob("*.py")]
    users = [path.name for path in sources if re.search(r"site_in_own_frame|\bSite\(", path.read_text("utf-8"))]
    assert users == ["build.py"]


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "scipy", "shapely", "numba", "ifcopenshell", "cvxpy", "highspy", "networkx"}),
        (
            ["plan", SAMPLE, "-o", "out.ifc"],
            {"scipy.sparse", "cvxpy", "pyproj", "jinja2", "bcf", "rich"},
        ),
    ],
)
def test_heavy_libraries_load_only_where_they_are_needed(arguments, unwanted, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "bim_bspo.adapters.cli", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "argparse" in loaded
    assert not loaded & unwanted
