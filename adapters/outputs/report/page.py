"""The report as one HTML file that needs nothing else."""

import os
from collections.abc import Sequence
from pathlib import Path

from bim_bspo.results.plan import Plan, by_room, rooms_by_station
from bim_bspo.version import VERSION

from ...drawing.channels import shows_channels
from ...drawing.exclusions import exclusions_text
from ...drawing.styles import CABLE
from ...drawing.svg import pens_css
from ...files.writing import check_targets, write_all
from ..findings import headline, proof
from ..inspection import wall_types
from ..materials import bill_note, bill_of_materials
from ..units import years_text
from ..wording import SWEEP_HEADER, cables_text, changes_text, other_warnings, sweep_row
from .colours import NOT_COVERED, station_colours
from .figures import stacked_view, sweep_chart
from .sheet import FOOT, WIDTH, Sheet
from .storeys import StoreyPlans
from .tables import assumptions, explanations, transmit_text
from .templates import templates


def write_report(plan: Plan, target: str | os.PathLike[str]) -> None:
    """Write the report as `bim-bspo plan --report` does. It is atomic."""
    check_targets([Path(target)], [])
    write_all({Path(target): report_bytes(plan)})


def report_bytes(plan: Plan, curve: Sequence[Plan] = ()) -> bytes:
    site = plan.site
    sheet, colours = Sheet.fitting(site), station_colours(plan)
    plans = StoreyPlans(plan, sheet, colours)
    storeys = list(plans.storeys())
    environment = templates()
    environment.filters |= {"years": years_text, "transmit": transmit_text}
    environment.globals |= {
        "WIDTH": WIDTH,
        "FOOT": FOOT,
        "CABLE": CABLE,
        "NOT_COVERED": NOT_COVERED,
    }
    html = environment.get_template("report.html").render(
        plan=plan,
        title=site.building.name,
        version=VERSION,
        findings=headline(plan),
        proof=proof(plan),
        cables=cables_text(plan),
        checks=plan.checks,
        warnings=other_warnings(plan),
        pens_css=pens_css(),
        exclusions=exclusions_text(site),
        shows_channels=shows_channels(plan.settings),
        changes=changes_text(plan),
        sheet=sheet,
        north_deg=sheet.north_deg(site.building.north_rad),
        storeys=storeys,
        first_storey=next((each for each in storeys if each["station_count"]), storeys[0]),
        heat_legend=plans.heat.legend(),
        battery_legend=plans.battery.legend(),
        explanations=explanations(plan, sheet),
        stack=stacked_view(plan, sheet, colours),
        chart=sweep_chart(curve) if curve else None,
        sweep_table=[SWEEP_HEADER, *map(sweep_row, curve)],
        served=rooms_by_station(plan),
        rooms=by_room(plan),
        room_index={host: index for index, host in enumerate(site.rooms)},
        bill=bill_of_materials(plan),
        bill_note=bill_note(plan),
        assumptions=assumptions(plan),
        wall_types=wall_types(site, plan.settings) if plan.propagation != "floors" else [],
    )
    return html.encode("utf-8", "replace")
