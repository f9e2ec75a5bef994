"""Sentences about a plan besides its `findings`, for the terminal and the report alike."""

from bim_bspo.messages import Message
from bim_bspo.results.plan import AreaLink, Plan
from bim_bspo.site.cabling import comms_rooms
from bim_bspo.support.naming import listed

from .chances import connected_text
from .findings import error_text
from .inspection import wall_types
from .roles import stations_text, to_install
from .units import gap_text, power_text, share_text, years_text

SWEEP_HEADER = (
    "Stations",
    "Areas covered",
    "Floor covered",
    "Should connect",
    "Rules met",
    "Power",
    "Proven gap",
    "Shortest battery life",
)


def transmit_text(link: AreaLink) -> str:
    return f"{link.transmit_dbm:+g} dBm" + (f", {link.rate}" if link.rate else "")


def other_warnings(plan: Plan) -> list[str]:
    """Those that do not repeat a check."""
    return [each for each in plan.warnings if all(each != check.message for check in plan.checks)]


def all_clear_text(plan: Plan) -> str:
    """For a plan without checks. A few guessed materials raise none, but are no reason to claim that all is known."""
    types = wall_types(plan.site, plan.settings) if plan.propagation != "floors" else []
    guessed = list(dict.fromkeys(each["type"] or each["kind"] for each in types if each["guessed"]))
    return "The checks raised nothing." + (f" The material was guessed for {listed(guessed)}." if guessed else "")


def accuracy_text(plan: Plan) -> str:
    return f"{error_text(plan)} Check critical rooms on site."


def storey_text(plan: Plan, level: int) -> str:
    """What there is to install on a storey, and which stations on others serve it."""
    here = to_install(plan, level)
    has_own = any(station.mount.level == level for station in plan.stations)
    serving = {link.station for link in plan.areas if link.area.level == level}
    others = [
        f"{each.id} on {each.storey}" for each in plan.stations if each.id in serving and each.mount.level != level
    ]
    text = f"{stations_text(plan, here) if here else 'No station'} to install on this storey."
    return text + (f" It is {'also ' if has_own else ''}served by {listed(others)}." if others else "")


def sweep_row(plan: Plan) -> tuple[str, ...]:
    return (
        stations_text(plan) if plan.mesh else str(len(plan.stations)),
        f"{sum(area.covered for area in plan.areas)} of {len(plan.areas)}",
        _floor_share_text(plan),
        connected_text(plan.connected_share),
        _rules_met_text(plan),
        power_text(plan.total_power_w),
        gap_text(plan.gap),
        "-" if plan.budget.harvests_energy else years_text(plan.shortest_battery_years),
    )


def _floor_share_text(plan: Plan) -> str:
    if plan.covered_floor_share is None:
        return "-"
    return share_text(plan.covered_floor_share) + ("" if plan.serves_whole_building else " of what is served")


def _rules_met_text(plan: Plan) -> str:
    if broken := [rule.rule for rule in plan.rules if not rule.met]:
        return f"not {listed(broken)}"
    return f"{len(plan.rules)} of {len(plan.rules)}" if plan.rules else "-"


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
    if not any(station.is_ours for station in plan.gateways):
        return "None", "No station needs a new data cable."
    if not cables and plan.settings.comms_rooms and not comms_rooms(plan.site, plan.settings):
        return "Not routed", Message(
            "No room matches the comms rooms given, so the cable limit was not applied.",
            "Correct {comms_rooms}.",
        )
    if not cables:
        return "Not routed", Message("No comms room was found.", "Name one in {comms_rooms}.")
    rooms = listed(list(dict.fromkeys(cable.comms_room.label for cable in cables)))
    longest_m, how = max(cable.length_m for cable in cables), "" if plan.settings.comms_rooms else ", guessed by name"
    return f"{sum(cable.length_m for cable in cables):,.0f} m", f"To {rooms}{how}. The longest is {longest_m:.0f} m."
