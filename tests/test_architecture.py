import ast
import subprocess
import sys
from importlib.util import resolve_name

import networkx
import pytest
from support import ROOT

import bim_bspo
import bim_bspo.adapters


def imports():
    """Every import in the two packages, as the importing module and the imported one."""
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
    core = [pair for pair in imports() if not pair[0].startswith("bim_bspo.adapters")]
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
        "bim_bspo.settings",
    }


def test_no_imports_run_in_a_circle():
    assert list(networkx.simple_cycles(networkx.DiGraph(imports()))) == []


def test_the_public_api_is_what_was_released():
    assert bim_bspo.__all__ == ["Building", "InputError", "Plan", "Settings", "evaluate", "plan", "sweep"]
    assert bim_bspo.adapters.__all__ == [
        "read_ifc",
        "read_settings",
        "register_ifcpatch_recipe",
        "write_ifc",
        "write_json",
        "write_report",
    ]
    for package in (bim_bspo, bim_bspo.adapters):
        assert all(getattr(package, name).__doc__ for name in package.__all__)


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "scipy", "shapely", "numba", "ifcopenshell", "cvxpy", "highspy", "networkx"}),
        (["plan", ROOT / "tests" / "data" / "format1.ifc", "-o", "out.ifc"], {"cvxpy", "pyproj", "jinja2", "bcf"}),
    ],
)
def test_heavy_libraries_load_only_where_they_are_needed(arguments, unwanted, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "bim_bspo.adapters.cli", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "argparse" in loaded
    assert not loaded & unwanted
