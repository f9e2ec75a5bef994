"""`bim-bspo solve`."""

from argparse import Namespace
from collections import Counter
from typing import Any

from bim_bspo.scenario.solve import solve
from bim_bspo.settings import Settings
from bim_bspo.support.naming import counted

from ..files.writing import check_targets
from ..inputs.scenario import read_scenario
from ..outputs.solution_json import solution_json
from ..outputs.units import gap_text, power_text
from .console import progress, say_table, say_warnings
from .delivery import deliver, json_targets
from .inputs import given_settings, input_paths
from .status import DONE, NOT_MET


def run(options: Namespace) -> int:
    settings = Settings(**given_settings(options))
    check_targets(json_targets(options), input_paths(options))
    scenario = read_scenario(options.scenario, settings)
    with progress() as stage:
        stage(f"Placing {counted(scenario.stations, 'station')} for {counted(len(scenario.names), 'area')}")
        result = solution_json(solve(scenario, settings))
    say_warnings(result["warnings"])
    deliver(options, result, {}, lambda: _summarise(result))
    return DONE if all(area["covered"] for area in result["areas"]) else NOT_MET


def _summarise(result: dict[str, Any]) -> None:
    areas = result["areas"]
    rows = [
        ("Total power", power_text(result["total_power_w"])),
        ("Covered", f"{sum(area['covered'] for area in areas)} of {counted(len(areas), 'area')}"),
        (
            "ECPC",
            f"{power_text(result['ecpc_power_w'])}, {result['ecpc_power_w'] / result['total_power_w']:.2f} times this",
        ),
    ]
    if result["lower_bound_w"] is not None:
        rows.append(
            (
                "Lower bound",
                f"{power_text(result['lower_bound_w'])} over continuous positions: gap {gap_text(result['gap'])}",
            )
        )
    elif result["ecpc_ratio_bound"] is not None:
        rows.append(("Theorem 4", f"at most {result['ecpc_ratio_bound']:.3g} times the optimum"))
    say_table(("", ""), rows)
    served = Counter(area["station"] for area in areas)
    say_table(
        ("Station", "Floor", "x", "y", "Areas"),
        [
            (each["id"], str(each["floor"]), f"{each['x']:.2f}", f"{each['y']:.2f}", str(served[each["id"]]))
            for each in result["stations"]
        ],
    )
