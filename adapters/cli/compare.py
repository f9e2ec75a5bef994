"""`bim-bspo compare`."""

import shutil
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from bim_bspo.comparing import Option, compare
from bim_bspo.remembered import resumed

from ..files.links import with_named_links
from ..files.reading import naming
from ..files.writing import check_targets
from ..outputs.advice import advice_text
from ..outputs.comparison import HEADER, VALIDATED, caveats, comparison_json, is_sound, option_row, remarks
from .console import progress, say, say_checks, say_table
from .delivery import deliver, json_targets
from .inputs import given_settings, input_paths, load
from .status import DONE, NOT_MET, doubt_codes

WIDE_TERMINAL = 150
"""Columns. With fewer, a column of sentences would fold the figures."""


def run(options: Namespace) -> int:
    given = given_settings(options)
    options.linked = with_named_links(options.model, options.linked, given.get("links", {}))
    check_targets([*json_targets(options), *filter(None, [options.report])], input_paths(options))
    files = {}
    with progress() as stage:
        stage(f"Reading {options.model.name}")
        _, building, settings = load(options, given)
        # Each row names its radio, and so ends the one cell that an early release stored for all.
        chosen = resumed(building.memory.settings, given | {"radio": settings.radio}, building.name)[0]
        settings = replace(
            settings, report_interval_s=chosen.report_interval_s, battery_capacity_mah=chosen.battery_capacity_mah
        )
        with naming(options.model):
            compared = compare(building, settings, stage)
        if options.report:
            from ..outputs.report.comparison import comparison_bytes

            files[options.report] = comparison_bytes(compared)
    result = comparison_json(compared)
    say_checks(result)
    deliver(options, result, files, lambda: _summarise(building.name, compared))
    is_in_doubt = any(map(doubt_codes, result["options"]))
    return DONE if any(map(is_sound, compared)) and not (options.strict and is_in_doubt) else NOT_MET


def _summarise(name: str, compared: Sequence[Option]) -> None:
    say(f"{name}: which radio?", "bold")
    say(advice_text(compared))
    say()
    if sys.stdout.isatty() and shutil.get_terminal_size().columns < WIDE_TERMINAL:
        say_table(HEADER, [option_row(each) for each in compared])
        say_table(("", VALIDATED), [(each.title, each.validation) for each in compared])
    else:
        say_table((*HEADER, VALIDATED), [(*option_row(each), each.validation) for each in compared])
    if rows := [(each.title, remark) for each in compared for remark in remarks(each)]:
        say_table(("", ""), rows)
    for caveat in caveats(compared):
        say(caveat)
