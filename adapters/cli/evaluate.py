"""`bim-bspo evaluate`."""

from argparse import Namespace

from bim_bspo.planning import evaluate

from .outputs import run_planner


def run(options: Namespace) -> int:
    return run_planner(options, lambda building, settings, _: [evaluate(building, settings)])
