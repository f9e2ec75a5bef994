"""`bim-bspo sweep`."""

from argparse import Namespace

import bim_bspo

from .outputs import run_planner


def run(options: Namespace) -> int:
    return run_planner(
        options, lambda building, settings, stage: bim_bspo.sweep(building, settings, options.counts, progress=stage)
    )
