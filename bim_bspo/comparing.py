"""One building, planned for each radio and each mesh.

An option's settings are those given, with its radio and its mesh. What cannot be true of another radio is left out,
and the option says so. Its plan is exactly the one that `plan` makes with its settings.
"""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import NamedTuple

from .errors import InputError
from .messages import Message
from .model.building import Building
from .placement.planner import Progress
from .placement.problem import Problem
from .planning import plan_of, silent
from .radio.link_budget import LinkBudget
from .results.plan import Plan
from .settings import Settings
from .settings.mesh import MeshSettings
from .settings.mounting import Pin
from .site.build import build_site
from .site.site import Site
from .tables.meshes import MESH_RADIO, PROTOCOLS
from .tables.radios import PROFILES, TITLES, RadioProfile, is_same_band

_CALIBRATION = (
    *("calibrated_mhz", "calibrated_propagation", "propagation", "scatter_db", "paths"),
    *("reference_loss_db", "path_loss_exponent", "extra_floor_loss_db", "class_loss_db"),
)


class Option(NamedTuple):
    name: str
    """The radio's, or the mesh's. No two options share one."""
    title: str
    settings: Settings
    notes: tuple[str, ...]
    """Which of the given settings it leaves out, and why."""
    plan: Plan | None = None
    reason: Message | None = None
    """Why it has no plan."""

    @property
    def validation(self) -> str:
        """How well its figures are known."""
        if self.settings.protocol and self.settings.radio == MESH_RADIO:
            return f"As {TITLES[MESH_RADIO]}. Links between routers checked in one building."
        return self.settings.profile.validation or "Your own figures, which we have not checked."


def compare(building: Building, settings: Settings, progress: Progress = silent) -> list[Option]:
    """At least one option has a plan, or the first one's `reason` is raised as an `InputError`."""
    progress("Finding rooms and ceilings")
    site = build_site(building, settings)
    found, shared = [], None
    for option in options(settings):
        progress(f"Planning {option.title}")
        try:
            problem = Problem.of(_with_its_devices(site, option.settings), option.settings, like=shared)
            shared = problem.brief
            found.append(option._replace(plan=plan_of(problem, silent)))
        except InputError as error:
            found.append(option._replace(reason=error.message))
    if not any(option.plan for option in found):
        raise InputError(found[0].reason)
    return found


def options(given: Settings) -> Iterator[Option]:
    """Still without their plans. A radio that the user has described comes first."""
    star = replace(_without(given, *(each.name for each in fields(MeshSettings))), pins=_without_roles(given))
    if isinstance(given.radio, RadioProfile):
        own = given.radio.name
        name = f"{own} (your own)" if own in (*PROFILES, *PROTOCOLS) else own
        yield _option(name, name, star, given.profile)
    for name in PROFILES:
        yield _option(name, TITLES[name], replace(star, radio=name), given.profile)
    mesh_radio = given.radio if given.protocol else MESH_RADIO  # a mesh may run on the user's own
    for name, protocol in PROTOCOLS.items():
        yield _option(name, f"{protocol.title} mesh", replace(given, radio=mesh_radio, mesh=name), given.profile)


def _option(name: str, title: str, settings: Settings, chosen: RadioProfile) -> Option:
    """`chosen` is the radio for which the settings were written."""
    notes = []
    for adjustment in (_calibration, _readings, _access_points, _channels, _cell):
        if adjusted := adjustment(settings, chosen):
            settings = adjusted[0]
            notes.append(adjusted[1])
    return Option(name, title, settings, tuple(notes))


# Each of these gives the settings as they hold for their own radio, and a note. None where there is nothing to say.


def _calibration(settings: Settings, chosen: RadioProfile) -> tuple[Settings, str] | None:
    fitted_mhz = settings.calibrated_mhz
    if fitted_mhz is None or is_same_band(fitted_mhz, settings.profile.frequency_mhz):
        return None
    return _without(settings, *_CALIBRATION), f"Without the calibration, which holds at {fitted_mhz:g} MHz."


def _readings(settings: Settings, chosen: RadioProfile) -> tuple[Settings, str] | None:
    if not settings.readings or settings.profile == chosen:
        return None
    return _without(settings, "readings", "installed_ids"), f"Without the readings, which are of {chosen.name}."


def _access_points(settings: Settings, chosen: RadioProfile) -> tuple[Settings, str] | None:
    if not settings.access_points or settings.profile == chosen:
        return None
    if is_same_band(chosen.frequency_mhz, settings.profile.frequency_mhz):
        return settings, "It counts the model's own access points. Check that they have this radio."
    return _without(settings, "access_points"), "Without the model's own access points, which are in another band."


def _channels(settings: Settings, chosen: RadioProfile) -> tuple[Settings, str] | None:
    if settings.profile == chosen or all(pin.channel is None for pin in settings.pins):
        return None
    pins = tuple(replace(pin, channel=None) for pin in settings.pins)
    return replace(settings, pins=pins), f"Without the pins' channels, which are those of {chosen.name}."


def _cell(settings: Settings, chosen: RadioProfile) -> tuple[Settings, str] | None:
    """A cell from the settings holds for every radio that needs one, and that it can drive."""
    own = _without(settings, "battery_capacity_mah", "battery_peak_ma")
    if settings.profile == chosen or own == settings:
        return None
    if settings.profile.harvests_energy:
        return own, "Without the cell in the settings, since it harvests its energy."
    # The interval has no part in this, and one that is too short is refused later.
    if LinkBudget.of(_without(settings, "report_interval_s"), "floors").warnings:
        return own, "With its own cell, since the one in the settings cannot drive it."
    return None


def _without_roles(settings: Settings) -> tuple[Pin, ...]:
    return tuple(replace(pin, role=None) for pin in settings.pins)


def _without(settings: Settings, *keys: str) -> Settings:
    usual = Settings()
    return replace(settings, **{key: getattr(usual, key) for key in keys})


def _with_its_devices(site: Site, settings: Settings) -> Site:
    """Less the model's own access points, if these settings have left them out."""
    if settings.access_points:
        return site
    ours = tuple(each for each in site.building.devices if each.is_ours)
    return replace(site, building=replace(site.building, devices=ours))
