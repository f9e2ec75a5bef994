"""A plan in the terminal: its findings, and a table of its stations."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bim_bspo.results.plan import Plan, rooms_by_station
from bim_bspo.support.naming import counted, listed

from ..drawing.channels import shows_channels
from ..outputs.basis import READINGS_HEADER, confirming_lines, correcting_text, floor_text, reading_rows
from ..outputs.findings import findings
from ..outputs.rests_on import RESTS_ON_HEADER, rests_on_rows
from ..outputs.roles import MESH_HEADER, mesh_cells, name_text, network_text
from ..outputs.wording import SWEEP_HEADER, cables_text, changes_text, sweep_row
from .console import say, say_table


def summarise(plan: Plan, curve: Sequence[Plan]) -> None:
    """`curve` holds the plans of a sweep."""
    if curve:
        say_table(SWEEP_HEADER, [sweep_row(each) for each in curve])
    say(f"{plan.site.building.name}: {network_text(plan)}, {plan.propagation} model", "bold")
    say()
    say_table(("", "", ""), list(_finding_rows(plan)))
    if plan.readings:
        say_table(READINGS_HEADER, list(reading_rows(plan)))
    if plan.rests_on:
        say_table(RESTS_ON_HEADER, rests_on_rows(plan))
    if not all(each.is_sure for each in plan.rests_on):
        for line in (correcting_text(plan), *confirming_lines(plan), ""):
            say(line)
    header = ("Station", *(MESH_HEADER if plan.mesh else ()), "Storey", "Room", "x", "y", "Height")
    say_table((*header, "Channel", "Rooms", "Sensors"), list(_station_rows(plan)))


def _finding_rows(plan: Plan) -> Iterator[tuple[str, str, str]]:
    yield from ((each.topic, each.figure, each.detail) for each in findings(plan))
    if changes := changes_text(plan):
        yield "Changes", "", changes
    yield "Cables", *cables_text(plan)
    if conflicts := plan.channel_conflicts:
        pairs = listed([" and ".join(pair) for pair in conflicts])
        yield "Channels", counted(len(conflicts), "conflict"), f"These share a channel within earshot: {pairs}."
    if plan.site.floor_account:
        yield "Floor", *floor_text(plan)
    if reasons := Counter(space.reason.partition(" of ")[0] for space in plan.skipped_spaces):
        why = ", ".join(f"{reason} ({count})" for reason, count in reasons.items())
        yield "Skipped", counted(reasons.total(), "space"), f"As {why}. `bim-bspo inspect` lists them."


def _station_rows(plan: Plan) -> Iterator[tuple[str, ...]]:
    served = rooms_by_station(plan)
    for each in plan.stations:
        yield (
            name_text(each),
            *mesh_cells(plan, each),
            each.storey,
            each.room or "-",
            f"{each.x:.2f}",
            f"{each.y:.2f}",
            f"{each.mounting_height_m:.2f} m" + (", wall" if each.mount.kind == "wall" else ""),
            str(each.channel) if shows_channels(plan.settings) else "-",
            str(len(served[each.id])),
            str(each.sensors),
        )
