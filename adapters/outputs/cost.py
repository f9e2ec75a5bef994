"""A plan's cost, as JSON and in words."""

from typing import Any

from bim_bspo.costs.bill import SERVICE_YEARS, Bill, Item, bill_of
from bim_bspo.results.plan import Plan

_NOUNS = {
    "station": "stations",
    "router": "routers",
    "switch_port": "switch ports",
    "cable_per_m": "cable",
    "sensor": "sensors",
    "battery_change": f"battery changes over {SERVICE_YEARS} years",
}


def cost_json(plan: Plan) -> dict[str, Any]:
    bill = bill_of(plan)
    return {
        "total": bill.total,
        "currency": bill.currency,
        "left_out": [each.name for each in bill.left_out],
        "items": [{"item": each.name, "quantity": each.quantity, "price": each.price} for each in bill.items],
    }


def money_text(amount: float | None, currency: str | None) -> str:
    return "" if amount is None else f"{amount:,.2f} {currency or ''}".strip()


def total_text(bill: Bill) -> str:
    """A total that leaves items out never stands as the whole cost."""
    if bill.total is None:
        return "not priced"
    return ("at least " if bill.left_out else "") + money_text(bill.total, bill.currency)


def scope_text(bill: Bill) -> str:
    """What the total holds, and what it leaves out."""
    nouns = _NOUNS | ({"station": "gateways"} if any(each.name == "router" for each in bill.items) else {})
    held = ", ".join(nouns[each.name] for each in bill.items if each.quantity and each.amount is not None)
    return f"For {held}. {left_out_text(bill)}".strip()


def left_out_text(bill: Bill) -> str:
    return f"The total leaves out: {', '.join(map(_why_left_out, bill.left_out))}." if bill.left_out else ""


def _why_left_out(item: Item) -> str:
    return f"{_NOUNS[item.name]} ({'not routed' if item.quantity is None else 'no price'})"
