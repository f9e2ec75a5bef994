"""From the command line's options to settings and a building."""

from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from bim_bspo.settings import Settings

from ..inputs.settings import read_settings, resolve_radio

if TYPE_CHECKING:
    from bim_bspo.model.building import Building

    from ..ifc.model import Model

GIS_SUFFIXES = (".geojson", ".json")


def settings_from(options: Namespace) -> Settings:
    settings = read_settings(options.config) if options.config else Settings()
    given = {each.name: value for each in fields(Settings) if (value := getattr(options, each.name, None)) is not None}
    if "radio" in given:
        given["radio"] = resolve_radio(given["radio"])
    if getattr(options, "earlier_plan", None) and not settings.pinned_ids:
        given.setdefault("pinned_ids", ("*",))
    return replace(settings, **given)


def input_paths(options: Namespace) -> list[Path]:
    """Every file that the command reads."""
    named = (getattr(options, name, None) for name in ("model", "scenario", "survey", "config", "earlier_plan"))
    radio = [Path(options.radio)] if getattr(options, "radio", None) else []
    return [*filter(None, named), *getattr(options, "linked", ()), *radio]


def load(options: Namespace, settings: Settings) -> tuple["Model", "Building"]:
    from ..ifc.model import open_model
    from ..ifc.reading.reader import read_ifc

    if options.model.suffix.lower() in GIS_SUFFIXES:
        from ..gis.rooms import open_geojson

        model = open_geojson(options.model, settings)
    else:
        model = open_model(options.model, settings)
    building = read_ifc(model, linked=options.linked, settings=settings)
    if getattr(options, "earlier_plan", None):
        from ..inputs.earlier_plan import with_earlier_plan

        building = with_earlier_plan(building, options.earlier_plan)
    return model, building
