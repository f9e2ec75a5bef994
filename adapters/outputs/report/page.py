"""The report as one HTML file that needs nothing else."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bim_bspo.results.plan import Plan, by_room, rooms_by_station
from bim_bspo.version import VERSION

from ...drawing.channels import shows_channels
from ...drawing.exclusions import exclusions_text
from ...drawing.legend import stack_keys, station_keys
from ...drawing.styles import CABLE
from ...drawing.svg import pens_css
from ...files.writing import check_targets, write_all
from ..basis import (
    FLOOR_HEADER,
    READINGS_HEADER,
    confirming_lines,
    correcting_text,
    floor_rows,
    floor_text,
    reading_rows,
)
from ..findings import headline, proof, turning_down
from ..inspection import wall_types
from ..materials import bill_note, bill_of_materials
from ..rests_on import RESTS_ON_HEADER, rests_on_rows
from ..roles import MESH_HEADER, critical_text, mesh_cells, name_text, network_text, surface_text
from ..room_rows import room_header, room_row
from ..wording import SWEEP_HEADER, cables_text, changes_text, other_warnings, sweep_row
from .colours import NOT_COVERED, chance_legend, station_colours
from .figures import drawn_keys, stack, sweep_chart
from .sheet import FOOT, WIDTH, Sheet
from .storeys import StoreyPlans
from .tables import assumptions, explanations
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
    environment.filters |= {"name": name_text, "surface": surface_text}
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
        network=network_text(plan),
        findings=headline(plan),
        turning_down=turning_down(plan),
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
        chance_legend=chance_legend(),
        battery_legend=None if plan.budget.harvests_energy else plans.battery.legend(),
        explanations=explanations(plan, sheet),
        stack=stack(plan),
        station_keys=drawn_keys(station_keys(plan)),
        stack_keys=drawn_keys(stack_keys(plan)),
        chart=sweep_chart(curve) if curve else None,
        sweep_table=[SWEEP_HEADER, *map(sweep_row, curve)],
        bill=bill_of_materials(plan),
        bill_note=bill_note(plan),
        assumptions=assumptions(plan),
        wall_types=wall_types(site, plan.settings) if plan.propagation != "floors" else [],
        **_basis(plan),
        **_schedules(plan),
    )
    return html.encode("utf-8", "replace")


def _basis(plan: Plan) -> dict[str, Any]:
    return {
        "readings": [READINGS_HEADER, *reading_rows(plan)],
        "rests_on": [RESTS_ON_HEADER, *rests_on_rows(plan)],
        "correcting": correcting_text(plan, with_elements=True),
        "confirming": confirming_lines(plan, with_elements=True),
        "floor": [FLOOR_HEADER, *floor_rows(plan)],
        "floor_total": floor_text(plan)[0],
    }


def _schedules(plan: Plan) -> dict[str, Any]:
    index = {host: place for place, host in enumerate(plan.site.rooms)}
    return {
        "mesh_header": MESH_HEADER if plan.mesh else (),
        "mesh_cells": {each.id: mesh_cells(plan, each) for each in plan.stations},
        "critical": critical_text(plan, len(plan.stations)),
        "served": rooms_by_station(plan),
        "room_header": room_header(plan),
        "rooms": [(index[each.host], each.links[0].covered, room_row(plan, each)) for each in by_room(plan)],
    }
