"""The station and room schedules."""

from pathlib import Path

from bim_bspo.results.plan import Plan, by_room, rooms_by_station

from .anchors import anchor_of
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
    ]
    rows: Table = [
        [
            *(each.id, each.storey, each.room),
            *(round(value, 3) for value in (*each.position, each.mounting_height_m)),
            *(each.ceiling, each.channel, len(served[each.id]), _yes_no(each.pinned), each.global_id),
            *(each.sensors, None if each.cable_m is None else round(each.cable_m, 1)),
            *(round(value, 3) + 0.0 for value in anchor.site_xyz),
            *(anchor.host_element, anchor.storey_global_id),
        ]
        for each, anchor in zip(plan.stations, map(anchor_of, plan.stations), strict=True)
    ]
    return [header, *rows]


def room_table(plan: Plan) -> Table:
    """A row for each room, with its worst link, and one for each sensor."""
    header: list[Cell] = [
        *("number", "name", "storey", "area_m2", "station", "covered", "path_loss_db", "transmit_dbm", "rate"),
        *("margin_db", "battery_years", "global_id"),
    ]
    rows: Table = [header]
    rooms = [(each.host.room, each.links[0], ", ".join(each.stations)) for each in by_room(plan)]
    for room, link, stations in [*rooms, *((None, link, link.station) for link in plan.areas if link.area.sensor)]:
        storey = (room.storey if room else plan.site.levels[link.area.level].storey).name
        place: list[Cell] = (
            [room.number, room.name, storey, round(room.footprint.area, 2)] if room else [None, link.name, storey, None]
        )
        radio: list[Cell] = [round(link.path_loss_db, 1), link.transmit_dbm, link.rate, round(link.margin_db, 1)]
        rows.append(
            [
                *place,
                stations,
                _yes_no(link.covered),
                *radio,
                round(link.battery_years, 1),
                room.space_id if room else link.id,
            ]
        )
    return rows


def _yes_no(flag: bool) -> str:
    return "yes" if flag else "no"
