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
    """Only a gateway has a port and a cable. The model's own devices are there already, and cost nothing."""
    gateways, prices = sum(station.is_ours for station in plan.gateways), plan.settings.unit_prices()
    quantities = {
        "station": gateways,
        **({"router": sum(station.is_ours for station in plan.routers)} if plan.mesh else {}),
        "switch_port": gateways,
        "cable_per_m": cable_m(plan),
        "sensor": plan.sensors,
        "battery_change": battery_changes(plan),
    }
    items = tuple(Item(name, quantity, prices.get(name)) for name, quantity in quantities.items())
    return Bill(items, plan.settings.currency)


def cable_m(plan: Plan) -> float | None:
    """Of all the new data cable. None unless every cable has a route."""
    lengths_m = [station.cable_m for station in plan.gateways if station.is_ours]
    return None if None in lengths_m else round(sum(filter(None, lengths_m), 0.0), 1)


def battery_changes(plan: Plan) -> int:
    """Over `SERVICE_YEARS`, each area at its own battery life. The first cell comes with the sensor."""
    return 0 if plan.budget.harvests_energy else sum(link.sensors * _changes(link.battery_years) for link in plan.areas)


def battery_changes_at_full_power(plan: Plan) -> int:
    return 0 if plan.budget.harvests_energy else plan.sensors * _changes(plan.full_power_battery_years)


def _changes(battery_years: float) -> int:
    return math.ceil(SERVICE_YEARS / battery_years) - 1
