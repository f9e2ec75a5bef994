"""The settings that a plan carries into the next one, in the IFC and in the JSON."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from .errors import InputError
from .messages import Message
from .settings import Settings
from .settings.files import FILE_LIMITS
from .support.naming import listed
from .support.validation import from_mapping
from .tables.radios import PROFILES

NEVER_REMEMBERED = (
    "stations",
    "drawing_date",
    *("readings", "installed_ids"),  # they speak of the stations that hung when they were taken
    *("links", "fresh"),  # a file must not decide which other files are read
    *("pins", "pinned_ids", "unpinned_ids"),  # the stations themselves record which are pinned
    *FILE_LIMITS,  # a file must not lift the limits on itself
)
DAMAGED = "(damaged)"
"""The key by which a reader marks stored settings that it could not read."""

_ONE_CELL = "(one cell for every radio)"
_IGNORING = "{fresh} ignores them."
_OF_A_CALIBRATION = ("calibrated_propagation", "scatter_db", "paths", "extra_floor_loss_db", "class_loss_db")


def from_release_2(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Settings that were stored when every radio had the same cell and report interval, marked as that."""
    return {**stored, _ONE_CELL: True} if stored.get("radio") else dict(stored)


def _as_meant(stored: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Such a plan keeps the cell and the interval that it was made with, until a radio is chosen again."""
    values = {key: value for key, value in stored.items() if key != _ONE_CELL}
    profile = PROFILES.get(radio) if isinstance(radio := stored.get("radio"), str) else None
    if _ONE_CELL not in stored or "radio" in given or profile is None:
        return values
    usual = Settings()
    then = {
        "report_interval_s": float(usual.report_interval_s),
        "battery_capacity_mah": float(usual.battery_capacity_mah),
    }
    differing = [key for key in then if profile.harvests_energy or getattr(profile, key) not in (None, then[key])]
    return {key: then[key] for key in differing} | values


def to_remember(settings: Settings) -> dict[str, Any]:
    return {key: value for key, value in settings.changes().items() if key not in NEVER_REMEMBERED}


def resumed(stored: Mapping[str, Any], given: Mapping[str, Any], source: str) -> tuple[Settings, list[str]]:
    """The stored settings with the given ones over them, and a message that says which were taken."""
    stored = {} if given.get("fresh") else _as_meant(stored, given)
    unwanted = {*NEVER_REMEMBERED, *given, *(_OF_A_CALIBRATION if "calibrated_mhz" in given else ())}
    known = {each.name for each in fields(Settings)}
    taken = {key: value for key, value in stored.items() if key in known and key not in unwanted}
    try:
        if DAMAGED in stored:
            raise InputError("they are not a JSON object.")
        from_mapping(Settings, "", taken)
    except InputError as error:
        raise InputError(f"The settings stored in {source} are damaged: {error}", cure=_IGNORING) from None
    messages: list[str] = []
    if taken:
        shown = [f"{key} = {value}" if isinstance(value, str | float | int) else key for key, value in taken.items()]
        messages.append(Message(f"Started from the settings stored in {source}: {listed(shown, 12)}.", _IGNORING))
    if unknown := sorted(stored.keys() - known):
        messages.append(
            f"{source} stores settings that this release lacks: {listed(unknown)}. Upgrade bim-bspo to use them."
        )
    return from_mapping(Settings, "", {**taken, **given}), messages
