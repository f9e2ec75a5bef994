"""Which radio model a run uses, and its constants."""

import math

import numpy as np

from ..ecpc.path_loss import FloorModel
from ..errors import InputError
from ..settings import Settings
from ..site.site import Site
from ..tables.path_constants import PathConstants
from .antenna import loss_by_degree
from .tracer import Law

DEFAULT_EXPONENT = {"paths": 2.0, "walls": 2.0, "floors": 3.0}
"""Free space where walls are counted; ITU-R P.1238's office, which has them folded in, where they are not."""

PATHS_EXPONENT_BY_MHZ = {1000.0: 2.8, 1800.0: DEFAULT_EXPONENT["paths"]}
"""Below 1 GHz, measured links lose more with range than their walls explain. Nothing was measured between the two."""

MOST_OPEN_FLOORS = 4
"""A link across more floors loses at least what the paper says, atrium or not. That bounds a tower's work."""


def propagation_kind(site: Site, settings: Settings) -> str:
    if not site.building.walls:
        if settings.propagation not in (None, "floors"):
            raise InputError(
                "The model has no walls.", cure="Set {propagation} to floors, or add the walls' model with {linked}."
            )
        return "floors"
    return kind_with_walls(settings)


def kind_with_walls(settings: Settings) -> str:
    """Calibrated losses hold only in the model that they were fitted to, so that is their default."""
    return settings.propagation or settings.fitted_propagation or "paths"


def free_space_db(frequency_mhz: float) -> float:
    """At 1 m."""
    return 20 * math.log10(frequency_mhz) - 27.55


def floor_model(settings: Settings, kind: str) -> FloorModel:
    frequency_mhz = settings.profile.frequency_mhz
    return FloorModel(
        settings.path_loss_exponent or _default_exponent(kind, frequency_mhz),
        free_space_db(frequency_mhz) if settings.reference_loss_db is None else settings.reference_loss_db,
        settings.first_floor_loss_db,
        settings.extra_floor_loss_db,
    )


def law_of(site: Site, settings: Settings, kind: str) -> Law:
    model, constants = floor_model(settings, kind), settings.paths
    least_db = model.floor_loss_db(site.floors_between)
    if kind != "floors":
        least_db[site.floors_between <= MOST_OPEN_FLOORS] = 0.0
    antenna_db = loss_by_degree(settings)
    return Law(
        reference_db=model.reference_loss_db,
        per_decade_db=10 * model.exponent,
        extra_floor_db=_extra_floor_db(settings, kind),
        adds_squares=kind == "paths",
        slant_share=constants.slant_share if kind == "paths" else 0.0,
        bend_db=constants.bend_db,
        detour_db=constants.detour_db,
        least_db=least_db,
        floors_between=np.ascontiguousarray(site.floors_between),
        elevation_m=np.array([level.elevation_m for level in site.levels]),
        antenna_db=antenna_db,
        least_antenna_db=float(antenna_db.min(initial=0.0)),
    )


def _default_exponent(kind: str, frequency_mhz: float) -> float:
    if kind != "paths":
        return DEFAULT_EXPONENT[kind]
    return float(np.interp(frequency_mhz, list(PATHS_EXPONENT_BY_MHZ), list(PATHS_EXPONENT_BY_MHZ.values())))


def _extra_floor_db(settings: Settings, kind: str) -> float:
    """A stored `[paths]` table is always whole, so only a changed `floor_db` shows that somebody chose it."""
    has_own_figure = settings.paths.floor_db != PathConstants().floor_db
    if kind == "paths" and (has_own_figure or not settings.is_set("extra_floor_loss_db")):
        return settings.paths.floor_db
    return float(settings.extra_floor_loss_db)
