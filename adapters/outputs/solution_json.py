"""The solution of a scenario, as JSON."""

from typing import Any

from bim_bspo.scenario.solve import Solution
from bim_bspo.support.naming import station_name
from bim_bspo.version import FORMAT_VERSION

from .units import finite_or_none


def solution_json(solution: Solution) -> dict[str, Any]:
    cap_w = solution.scenario.cap_w
    links = zip(solution.scenario.names, solution.station_of_area, solution.loss_db, solution.power_w, strict=True)
    return {
        "format_version": FORMAT_VERSION,
        "method": solution.method,
        "total_power_w": solution.total_power_w,
        "ecpc_power_w": solution.ecpc_power_w,
        "lower_bound_w": solution.lower_bound_w,
        "bound_scope": None if solution.lower_bound_w is None else "continuous",
        "gap": finite_or_none(solution.gap),
        "ecpc_ratio_bound": solution.ecpc_ratio_bound,
        "stations": [
            {
                "id": station_name(place + 1),
                "x": x,
                "y": y,
                "z": (floor + 1) * solution.scenario.floor_height_m,
                "floor": int(floor) + 1,
            }
            for place, (x, y, floor) in enumerate(solution.stations.tolist())
        ],
        "areas": [
            {
                "id": f"SA-{place:02d}",
                "name": name,
                "station": station_name(station + 1),
                "path_loss_db": float(loss_db),
                "required_power_w": float(power_w),
                "covered": bool(power_w <= cap_w),
            }
            for place, (name, station, loss_db, power_w) in enumerate(links, 1)
        ],
        "skipped_spaces": [],
        "warnings": list(solution.warnings),
    }
