"""What the benchmarks share: where the data is, and how a table is printed."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("BIM_BSPO_DATA", ROOT.parent / "shared"))
SAMPLE = ROOT / "sample_ifc" / "office.ifc"
sys.path.append(str(ROOT / "sample_ifc"))

COMMAND = [sys.executable, "-m", "bim_bspo.adapters.cli"]

Rows = Iterator[Sequence[object]]


def corpus_model(prefix: str) -> Path:
    return next((DATA / "corpus").glob(f"{prefix}_*.ifc"))


def shared_models() -> list[Path]:
    """The corpus, and the cases that each stand for a kind of fault."""
    return sorted([*DATA.glob("corpus/*.ifc"), *DATA.glob("cases/*/*.ifc")])


def timed(*arguments: object) -> tuple[dict[str, Any], float]:
    """A command's JSON, empty if it was refused, and the CPU time of its process. Windows does not report that."""
    before = os.times()
    output = subprocess.run([*COMMAND, *map(str, arguments), "--json", "-"], capture_output=True, check=False).stdout
    after = os.times()
    time_s = after.children_user + after.children_system - before.children_user - before.children_system
    return json.loads(output or "{}"), time_s


def print_table(rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, row by row as they come. The first is the header."""
    for place, row in enumerate(rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
        if not place:
            print("|" + "---|" * len(row))
    print()


def run(tables: Mapping[str, Callable[[], Rows]], standalone: Sequence[str] = ()) -> None:
    """Print the tables named on the command line, or all. Those not `standalone` need the shared data."""
    for name in sys.argv[1:] or tables:
        if name not in tables:
            sys.exit(f"No table '{name}'. There are: {', '.join(tables)}.")
        if name in standalone or DATA.is_dir():
            print_table(tables[name]())
        else:
            print(f"Skipped '{name}': {DATA} does not exist. Set BIM_BSPO_DATA.\n")
