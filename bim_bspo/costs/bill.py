"""Quantities from a plan, and prices from the settings alone. No price is ever assumed."""

import math
from typing import NamedTuple

from ..results.plan import Plan

SERVICE_YEARS = 10


class Item(NamedTuple):
    name: str
    """Its key in `[prices]`."""
    quantity: float | None
    """None if it is needed but cannot be measured, as cable is without a comms room."""
    price: float | None

    @property
    def amount(self) -> float | None:
        return None if self.quantity is None or self.price is None else round(self.quantity * self.price, 2)


class Bill(NamedTuple):
    items: tuple[Item, ...]
    currency: str | None

    def item(self, name: str) -> Item:
        return next(each for each in self.items if each.name == name)

    @property
    def total(self) -> float | None:
        """Of the items that have an amount. None if nothing that is needed has one."""
        amounts = [each.amount for each in self.items if each.quantity and each.amount is not None]
        return round(sum(amounts), 2) if amounts else None

    @property
    def left_out(self) -> tuple[Item, ...]:
        """What is needed, but is not in the total."""
        return tuple(each for each in self.items if each.quantity != 0 and each.amount is None)


def bill_of(plan: Plan) -> Bill:
    """The model's own access points are there already, and need no purchase, port or cable."""
    ours, prices = [station for station in plan.stations if station.is_ours], plan.settings.unit_prices()
    cables_m = [station.cable_m for station in ours if station.cable_m is not None]
    quantities = {
        "station": len(ours),
        "switch_port": len(ours),
        "cable_per_m": round(sum(cables_m), 1) if len(cables_m) == len(ours) else None,
        "sensor": sum(link.sensors for link in plan.areas),
        "battery_change": battery_changes(plan),
    }
    items = tuple(Item(name, quantity, prices.get(name)) for name, quantity in quantities.items())
    return Bill(items, plan.settings.currency)


def battery_changes(plan: Plan) -> int:
    """Over `SERVICE_YEARS`, each area at its own battery life. The first cell comes with the sensor."""
    if plan.budget.harvests_energy:
        return 0
    return sum(link.sensors * (math.ceil(SERVICE_YEARS / link.battery_years) - 1) for link in plan.areas)
