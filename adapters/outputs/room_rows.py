"""The room schedule in words, for the report and the PDF alike."""

from bim_bspo.results.plan import Plan, RoomService

from ..drawing.section import level_name
from .chances import connected_text
from .units import years_text
from .wording import transmit_text


def room_header(plan: Plan) -> tuple[str, ...]:
    figures = ("Should connect", "Loss, dB", "Budget, dB", "Turn down to", "Margin then, dB")
    return "Room", "Storey", "Station", *figures, *(() if plan.budget.harvests_energy else ["Battery life"])


def room_row(plan: Plan, service: RoomService) -> tuple[str, ...]:
    """At the room's worst point."""
    room, worst = service.host.room, service.links[0]
    is_read = any(link.measured for link in service.links)
    return (
        room.label,
        level_name(plan.site, service.host.level),
        ", ".join(service.stations) if worst.covered else "NOT COVERED",
        connected_text(service.connect_probability) + (", as read" if is_read else ""),
        f"{worst.path_loss_db:.1f}",
        f"{worst.max_path_loss_db:.1f}",
        transmit_text(worst),
        f"{worst.margin_db:.1f}",
        *(() if plan.budget.harvests_energy else [years_text(worst.battery_years) if worst.covered else "-"]),
    )
