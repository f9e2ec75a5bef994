"""The station and room schedules."""

from collections.abc import Sequence
from pathlib import Path

from bim_bspo.results.plan import AreaLink, Plan, by_room, rooms_by_station

from .anchors import anchor_of
from .roles import surface_of
from .spreadsheet import Cell, Table


def room_schedule_path(path: Path) -> Path:
    return path.with_name(f"{path.stem}.rooms{path.suffix}")


def station_table(plan: Plan) -> Table:
    served = rooms_by_station(plan)
    header: list[Cell] = [
        "id",
        "storey",
        "room",
        "x_m",
        "y_m",
        "z_m",
        "mounting_height_m",
        "mounted_on",
        "channel",
        "rooms_served",
        "pinned",
        "global_id",
        *("sensors", "cable_m", "site_x_m", "site_y_m", "site_z_m", "host_element", "storey_global_id"),
        *("role", "parent", "hops", "network", "mount", "existing"),
    ]
    rows: Table = [
        [
            *(each.id, each.storey, each.room),
            *(round(value, 3) for value in (*each.position, each.mounting_height_m)),
            *(surface_of(each), each.channel, len(served[each.id]), _yes_no(each.pinned), each.global_id),
            *(each.sensors, None if each.cable_m is None else round(each.cable_m, 1)),
            *(round(value, 3) + 0.0 for value in anchor.site_xyz),
            *(anchor.host_element, anchor.storey_global_id),
            *(each.role, each.parent, each.hops, each.network, each.mount.kind, _yes_no(not each.is_ours)),
        ]
        for each, anchor in zip(plan.stations, map(anchor_of, plan.stations), strict=True)
    ]
    return [header, *rows]


def room_table(plan: Plan) -> Table:
    """A row for each room, with its worst link, and one for each sensor."""
    header: list[Cell] = [
        *("number", "name", "storey", "area_m2", "station", "covered", "path_loss_db", "transmit_dbm", "rate"),
        *("margin_db", "battery_years", "global_id", "connect_probability", "max_path_loss_db", "sensors", "measured"),
    ]
    rows: Table = [header]
    for host, links in by_room(plan):
        room = host.room
        place: list[Cell] = [room.number, room.name, room.storey.name, round(room.footprint.area, 2)]
        rows.append([*place, *_link_cells(plan, links, room.space_id)])
    for link in (link for link in plan.areas if link.area.sensor):
        storey = plan.site.levels[link.area.level].storey
        rows.append([None, link.name, storey.name, None, *_link_cells(plan, [link], link.id)])
    return rows


def _link_cells(plan: Plan, links: Sequence[AreaLink], global_id: str | None) -> list[Cell]:
    """The first link is the worst."""
    worst = links[0]
    return [
        ", ".join(dict.fromkeys(link.station for link in links)),
        _yes_no(worst.covered),
        *(round(worst.path_loss_db, 1), worst.transmit_dbm, worst.rate, round(worst.margin_db, 1)),
        None if plan.budget.harvests_energy else round(worst.battery_years, 1),
        global_id,
        round(min(link.connect_probability for link in links), 4),
        round(worst.max_path_loss_db, 1),
        sum(link.sensors for link in links),
        _yes_no(any(link.measured for link in links)),
    ]


def _yes_no(flag: bool) -> str:
    return "yes" if flag else "no"
