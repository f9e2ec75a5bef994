"""What the benchmarks share: where the data is, and how a table is printed."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("BIM_BSPO_DATA", ROOT.parent / "shared"))
sys.path.append(str(ROOT / "sample_ifc"))

COMMAND = [sys.executable, "-m", "bim_bspo.adapters.cli"]

Rows = Iterator[Sequence[object]]


def corpus_model(prefix: str) -> Path:
    return next((DATA / "corpus").glob(f"{prefix}_*.ifc"))


def shared_models() -> list[Path]:
    """The corpus, and the cases that each stand for a kind of fault."""
    return sorted([*DATA.glob("corpus/*.ifc"), *DATA.glob("cases/*/*.ifc")])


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
