"""Strict mypy on the Revit plugin, once for each Revit. Wrong calls are planted beside it, and must each be caught."""

import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from revit_calls_stubs import write_stubs

PLUGIN = Path(__file__).resolve().parent.parent / "adapters" / "hosts" / "revit"
YEARS = (2022, 2024, 2026)
MYPY_INI = f"""
[mypy]
strict = True
namespace_packages = False
cache_dir = {os.devnull}
[mypy-Autodesk.*]
ignore_errors = True
"""

PLANTED = [
    ("self._document.Regenerate()", "self._document.Regenerat()", YEARS),
    ("symbol, host, on_level, plain)", "host, symbol, on_level, plain)", YEARS),
    ("_xyz(face.point), _xyz(sideways), symbol)", "_xyz(face.point), symbol)", YEARS),
    ("options.FileVersion = DB.IFCVersion.IFC4RV", "options.FileVersion = DB.ViewFamily.Sheet", YEARS),
    ("options.AddOption(option, value)", "options.AddOption(option, True)", YEARS),
    ("view.IsSectionBoxActive = False", "view.IsSectionBoxOn = False", YEARS),
    ("expanded=details", "expand=details", YEARS),
    ("element_id.ToString()", "str(element_id.IntegerValue)", (2026,)),
    ("{level.UniqueId:", "{str(level.Id.Value):", (2022,)),
]
"""A right call, a wrong one, and the years in which it is wrong."""


def main() -> int:
    with TemporaryDirectory() as scratch:
        faults = [fault for year in YEARS for fault in check(year, Path(scratch, str(year)))]
    print("\n".join(faults) or f"The calls fit Revit {', '.join(map(str, YEARS))}, and each planted fault was caught.")
    return 1 if faults else 0


def check(year: int, folder: Path) -> list[str]:
    download = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:", "-d", folder]
    subprocess.run([*download, f"pyrevit-stubs-{year % 100}==1.0"], check=True)
    write_stubs(next(folder.glob("*.whl")), folder / "stubs")
    planted_lines = plant(year, folder / "planted.py")
    scripts = [folder / f"{path.parent.stem}.py" for path in PLUGIN.rglob("script.py")]  # mypy wants distinct names
    for script in scripts:
        script.write_bytes(next(PLUGIN.rglob(f"{script.stem}.pushbutton/script.py")).read_bytes())
    (folder / "mypy.ini").write_text(MYPY_INI, "utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "mypy", PLUGIN / "lib" / "bspo_revit", "planted.py", *scripts],
        cwd=folder,
        env=os.environ | {"MYPYPATH": str(folder / "stubs")},
        capture_output=True,
        text=True,
    )
    caught = {int(line) for line in re.findall(r"(?m)^planted\.py:(\d+): error", run.stdout)}
    faults = [line for line in run.stdout.splitlines() if ": error" in line and not line.startswith("planted.py")]
    faults += [f"mypy let this pass: {wrong}" for line, wrong in planted_lines.items() if line not in caught]
    faults += [f"mypy refused line {line} of the planted copy" for line in sorted(caught - planted_lines.keys())]
    return [f"Revit {year}: {fault}" for fault in (*faults, *run.stderr.splitlines())]


def plant(year: int, target: Path) -> dict[int, str]:
    """Write a copy of the calls with all the wrong ones in it. Returns those that this year must refuse, by line."""
    text = (PLUGIN / "lib" / "bspo_revit" / "revit_calls.py").read_text("utf-8").replace("from .", "from bspo_revit.")
    lines = {}
    for right, wrong, years in PLANTED:
        if right not in text:
            sys.exit(f"The plugin no longer has the call {right}. Plant another fault in {Path(__file__).name}.")
        if year in years:
            lines[text.count("\n", 0, text.index(right)) + 1] = wrong
        text = text.replace(right, wrong, 1)
    target.write_text(text, "utf-8")
    return lines


if __name__ == "__main__":
    sys.exit(main())
