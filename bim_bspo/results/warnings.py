"""What is worth knowing about a plan as a whole, besides the checks on the model and the rules."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

from ..messages import Message
from ..placement.floor_grid import Pocket
from ..placement.placement import Findings
from ..placement.problem import Problem
from ..rules.outcome import Outcome
from ..settings import Settings
from ..settings.mesh import MeshSettings
from ..settings.radio import MeshRadioName
from ..support.naming import listed
from ..tables.meshes import PROTOCOLS
from ..tables.radios import is_same_band

MOST_ALL_SILENT = 5
"""An installer may list only the few sensors that were not heard. A longer list may be an empty form."""


def pocket_warnings(pockets: Sequence[Pocket]) -> Iterator[str]:
    if pockets:
        places = listed([f"{pocket.host.room.label} ({pocket.area_m2:.1f} m²)" for pocket in pockets])
        yield f"No station reaches some of the floor in {places}. Add a station, or keep sensors away."


def mesh_warnings(settings: Settings) -> Iterator[str]:
    if settings.mesh is not None:
        return
    if isinstance(settings.radio, MeshRadioName):
        title = PROTOCOLS[settings.radio.protocol].title
        yield Message(f"This is not a {title} mesh: every station has a cable.", "Plan one with {mesh}.")
    changes = settings.changes()
    if idle := [each.name for each in fields(MeshSettings) if each.name in changes]:
        yield Message(f"Without a mesh, these settings do nothing: {listed(idle)}.", "Choose one with {mesh}.")


def radio_warnings(problem: Problem, propagation: str) -> Iterator[str]:
    settings, profile = problem.settings, problem.settings.profile
    if len(settings.readings) > MOST_ALL_SILENT and all(each.rssi_dbm is None for each in settings.readings):
        yield (
            f"None of the {len(settings.readings)} readings has a signal, so each counts as a sensor that was not "
            "heard. If the table is not filled in yet, delete the rows that were not tried."
        )
    if others := sorted({each.radio for each in problem.site.building.devices if each.radio} - {profile.name}):
        yield Message(
            f"The stations were planned for {listed(others)}, but this is for {profile.name}.", "Choose with {radio}."
        )
    fitted_mhz, fitted_to = settings.calibrated_mhz, settings.fitted_propagation
    if fitted_mhz and (propagation != fitted_to or not is_same_band(fitted_mhz, profile.frequency_mhz)):
        yield (
            f"The losses in the settings were fitted to the {fitted_to} model at {fitted_mhz:g} MHz, and do not hold "
            f"for the {propagation} model at {profile.frequency_mhz:g} MHz. Calibrate again, or leave them out."
        )


def reach_warnings(problem: Problem, outcome: Outcome, findings: Findings) -> Iterator[str]:
    if lost := [problem.areas[area].name for area in findings.unreachable if not outcome.in_reach[area]]:
        cure = "Lower {area_size_m}, relax the mounting limits, or choose a radio with a longer range."
        if limiting := [f"{{{rule.name}}}" for rule in problem.rules if rule.limits_reach()]:
            cure = f"First try relaxing {listed(limiting)}."
        yield Message(f"No permitted mount point reaches {listed(lost)}, so more stations would not help there.", cure)
