"""What the cover and the schedules say. They flow over as many sheets as they need, in columns of `width` points."""

from collections.abc import Iterator, Mapping, Sequence

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from bim_bspo.results.plan import Plan, Station, by_room

from ...drawing.channels import shows_channels
from ...drawing.exclusions import exclusions_text
from ...drawing.section import level_name
from ...drawing.setting_out import Measurement
from ...drawing.styles import INK, MUTED
from ..basis import FLOOR_HEADER, READINGS_HEADER, confirming_lines, correcting_text, floor_rows, reading_rows
from ..findings import Finding, headline, turning_down
from ..labels import for_paper
from ..materials import bill_note, bill_of_materials
from ..rests_on import RESTS_ON_HEADER, rests_on_rows
from ..roles import MESH_HEADER, critical_text, has_wall_mounts, mesh_cells, network_text, surface_text
from ..room_rows import room_header, room_row
from ..wording import accuracy_text, all_clear_text, cables_text, changes_text, other_warnings
from .text import heading, sentence, table, words

PROBLEM = "#a33d00"
COLUMN_BREAK = Spacer(0, 0)
NOTE_SIZE = 8.5


def plan_title(plan: Plan) -> str:
    """Of each storey's sheet."""
    return "Station plan" if has_wall_mounts(plan) else "Ceiling plan"


def cover(plan: Plan, width: float, drawings: Sequence[tuple[str, ...]]) -> Iterator[Flowable]:
    """`drawings` lists each storey's name, scale and stations."""
    yield sentence(f"Wireless base stations, {network_text(plan)}", width, 11, colour=MUTED)
    yield words(plan.settings.drawing_project or plan.site.building.name, 24, width, is_bold=True)
    yield from _checks(plan, width)
    yield from _findings(plan, width)
    yield COLUMN_BREAK
    yield from heading("Bill of materials")
    bill = [list(map(for_paper, row)) for row in bill_of_materials(plan)]
    yield table(bill, width, (5, 1.4, 1.7, 1.9)[: len(bill[0])], numeric=(1, 2, 3))
    yield from _note(bill_note(plan), width)
    yield from heading(f"{plan_title(plan)}s")
    yield table([("Storey", "Scale", "To install"), *drawings], width, (4, 1.5, 3), numeric=(1, 2))
    yield from heading("Notes for the installer")
    yield from (sentence(note, width) for note in _installer_notes(plan))


def _checks(plan: Plan, width: float) -> Iterator[Flowable]:
    yield from heading("Checks on the model")
    for check in plan.checks:
        colour = PROBLEM if check.severity == "doubt" else INK
        yield sentence(f"{check.severity.capitalize()}. {for_paper(check.message)}", width, colour=colour)
    if not plan.checks:
        yield sentence(all_clear_text(plan), width)
    yield from (sentence(f"Warning. {for_paper(warning)}", width) for warning in other_warnings(plan))


def _findings(plan: Plan, width: float) -> Iterator[Flowable]:
    yield from heading("Findings")
    for finding in headline(plan):
        colour = PROBLEM if finding.is_problem else INK
        yield sentence(_finding_title(finding), width, 11, is_bold=True, colour=colour, space_after=0)
        yield sentence(for_paper(finding.detail), width)
    if exclusions := exclusions_text(plan.site):
        yield sentence(exclusions, width)
    if changes := changes_text(plan):
        yield sentence(f"Against the earlier plan: {changes}", width)


def _finding_title(finding: Finding) -> str:
    """Most figures say what they are about."""
    return f"{finding.topic}: {finding.figure}" if finding.topic in ("Battery life", "Cost") else finding.figure


def _installer_notes(plan: Plan) -> Iterator[str]:
    yield (
        "Dimensions run to the station's centre, square to a wall's face or a grid line. For a ceiling, mark the point "
        "on the floor and plumb it up. Heights are above the floor of the station's room."
    )
    if has_wall_mounts(plan):
        yield "A station on a wall is dimensioned along it, from a corner or an opening, and faces into its room."
    yield f"A {plan_title(plan).lower()} shows only the stations on its own storey. Each has a detail after the plans."
    yield f"Cables: {'. '.join(map(for_paper, cables_text(plan)))} Agree the routes on site."
    if plan.routers:
        yield "Only gateways have a data cable. Give each router mains power that is never switched off."
    if advice := turning_down(plan):
        yield f"Turning sensors down is only advice. {advice.detail}"
    yield accuracy_text(plan)


def basis(plan: Plan, width: float) -> Iterator[Flowable]:
    """The readings, the types and the floor that the plan stands on."""
    if plan.readings:
        yield from heading("Readings on site")
        yield table([READINGS_HEADER, *reading_rows(plan)], width, (3, 2.2, 2, 2, 7), numeric=(2, 3))
    if plan.rests_on:
        yield from heading("Types to confirm")
        yield table([RESTS_ON_HEADER, *rests_on_rows(plan)], width, (4, 2, 3, 4.5), numeric=())
        yield from _note(correcting_text(plan), width)
        yield from (sentence(line, width, NOTE_SIZE, space_after=0) for line in confirming_lines(plan))
    yield from heading("All the floor")
    yield table([FLOOR_HEADER, *floor_rows(plan)], width, (2.7, 1.8, 1.5, 1.6, 2.6, 6.5), numeric=(1, 2, 3, 4))
    yield from _note(exclusions_text(plan.site), width)


def station_schedule(plan: Plan, measurements: Mapping[str, Sequence[Measurement]], width: float) -> Iterator[Flowable]:
    shares = {
        "Station": 2.2,
        **dict(zip(MESH_HEADER, (2.4, 1.8, 1.5, 2.1), strict=True)),
        **{"Storey": 3, "Room": 4, "Setting out, mm": 8, "Mounted on": 3, "Height, mm": 2.2, "Channel": 2.3},
        **{"Sensors": 2.3, "Cable, m": 2.2, "World x, m": 2.8, "World y, m": 2.8},
    }
    stations = [_station_cells(plan, each, measurements[each.id]) for each in plan.stations]
    header = [name for name in stations[0] if name != "Channel" or shows_channels(plan.settings)]
    rows = [header, *([cells[name] for name in header] for cells in stations)]
    yield table(rows, width, [shares[name] for name in header], numeric=range(header.index("Height, mm"), len(header)))
    yield from _note(critical_text(plan, len(stations)), width)


def _status_text(plan: Plan, station: Station) -> str:
    if not station.is_ours:
        return " (existing)"
    return " (installed)" if plan.is_installed(station) else ""


def _station_cells(plan: Plan, station: Station, measurements: Sequence[Measurement]) -> dict[str, str]:
    no_cable = "mains only" if station.role == "router" else "-"
    setting_out = "; ".join(each.text(plan.site.building.north_rad) for each in measurements)
    return {
        "Station": station.id + _status_text(plan, station),
        **dict(zip(MESH_HEADER, mesh_cells(plan, station), strict=False)),
        "Storey": level_name(plan.site, station.mount.level),
        "Room": station.room or "-",
        "Setting out, mm": setting_out or "By world coordinates",
        "Mounted on": surface_text(station),
        "Height, mm": f"{station.mounting_height_m * 1000:.0f}",
        "Channel": str(station.channel),
        "Sensors": str(station.sensors),
        "Cable, m": no_cable if station.cable_m is None else f"{station.cable_m:.1f}",
        "World x, m": f"{station.x:.3f}",
        "World y, m": f"{station.y:.3f}",
    }


def room_schedule(plan: Plan, width: float) -> Flowable:
    header = room_header(plan)
    rows = [header, *(room_row(plan, each) for each in by_room(plan))]
    rows += [(room.label, room.storey.name, "excluded", *["-"] * (len(header) - 3)) for room in plan.site.excluded]
    return table(rows, width, (5.5, 3.2, 3.2, 3, 1.7, 2.1, 2.6, 2.1, 2.6)[: len(header)], numeric=range(3, len(header)))


def _note(text: str | None, width: float) -> Iterator[Flowable]:
    """Under a table."""
    if text:
        yield Spacer(0, 2 * mm)
        yield sentence(text, width, NOTE_SIZE)
