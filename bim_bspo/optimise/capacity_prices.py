"""The relaxation's steps where a site can carry only so much.

Each site then charges a toll t[j] for each unit of load. Whatever the tolls, a site gains at most

    t[j] * capacity  +  sum over rows i of  max(0, p[i] - cost[i, j] - t[j] * load[i])

so the bound of `relaxation` still holds. A toll rises while the rows that want its site would overfill it.
"""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats
from ..support.compiled import compiled_helper
from .matrix import Lines

NOTICED_OPENING = 1e-4


class Tolls(NamedTuple):
    load: Floats
    capacity: float
    toll: Floats
    demand: Floats  # this and the next are scratch space
    offers: Floats  # (site, 2): a row's tolled cost at a site, and that site's opening

    @classmethod
    def of(cls, load: Floats, capacity: float, toll: Floats) -> "Tolls":
        return cls(load, capacity, toll, np.zeros(len(toll)), np.zeros((len(toll), 2)))


@compiled_helper
def step_tolled_prices(
    rows: Lines,
    fallback: Floats,
    need: Floats,
    tolls: Tolls,
    opening: Floats,
    price: Floats,
    step: Floats,
    gain: Floats,
    stiffness: Floats,
) -> int:
    """As `relaxation._step_prices`. Tolls upset the order of a row's links, so the open ones are sorted again."""
    start, site, cost = rows
    toll, offers, visited = tolls.toll, tolls.offers, 0
    for row in range(len(price)):
        size, load = step[row], tolls.load[row]
        new_price, end, count = price[row] + size * need[row], start[row], 0
        while end < start[row + 1] and cost[end] < new_price:
            if opening[site[end]] > NOTICED_OPENING:
                place, tolled = count, cost[end] + toll[site[end]] * load
                while place and offers[place - 1, 0] > tolled:
                    offers[place, 0], offers[place, 1], place = offers[place - 1, 0], offers[place - 1, 1], place - 1
                offers[place, 0], offers[place, 1], count = tolled, opening[site[end]], count + 1
            end += 1
        tied_share = 0.0  # how much the row uses a site whose tolled cost is exactly its price
        for place in range(count):
            if offers[place, 0] >= new_price:
                break
            tied_share = min((new_price - offers[place, 0]) / (size * offers[place, 1]), 1.0)
            new_price = max(new_price - size * offers[place, 1], offers[place, 0])
        price[row] = new_price = min(new_price, fallback[row])
        for link in range(start[row], end):
            saving = new_price - (cost[link] + toll[site[link]] * load)
            if saving >= 0:
                gain[site[link]] += saving
                stiffness[site[link]] += size
                tolls.demand[site[link]] += load if saving else load * tied_share
        visited += 2 * (end - start[row])
    return visited


@compiled_helper
def step_tolls(tolls: Tolls, gain: Floats, share: float, least_toll: float) -> None:
    for site in range(len(gain)):
        toll = tolls.toll[site]
        gain[site] += toll * tolls.capacity
        excess = min(tolls.demand[site] / tolls.capacity - 1, 1.0)
        tolls.toll[site], tolls.demand[site] = max(toll + 2 * share * (toll + least_toll) * excess, 0.0), 0.0


@compiled_helper
def fullest_gain(columns: Lines, site: int, price: Floats, load: Floats, capacity: float) -> float:
    """The site's gain at the toll that makes it least, which is found by halving."""
    low, high, least = 0.0, 0.0, np.inf
    for attempt in range(16):
        toll = (low + high) / 2
        gain, demand = toll * capacity, 0.0
        for link in range(columns.start[site], columns.start[site + 1]):
            row = columns.other[link]
            saving = price[row] - columns.cost[link] - toll * load[row]
            if saving > 0:
                gain, demand = gain + saving, demand + load[row]
        least = min(least, gain)
        if demand == capacity or (demand < capacity and not attempt):
            break
        low, high = (toll, high if attempt else gain / capacity) if demand > capacity else (low, toll)
    return least
