"""`bim-bspo evaluate`."""

from argparse import Namespace

import bim_bspo

from .outputs import run_planner


def run(options: Namespace) -> int:
    return run_planner(options, lambda building, settings, _: [bim_bspo.evaluate(building, settings)])
