"""A plan's answer in an architect's words, for the terminal and the report alike."""

import math
import statistics
from collections.abc import Iterable
from typing import NamedTuple

from bim_bspo.results.plan import Plan, by_room
from bim_bspo.site.cabling import comms_rooms
from bim_bspo.support.naming import counted, listed
from bim_bspo.tables.check_codes import CHECK_TITLES

from .inspection import wall_types
from .units import chance_text, gap_text, power_text, share_text, years_text

SWEEP_HEADER = (
    "Stations",
    "Areas covered",
    "Floor covered",
    "Rules met",
    "Power",
    "Proven gap",
    "Shortest battery life",
)


class Finding(NamedTuple):
    topic: str
    figure: str
    detail: str
    is_problem: bool = False


def findings(plan: Plan) -> list[Finding]:
    return [*headline(plan), proof(plan)]


def headline(plan: Plan) -> list[Finding]:
    """What a client asks. The proof is for engineers."""
    found = [_doubts(plan), _stations(plan), _coverage(plan), _certainty(plan), _rules(plan), _battery(plan)]
    return [finding for finding in found if finding]


def other_warnings(plan: Plan) -> list[str]:
    """Those that do not repeat a check."""
    return [each for each in plan.warnings if all(each != check.message for check in plan.checks)]


def all_clear_text(plan: Plan) -> str:
    """For a plan without checks. A few guessed materials raise none, but are no reason to claim that all is known."""
    types = wall_types(plan.site, plan.settings) if plan.propagation != "floors" else []
    guessed = list(dict.fromkeys(each["type"] or each["kind"] for each in types if each["guessed"]))
    return "The checks raised nothing." + (f" The material was guessed for {listed(guessed)}." if guessed else "")


def accuracy_text(plan: Plan) -> str:
    return f"{_error_text(plan)} Check critical rooms on site."


def storey_text(plan: Plan, level: int) -> str:
    """What there is to install on a storey, and which stations on others serve it."""
    count = sum(station.is_ours and station.mount.level == level for station in plan.stations)
    serving = {link.station for link in plan.areas if link.area.level == level}
    others = [
        f"{each.id} on {each.storey}" for each in plan.stations if each.id in serving and each.mount.level != level
    ]
    text = f"{counted(count, 'station') if count else 'No station'} to install on this storey."
    return text + (f" It is {'also ' if count else ''}served by {listed(others)}." if others else "")


def sweep_row(plan: Plan) -> tuple[str, ...]:
    return (
        str(len(plan.stations)),
        f"{sum(area.covered for area in plan.areas)} of {len(plan.areas)}",
        "-" if plan.covered_floor_share is None else share_text(plan.covered_floor_share),
        f"{sum(rule.met for rule in plan.rules)} of {len(plan.rules)}" if plan.rules else "-",
        power_text(plan.total_power_w),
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
    if followed := [each.id for each in plan.stations if each.followed_ceiling]:
        groups["moved"] = [name for name in groups["moved"] if name not in followed]
        groups["followed a ceiling that has moved"] = followed
    return (
        "; ".join(f"{len(ids)} {change}" + (f" ({listed(ids)})" if ids else "") for change, ids in groups.items()) + "."
    )


def cables_text(plan: Plan) -> tuple[str, str]:
    """A figure and its detail."""
    cables = [station.cable for station in plan.stations if station.cable and station.is_ours]
    if not cables and plan.settings.comms_rooms and not comms_rooms(plan.site, plan.settings):
        return "Not routed", "No room matches comms_rooms, so max_cable_m was not applied."
    if not cables:
        return "Not routed", "No comms room was found. Name one with comms_rooms in the settings."
    rooms = listed(list(dict.fromkeys(cable.comms_room.label for cable in cables)))
    longest_m, how = max(cable.length_m for cable in cables), "" if plan.settings.comms_rooms else ", guessed by name"
    return f"{sum(cable.length_m for cable in cables):,.0f} m", f"To {rooms}{how}. The longest is {longest_m:.0f} m."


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
        detail = "This is the layout as it stands. Nothing was moved or added."
        return Finding("Stations", counted(count, "station"), detail)
    is_sound = plan.covered and plan.meets_rules
    goal = "cover the building" + (" and meet the rules" if plan.rules else "")
    if plan.out_of_reach or (not is_sound and count > fewest and plan.method != "ecpc"):
        goal = "serve what can be served"
    if count < fewest:
        detail = f"It takes {fewest} to {goal}" + ("." if bound == fewest else f", or at the very least {bound}.")
    elif count > fewest:
        detail = f"{fewest} would be enough to {goal}" + (
            ", with the refined method." if plan.method == "ecpc" else "."
        )
    elif not is_sound:
        detail = "This plan does not meet all the rules." if plan.covered else "This plan does not cover everything."
    elif all(station.pinned for station in plan.stations):
        detail = "All are pinned, and none had to be added."
    elif count == 1:
        detail = "One is enough."
    else:
        pins = ", given the pinned ones" if any(station.pinned for station in plan.stations) else ""
        detail = f"This is the fewest that can {goal}{pins}."
        if bound < count:
            detail = f"This is the fewest found to {goal}{pins}. At least {bound} are needed."
    return Finding("Stations", counted(count, "station"), detail)


def _coverage(plan: Plan) -> Finding:
    things = [(each.host.room.label, each.links[0].covered) for each in by_room(plan)]
    noun = "room"
    if strays := [(link.name, link.covered) for link in plan.areas if link.area.host is None]:
        things, noun = things + strays, "place"
    lost = [name for name, is_covered in things if not is_covered]
    floor = (
        "" if plan.covered_floor_share is None else f" {share_text(plan.covered_floor_share)} of the floor is in reach."
    )
    if lost:
        detail = f"Of {len(things)}: {listed(lost)}.{floor}"
        return Finding("Coverage", f"{counted(len(lost), noun)} not covered", detail, True)
    if plan.pockets:
        rooms = list(dict.fromkeys(pocket.host.room.label for pocket in plan.pockets))
        short_m2 = sum(pocket.area_m2 for pocket in plan.pockets)
        return Finding("Coverage", f"{short_m2:.1f} m² of floor not covered", f"In {listed(rooms)}.{floor}", True)
    sensors = sum(link.area.sensor is not None for link in plan.areas)
    scope = counted(len(things), noun) + (f" and {counted(sensors, 'sensor')}" if sensors else "")
    margin = f"with {plan.settings.fade_margin_db:g} dB in hand for fading"
    if any(check.code in ("spaces-unread", "floors-unserved", "rooms-off-walls") for check in plan.checks):
        detail = f"The plan covers {scope}, {margin}. The rest of the building is not served."
        return Finding("Coverage", "Only part of the building covered", detail, True)
    return Finding("Coverage", f"Every {noun} covered", f"{scope}, {margin}.{floor}")


def _rules(plan: Plan) -> Finding | None:
    if broken := [rule.message for rule in plan.rules if not rule.met]:
        met = " ".join(rule.message for rule in plan.rules if rule.met)
        detail = " ".join(broken) + (met and f" These are met: {met}")
        return Finding("Rules", f"{counted(len(broken), 'rule')} not met", detail, True)
    return Finding("Rules", "All rules met", " ".join(rule.message for rule in plan.rules)) if plan.rules else None


def _certainty(plan: Plan) -> Finding:
    chances = [link.link_probability for link in plan.areas]
    detail = f"The weakest link has a chance of {chance_text(min(chances))}. {_error_text(plan)}"
    return Finding("On site", f"{chance_text(statistics.fmean(chances)).capitalize()} of links should hold", detail)


def _error_text(plan: Plan) -> str:
    is_calibrated = plan.settings.fitted_propagation == plan.propagation
    basis = "calibrated to a survey" if is_calibrated else "not calibrated for this building"
    return f"The radio model is {basis}, and typically off by {plan.budget.scatter_db:g} dB."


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


def proof(plan: Plan) -> Finding:
    power = f"The sensors need {power_text(plan.total_power_w)} in all."
    if plan.gap is None or math.isinf(plan.gap):
        return Finding("Power", power_text(plan.total_power_w), power)
    what = "battery current" if plan.settings.objective == "battery" else "transmit power"
    compared = "covering plans" if plan.covered else "plans"
    compared += " that meet the rules" if plan.rules and plan.meets_rules and plan.covered else ""
    detail = (
        f"In {what}, among all {compared} on the {plan.mount_points:,} mount points considered. "
        f"Points between those may do better. {power}"
    )
    return Finding("Proof", f"Within {gap_text(plan.gap)} of the best", detail)
