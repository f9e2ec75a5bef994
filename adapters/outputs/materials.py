"""The bill of materials, for the report and the drawing set alike."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from bim_bspo.costs.bill import SERVICE_YEARS, Bill, Item, bill_of
from bim_bspo.messages import Message
from bim_bspo.results.plan import Plan
from bim_bspo.support.naming import listed

from .cost import left_out_text, money_text, total_text
from .roles import modelled_surface_of, network_text, stations_text, to_install

MAINS_NOTE = "Mains power is in the cost only as far as a router's price includes it."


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
    if bill.total is None:
        return additions_text(plan)
    needs_mains = any(each.is_ours for each in plan.routers)
    return " ".join(filter(None, (additions_text(plan), left_out_text(bill), MAINS_NOTE if needs_mains else "")))


def additions_text(plan: Plan) -> str:
    """After installation, what is still to buy. Empty before."""
    if not plan.readings or not (new := to_install(plan)):
        return ""
    added = bill_of(replace(plan, stations=tuple(new), areas=()))
    price = "" if added.total is None else f", for {total_text(added)}"
    return f"The bill is for the whole network. Still to install: {stations_text(plan, new)}{price}."


def _lines(plan: Plan, bill: Bill) -> Iterator[tuple[str, Item]]:
    """The bill's items in words, among those that have no price of their own."""
    settings, ours = plan.settings, [station for station in plan.stations if station.is_ours]
    product = " ".join(filter(None, (settings.product_manufacturer, settings.product_model)))
    size = " \u00d7 ".join(f"{1000 * each:g} mm" for each in settings.product_size_m or ())
    kind = "Gateway" if plan.mesh else "Base station"
    yield ", ".join(filter(None, (kind, product, network_text(plan), size))), bill.item("station")
    if plan.mesh:
        routers = bill.item("router")
        yield f"Router, {network_text(plan)}", routers
        yield "Mains power point for a router", Item("mains", routers.quantity, None)
    mounts = Counter(map(modelled_surface_of, ours))
    for surface, count in mounts.items():
        words = f"Mount for a {surface}" if surface else "Mount, surface to be checked on site"
        yield words, Item("mount", count, None)
    ports = Counter(each.cable.comms_room.label if each.cable else None for each in plan.gateways if each.is_ours)
    for room, count in ports.items():
        words = f"PoE switch port in {room}" if room else "PoE switch port"
        yield words, bill.item("switch_port")._replace(quantity=count)
    yield "Existing access point, kept", Item("existing", sum(not each.is_ours for each in plan.gateways), None)
    yield "Existing device that routes", Item("existing", sum(not each.is_ours for each in plan.routers), None)
    if rooms := [room for room in ports if room]:
        yield f"Data cable to {listed(rooms)}, with drops and slack", bill.item("cable_per_m")
    else:
        yield Message("Data cable: no comms room was found.", "Name one in {comms_rooms}."), bill.item("cable_per_m")
    yield "Sensor", bill.item("sensor")
    yield f"Battery change, over {SERVICE_YEARS} years", bill.item("battery_change")


def _quantity_text(item: Item) -> str:
    if item.quantity is None:
        return "not routed"
    return f"{item.quantity:,.1f} m" if item.name == "cable_per_m" else f"{item.quantity:,}"
