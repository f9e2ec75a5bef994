"""All that the page shows round the plan, as plain text and numbers."""

from dataclasses import replace

from bim_bspo.costs.bill import bill_of
from bim_bspo.model.type_names import plain_type_name
from bim_bspo.placement.placement import AS_FOUND
from bim_bspo.results.plan import Plan
from bim_bspo.settings.zones import Zone
from bim_bspo.site.zones import local_settings
from bim_bspo.support.naming import counted, listed
from bim_bspo.tables.check_codes import CHECK_TITLES
from bim_bspo.tables.material_classes import MATERIAL_CLASSES

from ..outputs.basis import floor_text
from ..outputs.chances import connected_text, measured_text, surprise_text
from ..outputs.cost import total_text
from ..outputs.findings import headline
from ..outputs.inspection import wall_types
from ..outputs.labels import LABELS
from ..outputs.materials import bill_note, bill_of_materials
from ..outputs.rests_on import certainty_text, stakes_text, type_text
from ..outputs.roles import network_text, stations_text
from ..outputs.wording import cables_text, other_warnings
from .choices import rooms_by_id
from .controls import for_this_page
from .document import Document, Json
from .downloads import LABELS as DOWNLOADS
from .form import ZONE_KEYS, as_text, form_fields


def overview(plan: Plan, document: Document) -> Json:
    return {"verdict": verdict(plan), **_of_the_model(plan, document), **_of_the_needs(plan), **_of_the_result(plan)}


def verdict(plan: Plan) -> list[Json]:
    """The one line above the plan. Each part leads to the place on the page that explains it."""
    bill, doubts = bill_of(plan), sum(check.severity == "doubt" for check in plan.checks)
    parts = [
        (network_text(plan), "network", False),
        (stations_text(plan), "findings", False),
        (f"{connected_text(plan.connected_share)} should connect", "findings", False),
        ("No prices yet", "prices", False) if bill.total is None else (total_text(bill), "bill", False),
    ]
    surprises = _surprises(plan)
    if doubts or not surprises:
        parts.append((counted(doubts, "doubt") if doubts else "No doubts", "checks", bool(doubts)))
    if surprises:
        parts.append((surprises, "readings", True))
    if fault := _gravest_fault(plan):
        parts.append((fault, "findings", True))
    return [
        {"text": text[0].upper() + text[1:], "place": place, "is_problem": is_problem}
        for text, place, is_problem in parts
    ]


def _surprises(plan: Plan) -> str:
    """Of the readings. A sensor is silent if no station hears it."""
    silent = [each for each in plan.readings if each.measured_dbm is None and not each.names_station]
    others = sum(each.is_surprise and each not in silent for each in plan.readings)
    if silent and others:
        return f"{len(silent)} silent, {counted(others, 'surprise')}"
    if silent:
        return counted(len(silent), "silent sensor")
    return f"{counted(others, 'surprise')} on site" if others else ""


def _gravest_fault(plan: Plan) -> str | None:
    if plan.mesh and plan.mesh.cut_off:
        return f"{counted(len(plan.mesh.cut_off), 'router')} cut off"
    lost = {link.area.host or link.id for link in plan.areas if not link.covered}
    if rooms := lost | {pocket.host for pocket in plan.pockets}:
        return f"{counted(len(rooms), 'room')} not covered"
    broken = sum(not rule.met for rule in plan.rules)
    return f"{counted(broken, 'rule')} not met" if broken else None


def _of_the_model(plan: Plan, document: Document) -> Json:
    types = wall_types(plan.site, plan.settings) if plan.propagation != "floors" else []
    return {
        "title": plan.site.building.name,
        "linked": [path.name for path in document.linked],
        "checks": [
            {
                "severity": check.severity,
                "title": CHECK_TITLES[check.code],
                "message": for_this_page(check.message),
                "has_place": bool(check.elements),
            }
            for check in plan.checks
        ],
        "rests_on": [
            {
                "type": type_text(each),
                "class": each.material_class,
                "certainty": certainty_text(each),
                "stakes": stakes_text(each),
                "is_set": each.basis == "settings",
                "is_doubt": each.could_change_plan,
                "key": [each.kind, each.type, each.material_class, each.basis],
            }
            for each in plan.rests_on
        ],
        "wall_types": [
            each | {"name": plain_type_name(each["type"])}
            for each in sorted(types, key=lambda each: not each["guessed"])
            if each["type"].strip()
        ],
        "classes": list(MATERIAL_CLASSES),
        "floor": floor_text(plan) if plan.site.floor_account else None,
    }


def _of_the_needs(plan: Plan) -> Json:
    served = {host.room.id for host in plan.site.rooms}
    return {
        "form": form_fields(plan.settings),
        "rooms": {
            key: {"label": room.label, "is_served": key in served} for key, room in rooms_by_id(plan.site).items()
        },
        "zones": [_zone(zone, plan) for zone in plan.settings.zones],
        "zone_fields": [
            {"name": key, "label": LABELS[key], "default": as_text(getattr(plan.settings, key))} for key in ZONE_KEYS
        ],
    }


def _zone(zone: Zone, plan: Plan) -> Json:
    areas, alone = [link.area for link in plan.areas], replace(plan.settings, zones=(zone,))
    held = (area for area, own in zip(areas, local_settings(areas, plan.site, alone), strict=True) if own is not alone)
    rooms = [host.room for host in dict.fromkeys(area.host for area in held) if host]
    return {
        "rooms": [room.id for room in rooms],
        "where": listed([room.label for room in rooms]) or f"No room matches {listed([*zone.rooms, *zone.storeys])}",
        "asks": [f"{LABELS[key]}: {as_text(value)}" for key, value in zone.overrides.items()],
    }


def _of_the_result(plan: Plan) -> Json:
    return {
        "is_mesh": bool(plan.mesh),
        "findings": [each._replace(detail=for_this_page(each.detail))._asdict() for each in headline(plan)],
        "cables": [for_this_page(each) for each in cables_text(plan)],
        "warnings": list(map(for_this_page, other_warnings(plan))),
        "fault": _gravest_fault(plan),
        "is_searched": plan.method != AS_FOUND,
        "readings": [
            {
                "room": each.host.room.id,
                "measured": measured_text(each),
                "is_heard": each.measured_dbm is not None,
                "predicted": f"{each.predicted_dbm:.0f} dBm at {each.station}",
                "surprise": surprise_text(each),
            }
            for each in sorted(plan.readings, key=lambda each: not each.is_surprise)
        ],
        "bill": [list(map(for_this_page, row)) for row in bill_of_materials(plan)],
        "bill_note": bill_note(plan),
        "downloads": list(DOWNLOADS.items()),
    }
