"""`bim-bspo plan`."""

from argparse import Namespace

from bim_bspo.planning import plan

from ..files.writing import annotated_name
from .outputs import run_planner


def run(options: Namespace) -> int:
    options.output = options.output or options.model.parent / annotated_name(options.model)
    return run_planner(options, lambda building, settings, stage: [plan(building, settings, progress=stage)])
