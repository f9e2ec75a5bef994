"""The radios side by side, as JSON and in words that the terminal, the page and the editor share."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from bim_bspo.comparing import Option
from bim_bspo.costs.bill import battery_changes, battery_changes_at_full_power, bill_of, cable_m
from bim_bspo.messages import Message
from bim_bspo.model.checks import Check
from bim_bspo.results.plan import Plan
from bim_bspo.support.naming import counted
from bim_bspo.version import FORMAT_VERSION, VERSION

from .chances import connected_text
from .cost import cost_json, left_out_text, total_text
from .findings import doubts_text, shortfalls
from .materials import MAINS_NOTE
from .result_json import checks_json
from .roles import stations_text
from .units import years_text

HEADER = ("Option", "Stations", "Data cable", "Should connect", "Battery life", "Cost", "Covers")
VALIDATED = "How well it is validated"


class Verdict(NamedTuple):
    topic: str
    figure: str
    titles: str
    """Of the options that reach this figure."""


def comparison_json(options: Sequence[Option]) -> dict[str, Any]:
    site, checks = plans_of(options)[0].site, shared_checks(options)
    return {
        "format_version": FORMAT_VERSION,
        "release": VERSION,
        "model": site.building.name,
        "options": [_option_json(each) for each in options],
        "checks": checks_json(checks),
        "warnings": [*(check.message for check in checks), *site.warnings],
    }


def _option_json(option: Option) -> dict[str, Any]:
    plan = option.plan
    return {
        "name": option.name,
        "title": option.title,
        "radio": option.settings.profile.name,
        "mesh": option.settings.mesh,
        "covered": bool(plan and plan.covered),
        "meets_rules": bool(plan and plan.meets_rules),
        "reason": option.reason,
        "gateways": plan and len(plan.gateways),
        "routers": plan and len(plan.routers),
        "cable_m": plan and cable_m(plan),
        "connected_share": plan and plan.connected_share,
        "expected_unconnected": plan and plan.expected_unconnected,
        "shortest_battery_years": plan and plan.shortest_battery_years,
        "battery_capacity_mah": plan and plan.budget.battery_capacity_mah,
        "report_interval_s": plan and plan.budget.report_interval_s,
        "cost": plan and cost_json(plan),
        "validation": option.validation,
        "notes": list(option.notes),
        "checks": checks_json(plan.checks if plan else ()),
        "warnings": list(plan.warnings if plan else ()),
    }


def plans_of(options: Sequence[Option]) -> list[Plan]:
    return [each.plan for each in options if each.plan]


def is_sound(option: Option) -> bool:
    return bool(option.plan and option.plan.is_sound)


def shared_checks(options: Sequence[Option]) -> tuple[Check, ...]:
    """Those that every plan raises alike. The others are among an option's `remarks`."""
    first, *others = plans_of(options)
    return tuple(check for check in first.checks if all(check in plan.checks for plan in others))


def option_row(option: Option) -> tuple[str, ...]:
    if not (plan := option.plan):
        return option.title, "-", "-", "-", "-", "-", "no plan"
    length_m = cable_m(plan)
    return (
        option.title,
        stations_text(plan),
        "not routed" if length_m is None else f"{length_m:,.0f} m",
        connected_text(plan.connected_share),
        "no battery" if plan.budget.harvests_energy else years_text(plan.shortest_battery_years),
        total_text(bill_of(plan)),
        _covers_text(plan),
    )


def _covers_text(plan: Plan) -> str:
    if not plan.covered:
        return "no"
    if not plan.meets_rules:
        return "but breaks a rule"
    return "yes" if plan.serves_whole_building else "what is served"


def own_doubts(option: Option) -> list[Check]:
    """Those that its stations raise, and not the model alone."""
    if not (plan := option.plan):
        return []
    return [check for check in plan.checks if check.severity == "doubt" and check not in plan.site.checks]


def remarks(option: Option, with_doubts: bool = True) -> list[str]:
    """Why it fails, if it does, and what else holds for this option alone."""
    if not (plan := option.plan):
        return [*filter(None, [option.reason]), *option.notes]
    doubts = own_doubts(option) if with_doubts else []
    return [
        *(Message.of(each.detail).after(f"{each.figure}. ") for each in shortfalls(plan)),
        *plan.budget.warnings,
        *_full_power_remark(plan),
        *([f"In doubt: {doubts_text(check.code for check in doubts)}"] if doubts else ()),
        *option.notes,
    ]


def _full_power_remark(plan: Plan) -> Iterator[str]:
    """Where it matters to the choice: the table's share is at full power, and its battery life is not."""
    if battery_changes_at_full_power(plan) > battery_changes(plan):
        yield f"Left at full power, a battery lasts {years_text(plan.full_power_battery_years)}."


def verdicts(options: Sequence[Option]) -> Iterator[Verdict]:
    """The best on each count, among the options that cover and meet the rules."""
    sound = [(each, each.plan) for each in options if each.plan and is_sound(each)]
    counts: list[tuple[str, str, Callable[[Plan], float | None]]] = [
        ("Lowest cost", "Cost", lambda plan: bill_of(plan).total),
        ("Fewest stations", "Stations", lambda plan: len(plan.stations)),
        ("Least data cable", "Data cable", cable_m),
        ("Surest to connect", "Should connect", lambda plan: -plan.connected_share),
        ("Longest battery life", "Battery life", lambda plan: -plan.shortest_battery_years),
    ]
    for topic, column, measure in counts:
        measured = [
            (value, option_row(option)[HEADER.index(column)], option.title)
            for option, plan in sound
            if (value := measure(plan)) is not None
        ]
        if measured and (topic != "Lowest cost" or are_priced_alike([plan for _, plan in sound])):
            best = min(measured)[1]
            yield Verdict(topic, best, "; ".join(title for _, figure, title in measured if figure == best))


def are_priced_alike(plans: Sequence[Plan]) -> bool:
    """A mesh would look cheapest only because its routers have no price."""
    return all(item.name not in ("station", "router") for plan in plans for item in bill_of(plan).left_out)


def caveats(options: Sequence[Option]) -> Iterator[str]:
    """What holds for the whole table."""
    plans = plans_of(options)
    sensors = counted(plans[0].sensors, "sensor")
    yield f"Shares are of {sensors} at full power. Battery life is at the worst place, with each sensor turned down."
    if priced := [bill for plan in plans if (bill := bill_of(plan)).total is not None]:
        left_out = {item.name: item for bill in priced for item in bill.left_out}
        missing = left_out_text(priced[0]._replace(items=tuple(left_out.values())))
        yield f"Every option is costed at the same prices, although real products differ by radio. {missing}".strip()
    else:
        yield Message("No price is built in.", "To compare costs, give yours in the settings, as {prices}.")
    if any(cable_m(plan) is None for plan in plans):
        yield Message("No cable was routed, for want of a comms room.", "Name one in {comms_rooms}.")
    if pinned := min(sum(each.pinned and each.is_ours for each in plan.stations) for plan in plans):
        yield f"Every option keeps {counted(pinned, 'pinned station')}, and counts each as one to buy."
    if limits := [f"{plan.mesh.protocol.max_children} in {plan.mesh.protocol.title}" for plan in plans if plan.mesh]:
        cause = f"A mesh's station takes only so many sensors: {' and '.join(limits)}."
        yield Message(cause, "Set your product's own as {max_children}.")
    if any(plan.routers for plan in plans):
        yield f"A router needs mains power, and no data cable. {MAINS_NOTE}"
