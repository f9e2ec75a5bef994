"""A plan's answer in an architect's words, for the terminal and the report alike."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from bim_bspo.results.plan import Plan, by_room
from bim_bspo.support.naming import counted, listed
from bim_bspo.tables.check_codes import CHECK_TITLES

from .units import gap_text, power_text, years_text

SWEEP_HEADER = ("Stations", "Areas covered", "Power", "ECPC's power", "Proven gap", "Shortest battery life")


class Finding(NamedTuple):
    topic: str
    figure: str
    detail: str
    is_problem: bool = False


def findings(plan: Plan) -> list[Finding]:
    found = [_doubts(plan), _stations(plan), _coverage(plan), _battery(plan), _proof(plan), _saving(plan)]
    return [finding for finding in found if finding]


def sweep_row(plan: Plan) -> tuple[str, ...]:
    return (
        str(len(plan.stations)),
        f"{sum(area.covered for area in plan.areas)} of {len(plan.areas)}",
        power_text(plan.total_power_w),
        power_text(plan.ecpc_power_w or 0.0),
        gap_text(plan.gap),
        years_text(min(area.battery_years for area in plan.areas)),
    )


def changes_text(plan: Plan) -> str | None:
    """Against the earlier plan, if there is one."""
    if plan.method == "evaluate" or not plan.site.building.devices:
        return None
    groups = {
        change: [each.id for each in plan.stations if each.change == change] for change in ("kept", "moved", "added")
    }
    groups["removed"] = list(plan.removed_stations)
    return (
        "; ".join(f"{len(ids)} {change}" + (f" ({listed(ids)})" if ids else "") for change, ids in groups.items()) + "."
    )


def doubts_text(codes: Iterable[str]) -> str:
    """Such as "Walls are missing; a floor is assumed."."""
    text = "; ".join(dict.fromkeys(CHECK_TITLES[code] for code in codes))
    return text and f"{text[0].upper()}{text[1:]}."


def _doubts(plan: Plan) -> Finding | None:
    if not (codes := [check.code for check in plan.checks if check.severity == "doubt"]):
        return None
    return Finding("Model", f"{counted(len(codes), 'doubt')}: the plan may be wrong", doubts_text(codes), True)


def _stations(plan: Plan) -> Finding:
    count, fewest, bound = len(plan.stations), plan.fewest_stations, plan.fewest_stations_bound
    if fewest is None or bound is None:
        detail = "Scored where they are."
    elif count < fewest:
        detail = f"Covering every room takes {fewest}" + (
            "." if bound == fewest else f", or at the very least {bound}."
        )
    elif count > fewest:
        detail = (
            f"{fewest} would cover, with the refined method."
            if plan.method == "ecpc"
            else f"{fewest} would be enough to cover."
        )
    elif all(station.pinned for station in plan.stations):
        detail = "All are pinned, and none had to be added."
    elif count == 1:
        detail = "One is enough."
    else:
        pins = " around the pinned ones" if any(station.pinned for station in plan.stations) else ""
        cannot = f"{bound - 1} cannot cover{pins}" if bound > 1 else "No lower limit is proven"
        detail = f"{cannot}." if bound == count else f"The fewest found; {cannot[0].lower()}{cannot[1:]}."
    return Finding("Stations", counted(count, "station"), detail)


def _coverage(plan: Plan) -> Finding:
    things = [(each.host.room.label, each.links[0].covered) for each in by_room(plan)]
    noun = "room"
    if strays := [(link.name, link.covered) for link in plan.areas if link.area.host is None]:
        things, noun = things + strays, "place"
    lost = [name for name, is_covered in things if not is_covered]
    if lost:
        return Finding(
            "Coverage", f"{counted(len(lost), noun)} not covered", f"Of {len(things)}: {listed(lost)}.", True
        )
    sensors = sum(link.area.sensor is not None for link in plan.areas)
    scope = counted(len(things), noun) + (f" and {counted(sensors, 'sensor')}" if sensors else "")
    margin = f"with {plan.settings.fade_margin_db:g} dB in hand for fading"
    if any(check.code in ("spaces-unread", "floors-unserved", "rooms-off-walls") for check in plan.checks):
        detail = f"The plan covers {scope}, {margin}. The rest of the building is not served."
        return Finding("Coverage", "Only part of the building covered", detail, True)
    return Finding("Coverage", f"Every {noun} covered", f"{scope}, {margin}.")


def _battery(plan: Plan) -> Finding | None:
    covered = [link for link in plan.areas if link.covered]
    if not covered:
        return None
    worst, settings, budget = (
        min(covered, key=lambda link: (link.battery_years, -link.path_loss_db)),
        plan.settings,
        plan.budget,
    )
    best_years = budget.battery_years(budget.modes[0].current_ua)
    detail = (
        f"At worst, in {worst.name}, reporting every {settings.report_interval_s:g} s on "
        f"{settings.battery_capacity_mah:g} mAh. "
    )
    if worst.battery_years > 0.8 * best_years:
        detail += f"Placement hardly changes this: beside a station it is {years_text(best_years)}."
    else:
        detail += f"Beside a station it is {years_text(best_years)}."
    return Finding("Battery life", years_text(worst.battery_years), detail)


def _proof(plan: Plan) -> Finding | None:
    if plan.gap is None or math.isinf(plan.gap):
        return None
    what = "battery current" if plan.settings.objective == "battery" else "transmit power"
    compared = "covering plans" if plan.covered else "plans"
    detail = (
        f"In {what}, among all {compared} on the {plan.mount_points:,} mount points considered. "
        "Points between those may do better."
    )
    return Finding("Proof", f"Within {gap_text(plan.gap)} of the best", detail)


def _saving(plan: Plan) -> Finding:
    own = f"The sensors need {power_text(plan.total_power_w)} in all"
    if plan.method in ("ecpc", "evaluate") or not plan.ecpc_power_w:
        return Finding("Power", power_text(plan.total_power_w), f"{own}.")
    detail = f"{own}; with the paper's ECPC placement, {power_text(plan.ecpc_power_w)}."
    if plan.settings.objective == "battery" and plan.ecpc_current_ua:
        what, saved = "current", 1 - plan.total_current_ua / plan.ecpc_current_ua
        detail = (
            f"The sensors draw {plan.total_current_ua:,.1f} µA in all; placed by ECPC, {plan.ecpc_current_ua:,.1f} µA."
        )
    else:
        what, saved = "power", 1 - plan.total_power_w / plan.ecpc_power_w
    if saved < -0.005:
        return Finding("Against ECPC", f"{-saved:.0%} more {what}", f"{detail} That leaves rooms uncovered.")
    return Finding("Against ECPC", f"{min(max(saved, 0), 0.99):.0%} less {what}", detail)
