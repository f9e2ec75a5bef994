"""What a plan stands on, as tables for the terminal, the report and the PDF: the floor, the types and the readings."""

import json
from collections.abc import Iterator

from bim_bspo.results.plan import Plan
from bim_bspo.settings import Settings
from bim_bspo.site.account import middle_of
from bim_bspo.support.naming import listed
from bim_bspo.tables.material_classes import MATERIAL_CLASSES

from .chances import measured_text, surprise_text
from .rests_on import type_text

FLOOR_HEADER = ("Storey", "Floor, m²", "Served", "Skipped", "Unexplained", "What is not served")
READINGS_HEADER = ("Reading in", "Station", "Measured", "Predicted", "What may explain a surprise")


def floor_rows(plan: Plan) -> Iterator[tuple[str, ...]]:
    for row in plan.site.floor_account:
        parts = [f"{reason}: {_area_text(area_m2)} m²" for reason, area_m2 in row.skipped]
        if row.unexplained:
            x, y = middle_of(row.unexplained[0], plan.site.building.origin_m)
            parts.insert(0, f"in no room, most of it at x {x:.1f}, y {y:.1f} m")
        areas_m2 = (row.floor_m2, row.served_m2, row.skipped_m2, row.unexplained_m2)
        yield row.storey, *map(_area_text, areas_m2), "; ".join(parts)


def floor_text(plan: Plan) -> tuple[str, str]:
    """The whole account, as a figure and its detail."""
    rows = plan.site.floor_account
    served_m2, floor_m2 = sum(row.served_m2 for row in rows), sum(row.floor_m2 for row in rows)
    reasons = listed(list(dict.fromkeys(reason for row in rows for reason, _ in row.skipped)))
    detail = reasons and f"Skipped: {_area_text(sum(row.skipped_m2 for row in rows))} m² ({reasons}). "
    unexplained = [f"{_area_text(row.unexplained_m2)} m² on {row.storey}" for row in rows if row.unexplained]
    detail += f"Unexplained: {listed(unexplained)}." if unexplained else "None is unexplained."
    return f"{_area_text(served_m2)} of {_area_text(floor_m2)} m² served", detail


def _area_text(area_m2: float) -> str:
    return f"{area_m2:.1f}" if 0 < area_m2 < 1 else f"{area_m2:,.0f}"


def reading_rows(plan: Plan) -> Iterator[tuple[str, ...]]:
    """The surprises first."""
    for each in sorted(plan.readings, key=lambda each: not each.is_surprise):
        station = each.station if each.names_station else f"any ({each.station})"
        yield each.host.room.label, station, measured_text(each), f"{each.predicted_dbm:.0f} dBm", surprise_text(each)


def confirming_lines(plan: Plan, with_elements: bool = False) -> list[str]:
    """Lines of a settings file that confirm the unsure types as they were read. Empty if there are none.

    A type that has no name of its own takes a line for each of its elements, which only the report has room for.
    """
    tables: dict[str, list[str]] = {"wall_types": [], "elements": []}
    for each in plan.rests_on:
        if each.is_sure or not (each.is_set_by_name or with_elements):
            continue
        ((table, classes),) = each.setting(Settings()).items()
        if not each.is_set_by_name:
            tables[table].append(f"# {_quoted(type_text(each))}")
        tables[table] += [f"{_quoted(key)} = {_quoted(str(value))}" for key, value in classes.items()]
    return [line for table, lines in tables.items() if lines for line in (f"[{table}]", *lines)]


def _quoted(text: str) -> str:
    """A JSON string is a TOML string too."""
    return json.dumps(text, ensure_ascii=False)


def correcting_text(plan: Plan, with_elements: bool = False) -> str:
    """To stand between the types and the `confirming_lines`."""
    how = "To correct a type, give its name and its class under [wall_types] in your settings file."
    if confirming_lines(plan, with_elements):
        how = "To confirm a type, copy it from below into your settings file. To correct it, change its class there."
    if confirming_lines(plan, with_elements) != confirming_lines(plan, with_elements=True):
        how += " A type with no name of its own is set element by element: see the HTML report, or use the editor."
    return f"{how} The classes are {', '.join(MATERIAL_CLASSES)}."
