"""A plan's answer in an architect's words: the same few findings in the terminal, the editor and every file."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from bim_bspo.costs.bill import battery_changes, battery_changes_at_full_power, bill_of
from bim_bspo.messages import Message
from bim_bspo.results.plan import Plan, by_room
from bim_bspo.support.naming import counted, listed
from bim_bspo.tables.check_codes import CHECK_TITLES

from .chances import connected_text, measured_text, needing_help_text
from .cost import money_text, scope_text, total_text
from .materials import additions_text
from .roles import critical_text, stations_text
from .station_count import count_text
from .units import chance_text, gap_text, power_text, share_text, years_text


class Finding(NamedTuple):
    topic: str
    figure: str
    detail: str
    is_problem: bool = False


def findings(plan: Plan) -> list[Finding]:
    return [*headline(plan), *filter(None, [turning_down(plan)]), proof(plan)]


def headline(plan: Plan) -> list[Finding]:
    """What a client asks, in that order. No good figure stands before the news that rooms are left out."""
    coverage, figures = _coverage(plan), [_certainty(plan), _cost(plan)]
    found = [
        _doubts(plan),
        Finding("Stations", stations_text(plan), count_text(plan)),
        *([coverage, *figures] if coverage.is_problem else [*figures, coverage]),
        _rules(plan),
        _mesh(plan),
        _readings(plan),
        _battery(plan),
    ]
    return [finding for finding in found if finding]


def shortfalls(plan: Plan) -> list[Finding]:
    """Where the plan fails what was asked of it."""
    found = [None if plan.covered else _coverage(plan), None if plan.meets_rules else _rules(plan)]
    return [finding for finding in found if finding]


def doubts_text(codes: Iterable[str]) -> str:
    """Such as "Walls are missing; a floor is assumed."."""
    text = "; ".join(dict.fromkeys(CHECK_TITLES[code] for code in codes))
    return text and f"{_capitalised(text)}."


def _doubts(plan: Plan) -> Finding | None:
    if not (codes := [check.code for check in plan.checks if check.severity == "doubt"]):
        return None
    return Finding("Model", f"{counted(len(codes), 'doubt')}: the plan may be wrong", doubts_text(codes), True)


def _mesh(plan: Plan) -> Finding | None:
    if not (mesh := plan.mesh):
        return None
    if mesh.cut_off:
        detail = f"No route to a gateway from {listed(mesh.cut_off)}."
        return Finding("Mesh", f"{counted(len(mesh.cut_off), 'router')} cut off", detail, True)
    networks = counted(mesh.networks, f"{mesh.protocol.title} network")
    if not plan.routers:
        return Finding("Mesh", networks, "Every sensor joins a gateway, so no router is needed.")
    own = sum(not each.is_ours for each in plan.routers)
    sentences = [
        "A router needs mains power, and no data cable.",
        f"The model's own devices make {own} of the {len(plan.routers)}." if own else "",
        critical_text(plan) or "No router's loss would cut another off.",
    ]
    hops = counted(max(each.hops or 0 for each in plan.routers), "hop")
    return Finding("Mesh", f"{networks}, up to {hops}", " ".join(filter(None, sentences)))


def _coverage(plan: Plan) -> Finding:
    things = [(each.host.room.label, each.links[0].covered) for each in by_room(plan)]
    noun = "room"
    if strays := [(link.name, link.covered) for link in plan.areas if link.area.host is None]:
        things, noun = things + strays, "place"
    lost = [name for name, is_covered in things if not is_covered]
    floor = _floor_text(plan)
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
    if any(zone.fade_margin_db is not None for zone in plan.settings.zones):
        margin += ", or what a zone asks"
    if not plan.serves_whole_building:
        detail = f"The plan covers {scope}, {margin}. The rest of the building is not served.{_excluded_text(plan)}"
        return Finding("Coverage", "Only part of the building covered", detail, True)
    return Finding("Coverage", f"Every {noun} covered", f"{scope}, {margin}.{floor}")


def _floor_text(plan: Plan) -> str:
    """A share of "the floor" only where that is all the floor there is."""
    excluded = _excluded_text(plan)
    if plan.covered_floor_share is None:
        return excluded
    whose = "the" if plan.serves_whole_building and not excluded else "the served"
    return f" {share_text(plan.covered_floor_share)} of {whose} floor is in reach.{excluded}"


def _excluded_text(plan: Plan) -> str:
    names = [room.label for room in plan.site.excluded]
    return f" Excluded: {listed(names)}." if names else ""


def _rules(plan: Plan) -> Finding | None:
    if broken := [rule.message for rule in plan.rules if not rule.met]:
        met = " ".join(rule.message for rule in plan.rules if rule.met)
        detail = Message.joined([*broken, Message("", met and f"These are met: {met}")])
        return Finding("Rules", f"{counted(len(broken), 'rule')} not met", detail, True)
    return Finding("Rules", "All rules met", " ".join(rule.message for rule in plan.rules)) if plan.rules else None


def _certainty(plan: Plan) -> Finding:
    weakest = min(plan.areas, key=lambda link: link.connect_probability)
    detail = (
        f"{needing_help_text(plan)} At full power, the weakest place is {weakest.name}: "
        f"{chance_text(weakest.connect_probability)}. {error_text(plan)}"
    )
    if any(each.is_surprise for each in plan.readings):
        detail += " Some readings contradict it, so rooms that were not tried may surprise too."
    return Finding("On site", f"{_capitalised(connected_text(plan.connected_share))} of sensors should connect", detail)


def _readings(plan: Plan) -> Finding | None:
    if not plan.readings:
        return None
    figure = counted(len(plan.readings), "reading")
    if not (surprises := [each for each in plan.readings if each.is_surprise]):
        return Finding("Readings", f"{figure}, as predicted", "They stand in for the prediction in their rooms.")
    rooms = listed([f"{each.host.room.label} ({measured_text(each)})" for each in surprises])
    detail = f"{rooms}. The table of readings names the walls that may explain each."
    if silent := [each.host.room.label for each in surprises if each.is_inexplicable]:
        detail += (
            f" Walls hardly explain the silence in {listed(silent)}: before you buy a station, check the sensor's "
            "battery and that it has joined, or try another sensor there."
        )
    return Finding("Readings", f"{figure}, {counted(len(surprises), 'surprise')}", detail)


def error_text(plan: Plan) -> str:
    is_calibrated = plan.settings.fitted_propagation == plan.propagation
    basis = "calibrated to a survey" if is_calibrated else "not calibrated for this building"
    text = f"The radio model is {basis}, and typically off by {plan.budget.scatter_db:g} dB."
    if not is_calibrated and plan.settings.profile.frequency_mhz < 1000:
        text += " Below 1 GHz it was fitted to one building, and was too hopeful in another."
    return text


def _battery(plan: Plan) -> Finding | None:
    covered, budget = [link for link in plan.areas if link.covered], plan.budget
    if budget.battery_capacity_mah is None:
        return Finding("Battery life", "No batteries", "The sensors harvest their energy, and need light or movement.")
    if not covered:
        return None
    worst = min(covered, key=lambda link: (link.battery_years, -link.path_loss_db))
    best_years = budget.battery_years(budget.modes[0].current_ua)
    detail = (
        f"At worst, in {worst.name}, turned down and reporting every {budget.report_interval_s:g} s on "
        f"{budget.battery_capacity_mah:,g} mAh. "
    )
    if worst.battery_years > 0.8 * best_years:
        detail += f"Placement hardly changes this: beside a station it is {years_text(best_years)}."
    else:
        detail += f"Beside a station it is {years_text(best_years)}."
    if plan.full_power_battery_years < 0.9 * worst.battery_years:
        detail += f" Left at full power, it is {years_text(plan.full_power_battery_years)}."
    return Finding("Battery life", years_text(worst.battery_years), detail, bool(budget.warnings))


def _cost(plan: Plan) -> Finding | None:
    bill = bill_of(plan)
    if bill.total is None:
        return None
    changes, detail = bill.item("battery_change"), scope_text(bill)
    further = changes._replace(quantity=battery_changes_at_full_power(plan) - battery_changes(plan))
    if further.amount:
        detail += f" Sensors that are left at full power add {money_text(further.amount, bill.currency)} in batteries."
    return Finding("Cost", _capitalised(total_text(bill)), f"{detail} {additions_text(plan)}".strip())


def turning_down(plan: Plan) -> Finding | None:
    """Advice, since the battery lives are for sensors that are turned down and the headline's chance is not."""
    budget, sensors = plan.budget, plan.sensors
    if budget.harvests_energy or plan.turned_down_share >= plan.connected_share - 1e-9:
        return None
    full_years = plan.full_power_battery_years
    mean_years = sum(link.sensors * link.battery_years for link in plan.areas) / sensors
    detail = (
        f"At the room schedule's levels a battery lasts {years_text(mean_years)} on average, against "
        f"{years_text(full_years)} at full power. The share that should connect then falls to "
        f"{connected_text(plan.turned_down_share)}, so turn a sensor down only once it is heard well."
    )
    return Finding("Turning down", f"{mean_years / full_years - 1:+.0%} battery life", detail)


def proof(plan: Plan) -> Finding:
    power = f"The sensors need {power_text(plan.total_power_w)} in all."
    if plan.gap is None or math.isinf(plan.gap):
        return Finding("Power", power_text(plan.total_power_w), power)
    what = "battery current" if plan.settings.objective == "battery" else "transmit power"
    compared = "covering plans" if plan.covered else "plans"
    compared += " that meet the rules" if plan.rules and plan.is_sound else ""
    detail = (
        f"In {what}, among all {compared} on the {plan.mount_points:,} mount points considered. "
        f"Points between those may do better. {power}"
    )
    return Finding("Proof", f"Within {gap_text(plan.gap)} of the best", detail)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
