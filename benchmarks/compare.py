"""What the owner's questions cost: python benchmarks/compare.py [compare|reliability]

Times are CPU time, so that they can be compared on a busy machine. They need `os.times` to count children, as it does
on Linux and macOS.
"""

import tempfile
import time
from pathlib import Path

from common import DATA, SAMPLE, Rows, corpus_model, run, timed

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc

REAL_MODELS = ("office_a", "digitalhub", "institute")


def compare() -> Rows:
    models = {"The sample": SAMPLE} | {f"`{name}`": corpus_model(name) for name in REAL_MODELS if DATA.is_dir()}
    yield "", "`compare`", "Its plans, one by one", "Share", "Rows equal to their plans"
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "planned.ifc")
        timed("plan", SAMPLE, "-o", output, "--mesh", "thread")  # compile
        for name, model in models.items():
            (compared, together_s), apart_s, equal = timed("compare", model), 0.0, 0
            for row in compared["options"]:
                alone, time_s = timed("plan", model, "-o", output, "--mesh" if row["mesh"] else "--radio", row["name"])
                apart_s += time_s
                equal += all(row[key] == alone.get(key) for key in ("connected_share", "cost"))
            times = f"{together_s:.1f} s", f"{apart_s:.1f} s", f"{together_s / apart_s:.0%}"
            yield name, *times, f"{equal} of {len(compared['options'])}"


def reliability() -> Rows:
    """Each time includes reading the model, and the second figure leaves that out."""
    tried = {"Default": None, "0.99": 0.99, "0.999": 0.999}
    plan(read_ifc(SAMPLE), Settings(reliability=0.9999))  # load the compiled code
    yield "Stations (their bound), share connected, time over the default's, and without reading", *tried
    for name in REAL_MODELS:
        started_s = time.process_time()
        building = read_ifc(corpus_model(name))
        reading_s, cells, times_s = time.process_time() - started_s, [], []
        for share in tried.values():
            started_s = time.process_time()
            result = plan(building, Settings(reliability=share))
            times_s.append(time.process_time() - started_s)
            count = (
                f"{len(result.stations)} ({result.fewest_stations_bound}){'' if result.meets_rules else ', NOT MET'}"
            )
            ratios = f"{(reading_s + times_s[-1]) / (reading_s + times_s[0]):.1f}, {times_s[-1] / times_s[0]:.1f}"
            cells.append(f"{count}, {result.connected_share:.2%}, {ratios}")
        yield f"`{name}`", *cells


if __name__ == "__main__":
    run({"compare": compare, "reliability": reliability}, standalone=["compare"])
