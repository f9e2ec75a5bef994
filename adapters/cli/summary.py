"""A plan in the terminal: its findings, and a table of its stations."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bim_bspo.results.plan import Plan, rooms_by_station
from bim_bspo.support.naming import counted, listed

from ..drawing.channels import shows_channels
from ..outputs.chances import measured_text, surprise_text
from ..outputs.findings import findings
from ..outputs.rests_on import RESTS_ON_HEADER, rests_on_rows
from ..outputs.wording import SWEEP_HEADER, cables_text, changes_text, sweep_row
from .console import say, say_table


def summarise(plan: Plan, curve: Sequence[Plan]) -> None:
    """`curve` holds the plans of a sweep."""
    if curve:
        say_table(SWEEP_HEADER, [sweep_row(each) for each in curve])
    say(f"{plan.site.building.name}: {plan.settings.profile.name}, {plan.propagation} model", "bold")
    say()
    say_table(("", "", ""), list(_finding_rows(plan)))
    if plan.rests_on:
        say_table(RESTS_ON_HEADER, rests_on_rows(plan))
    if plan.readings:
        say_table(("Reading in", "Station", "Measured", "Predicted", "Surprise"), list(_reading_rows(plan)))
    header = ("Station", "Storey", "Room", "x", "y", "Height", "Channel", "Rooms", "Sensors")
    say_table(header, list(_station_rows(plan)))


def _finding_rows(plan: Plan) -> Iterator[tuple[str, str, str]]:
    yield from ((each.topic, each.figure, each.detail) for each in findings(plan))
    if changes := changes_text(plan):
        yield "Changes", "", changes
    yield "Cables", *cables_text(plan)
    if conflicts := plan.channel_conflicts:
        pairs = listed([" and ".join(pair) for pair in conflicts])
        yield "Channels", counted(len(conflicts), "conflict"), f"These share a channel within earshot: {pairs}."
    if reasons := Counter(space.reason.partition(" of ")[0] for space in plan.skipped_spaces):
        why = ", ".join(f"{reason} ({count})" for reason, count in reasons.items())
        yield "Skipped", counted(reasons.total(), "space"), f"As {why}. `bim-bspo inspect` lists them."


def _reading_rows(plan: Plan) -> Iterator[tuple[str, ...]]:
    for each in plan.readings:
        station = each.station if each.names_station else f"any ({each.station})"
        yield each.host.room.label, station, measured_text(each), f"{each.predicted_dbm:.0f} dBm", surprise_text(each)


def _station_rows(plan: Plan) -> Iterator[tuple[str, ...]]:
    served = rooms_by_station(plan)
    for each in plan.stations:
        yield (
            each.id + (" (pinned)" if each.pinned else ""),
            each.storey,
            each.room or "-",
            f"{each.x:.2f}",
            f"{each.y:.2f}",
            f"{each.mounting_height_m:.2f} m",
            str(each.channel) if shows_channels(plan.settings) else "-",
            str(len(served[each.id])),
            str(each.sensors),
        )
