"""Write the sample files beside this script, or with --tower, a tower of any size."""

import argparse
import json
import random
from pathlib import Path
from typing import Any

from layouts import office, tower


def scenario(areas: int = 40, stations: int = 10, floors: int = 7, seed: int = 0, scale: float = 1.0) -> dict[str, Any]:
    """By default the paper's example of section 4.5. It does not list its areas, so they are drawn at random."""
    chance = random.Random(seed)
    length_m, width_m = 100 * scale, 60 * scale

    def area() -> dict[str, float]:
        along_m, across_m = round(chance.uniform(3, 12), 2), round(chance.uniform(3, 12), 2)
        return {
            "x": round(chance.uniform(along_m / 2, length_m - along_m / 2), 2),
            "y": round(chance.uniform(across_m / 2, width_m - across_m / 2), 2),
            "floor": chance.randint(1, floors),
            "length_m": along_m,
            "width_m": across_m,
            "sensor_height_m": round(chance.uniform(0.5, 2), 2),
        }

    return {
        "format_version": 1,
        "building": {"length_m": length_m, "width_m": width_m, "floors": floors, "floor_height_m": 3},
        "radio": {
            "path_loss_exponent": 4,
            "reference_loss_db": 40,
            "first_floor_loss_db": 12.9,
            "extra_floor_loss_db": 5.8,
            "min_received_dbm": -90,
            "max_transmit_dbm": 30,
        },
        "stations": stations,
        "areas": [area() for _ in range(areas)],
    }


def samples() -> dict[str, bytes]:
    return {
        "office.ifc": office("IFC4", "mm").text(),
        "office_ifc2x3_feet.ifc": office("IFC2X3", "ft").text(),
        "paper_example.json": (json.dumps(scenario(), indent=1) + "\n").encode(),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tower", nargs=2, metavar=("ROOMS", "FILE.ifc"))
    parser.add_argument("--seed", type=int, default=0, help="of the tower's floor plans")
    options = parser.parse_args()
    if options.tower:
        Path(options.tower[1]).write_bytes(tower(int(options.tower[0]), options.seed).text())
    else:
        for name, content in samples().items():
            Path(__file__).with_name(name).write_bytes(content)
