"""The report as one HTML file that needs nothing else."""

import os
from collections.abc import Sequence
from pathlib import Path

import jinja2

from bim_bspo.results.plan import Plan, by_room, rooms_by_station
from bim_bspo.version import VERSION

from ..files.writing import check_targets, write_all
from ..outputs.inspection import wall_types
from ..outputs.units import years_text
from ..outputs.wording import SWEEP_HEADER, changes_text, findings, sweep_row
from .colours import NOT_COVERED, station_colours
from .figures import stacked_view, sweep_chart
from .labels import LINE_HEIGHT, MARKER_RADIUS
from .sheet import FOOT, WIDTH, Sheet
from .storeys import Draughtsman
from .tables import assumptions, bill_of_materials, explanations, transmit_text


def write_report(plan: Plan, target: str | os.PathLike[str]) -> None:
    """Write the report as `bim-bspo plan --report` does. It is atomic."""
    check_targets([Path(target)], [])
    write_all({Path(target): report_bytes(plan)})


def report_bytes(plan: Plan, curve: Sequence[Plan] = ()) -> bytes:
    site = plan.site
    sheet, colours = Sheet.fitting(site), station_colours(plan)
    draughtsman = Draughtsman(plan, sheet, colours)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"years": years_text, "transmit": transmit_text}
    environment.globals |= {
        "WIDTH": WIDTH,
        "FOOT": FOOT,
        "LINE_HEIGHT": LINE_HEIGHT,
        "MARKER_RADIUS": MARKER_RADIUS,
        "NOT_COVERED": NOT_COVERED,
    }
    html = environment.get_template("report.html").render(
        plan=plan,
        title=site.building.name,
        version=VERSION,
        findings=findings(plan),
        warnings=[each for each in plan.warnings if all(each != check.message for check in plan.checks)],
        changes=changes_text(plan),
        sheet=sheet,
        north_deg=sheet.north_deg(site.building.north_rad),
        storeys=list(draughtsman.storeys()),
        heat_legend=draughtsman.heat.legend(),
        battery_legend=draughtsman.battery.legend(),
        explanations=explanations(plan, sheet),
        stack=stacked_view(plan, sheet, colours),
        chart=sweep_chart(curve) if curve else None,
        sweep_table=[SWEEP_HEADER, *map(sweep_row, curve)],
        served=rooms_by_station(plan),
        rooms=by_room(plan),
        room_index={host: index for index, host in enumerate(site.rooms)},
        bill=bill_of_materials(plan),
        assumptions=assumptions(plan),
        wall_types=wall_types(site, plan.settings) if plan.propagation != "floors" else [],
    )
    return html.encode("utf-8", "replace")
