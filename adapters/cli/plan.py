"""`bim-bspo plan`."""

from argparse import Namespace

import bim_bspo

from ..files.writing import annotated_name
from .outputs import run_planner


def run(options: Namespace) -> int:
    options.output = options.output or options.model.parent / annotated_name(options.model)
    return run_planner(options, lambda building, settings, stage: [bim_bspo.plan(building, settings, progress=stage)])
