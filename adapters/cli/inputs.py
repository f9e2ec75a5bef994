"""From the command line's options to settings and a building."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bim_bspo.settings import Settings

from ..inputs.readings import read_readings
from ..inputs.settings import plain_values, read_given, resolve_radio

if TYPE_CHECKING:
    from bim_bspo.model.building import Building

    from ..ifc.model import Model


def given_settings(options: Namespace) -> dict[str, Any]:
    """What the settings file and the options say, checked. The options win."""
    from_file = read_given(options.config) if options.config else {}
    given = {each.name: value for each in fields(Settings) if (value := getattr(options, each.name, None)) is not None}
    if "radio" in given:
        given["radio"] = resolve_radio(given["radio"])
    if getattr(options, "readings_file", None):
        given["readings"] = read_readings(options.readings_file)
    if getattr(options, "earlier_plan", None) and not from_file.get("pinned_ids"):
        given.setdefault("pinned_ids", ("*",))
    if "station" in from_file.get("prices", {}):  # it replaces a price that was stored under the other name
        from_file.setdefault("product_price", None)
    return plain_values(from_file | given)


def input_paths(options: Namespace) -> list[Path]:
    """Every file that the command reads."""
    named = (
        getattr(options, name, None)
        for name in ("model", "scenario", "survey", "config", "earlier_plan", "readings_file")
    )
    radio = [Path(options.radio)] if getattr(options, "radio", None) else []
    # An IMDF map is a folder of files.
    layers = sorted(options.model.glob("*.geojson")) if getattr(options, "model", None) else []
    return [*filter(None, named), *layers, *getattr(options, "linked", ()), *radio]


def load(
    options: Namespace, given: dict[str, Any], meanwhile: Callable[[], None] = lambda: None
) -> tuple["Model", "Building", Settings]:
    from ..inputs.project import open_project

    project = open_project(options.model, options.linked, getattr(options, "earlier_plan", None), given, meanwhile)
    project.settings.unit_prices()  # refuses two prices for a station before the search, not after it
    return project.model, project.building, project.settings
