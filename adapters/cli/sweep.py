"""`bim-bspo sweep`."""

from argparse import Namespace

from bim_bspo.planning import sweep

from .outputs import run_planner


def run(options: Namespace) -> int:
    return run_planner(
        options, lambda building, settings, stage: sweep(building, settings, options.counts, progress=stage)
    )
