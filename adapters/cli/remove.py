"""`bim-bspo remove`."""

from argparse import Namespace

from bim_bspo.settings import Settings

from ..files.writing import check_targets, write_all
from ..ifc.model import open_model
from ..ifc.writing.writer import packed, text_without_plan
from .console import say, say_warnings
from .inputs import given_settings
from .status import DONE


def run(options: Namespace) -> int:
    check_targets([options.output], filter(None, [options.config]))
    model = open_model(options.model, Settings(**given_settings(options)))
    text = text_without_plan(model)
    if text is None:
        say_warnings([f"{options.model} holds no plan of ours, so the output is the same model."])
    write_all({options.output: packed(model, text or model.step.text, options.output)})
    say(f"Wrote {options.output}")
    return DONE
