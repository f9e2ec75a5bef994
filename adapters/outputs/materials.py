"""The bill of materials, for the report and the drawing set alike."""

from collections import Counter

from bim_bspo.results.plan import Plan
from bim_bspo.support.naming import listed


def bill_of_materials(plan: Plan) -> list[tuple[str, ...]]:
    """A header and its rows. It has the columns for prices only if the settings give one."""
    settings, new = plan.settings, [station for station in plan.stations if station.is_ours]
    product = " ".join(filter(None, (settings.product_manufacturer, settings.product_model)))
    size = " \u00d7 ".join(f"{1000 * each:g} mm" for each in settings.product_size_m or ())
    mounts = Counter(station.ceiling if station.ceiling in ("suspended ceiling", "soffit") else None for station in new)
    cables = [station.cable for station in new if station.cable]
    ports = Counter(cable.comms_room.label for cable in cables)
    counts = [
        (", ".join(filter(None, ("Base station", product, settings.profile.name, size))), len(new)),
        *(
            (f"Mount for a {kind}" if kind else "Mount, surface to be checked on site", count)
            for kind, count in mounts.items()
        ),
        *((f"PoE switch port in {room}", count) for room, count in ports.items()),
        ("PoE switch port", len(new) - len(cables)),
        ("Existing access point, kept", len(plan.stations) - len(new)),
    ]
    rows: list[tuple[str, ...]] = [(item, f"{count:,}") for item, count in counts if count]
    if cables:
        total_m = round(sum(cable.length_m for cable in cables))
        rows.append((f"Data cable to {listed(list(ports))}, with drops and slack", f"{total_m:,} m"))
    elif new:
        rows.append(("Data cable: no comms room was found, so name one in comms_rooms", "not routed"))
    if settings.product_price is None or not new:
        return [("Item", "Quantity"), *rows]
    each, total = (
        f"{settings.product_price * count:,.2f} {settings.currency or ''}".strip() for count in (1, len(new))
    )
    return [("Item", "Quantity", "Each", "Price"), (*rows[0], each, total), *((*row, "", "") for row in rows[1:])]
