"""The bill of materials, for the report and the drawing set alike."""

from collections import Counter
from collections.abc import Iterator

from bim_bspo.costs.bill import SERVICE_YEARS, Bill, Item, bill_of
from bim_bspo.results.plan import Plan
from bim_bspo.support.naming import listed

from .cost import left_out_text, money_text


def bill_of_materials(plan: Plan) -> list[tuple[str, ...]]:
    """A header and its rows. It has the columns for prices, and a total, only if something is priced."""
    bill = bill_of(plan)
    lines = [(words, item) for words, item in _lines(plan, bill) if item.quantity != 0]
    if bill.total is None:
        return [("Item", "Quantity"), *((words, _quantity_text(item)) for words, item in lines)]
    rows = [
        (words, _quantity_text(item), money_text(item.price, bill.currency), money_text(item.amount, bill.currency))
        for words, item in lines
    ]
    total = "Total of the priced items" if bill.left_out else "Total"
    return [("Item", "Quantity", "Each", "Price"), *rows, (total, "", "", money_text(bill.total, bill.currency))]


def bill_note(plan: Plan) -> str:
    """To stand under the bill."""
    bill = bill_of(plan)
    return "" if bill.total is None else left_out_text(bill)


def _lines(plan: Plan, bill: Bill) -> Iterator[tuple[str, Item]]:
    """The bill's items in words, among those that have no price of their own."""
    settings, ours = plan.settings, [station for station in plan.stations if station.is_ours]
    product = " ".join(filter(None, (settings.product_manufacturer, settings.product_model)))
    size = " \u00d7 ".join(f"{1000 * each:g} mm" for each in settings.product_size_m or ())
    yield ", ".join(filter(None, ("Base station", product, settings.profile.name, size))), bill.item("station")
    mounts = Counter(each.ceiling if each.ceiling in ("suspended ceiling", "soffit") else None for each in ours)
    for kind, count in mounts.items():
        yield f"Mount for a {kind}" if kind else "Mount, surface to be checked on site", Item("mount", count, None)
    ports = Counter(each.cable.comms_room.label if each.cable else None for each in ours)
    for room, count in ports.items():
        words = f"PoE switch port in {room}" if room else "PoE switch port"
        yield words, bill.item("switch_port")._replace(quantity=count)
    yield "Existing access point, kept", Item("existing", len(plan.stations) - len(ours), None)
    if rooms := [room for room in ports if room]:
        yield f"Data cable to {listed(rooms)}, with drops and slack", bill.item("cable_per_m")
    else:
        yield "Data cable: no comms room was found, so name one in comms_rooms", bill.item("cable_per_m")
    yield "Sensor", bill.item("sensor")
    yield f"Battery change, over {SERVICE_YEARS} years", bill.item("battery_change")


def _quantity_text(item: Item) -> str:
    if item.quantity is None:
        return "not routed"
    return f"{item.quantity:,.1f} m" if item.name == "cable_per_m" else f"{item.quantity:,}"
