"""A lower bound by Lagrangian relaxation.

Give each row a price p[i] of at most its fallback, and let a site's gain be what it would save the rows
at those prices, the sum of max(0, p[i] - cost[i, j]). Then no plan costs less than

    sum of the prices  -  sum of the `count` largest gains.

That holds for any prices, so the bound does not depend on the search for them having converged. The
search is a primal-dual iteration (Chambolle and Pock's, with multiplicative steps): fractional openings
grow where gains are high, and a row's price rises until one whole site is open below it. Every step
is in proportion to the row's own price, because costs span many orders of magnitude.

A row that needs several sites counts its price that many times, and its links must cost nothing: `with_backup_rows`
makes such rows. `capacity_prices` has the steps for sites with a capacity.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..support.arrays import Floats, Ints, Mask
from ..support.compiled import compiled, compiled_helper
from .capacity_prices import Tolls, fullest_gain, step_tolled_prices, step_tolls
from .effort import Effort
from .matrix import CostMatrix, Lines

STEP_RANGE = (0.001, 0.2)
"""Of a price's step, as a share of the price. Steps shrink with the gap; the openings' are their inverse."""

LEAST_OPENING = 1e-7
"""No opening falls below this, from where it can still grow back in a few steps."""

ROUND_STEPS = 25

MANY_LINKS = 60_000
SHORTLIST_ROUNDS = 3
SHORTLIST_GAIN = 0.97
"""In a problem of so many links, most sites soon stay shut. The steps then go over a shortlist, which is renewed after
so many rounds: the sites that are open at all, or gain this share of what the best do. The bound is over all."""


class Quotas(NamedTuple):
    """Branching decisions: `sign * (number of open sites among members) >= sign * number`."""

    members: Mask  # (quota, site)
    sign: Floats
    number: Floats

    @classmethod
    def none(cls, site_count: int) -> "Quotas":
        return cls(np.zeros((0, site_count), dtype=bool), np.zeros(0), np.zeros(0))


@dataclass(frozen=True)
class Relaxation:
    """Where the iteration stands, and the best bound that it has passed."""

    price: Floats
    opening: Floats
    quotas: Quotas
    quota_price: Floats
    best_price: Floats
    toll: Floats
    bound: float = 0.0

    @classmethod
    def start(cls, price: Floats, site_count: int, count: int) -> Self:
        opening = np.full(site_count, min(1.0, count / max(site_count, 1)))
        return cls(price.astype(float), opening, Quotas.none(site_count), np.zeros(0), price, np.zeros(site_count))

    def on_sites(self, source: Ints) -> Self:
        """Carried over to new sites, each of which stems from the old site `source`."""
        opening = self.opening[source] / np.bincount(source)[source]
        members = np.ascontiguousarray(self.quotas.members[:, source])
        return replace(self, opening=opening, toll=self.toll[source], quotas=self.quotas._replace(members=members))

    def with_quota(self, members: Mask, sign: int, number: int) -> Self:
        old = self.quotas
        quotas = Quotas(np.vstack([old.members, members]), np.append(old.sign, sign), np.append(old.number, number))
        return replace(self, quotas=quotas, quota_price=np.append(self.quota_price, 0.0))


class Ascent(NamedTuple):
    relaxation: Relaxation
    bound_if_open: Floats
    """For each site, a lower bound on the plans that use it."""
    work: float


def with_backup_rows(matrix: CostMatrix) -> CostMatrix:
    """Each row that needs several sites becomes two: one that is served and pays, and one that only counts sites."""
    rules = matrix.all_rules
    both = matrix.on_rows(np.append(np.arange(matrix.row_count), np.flatnonzero(rules.need > 1)))
    pays = np.arange(both.row_count) < matrix.row_count
    need, load = both.all_rules[:2]
    rules = rules._replace(need=np.where(pays, np.minimum(need, 1), need), load=load * pays)
    return replace(both, rows=both.rows._replace(cost=both.rows.cost * pays[both.row_of_link]), rules=rules)


def ascend(
    matrix: CostMatrix,
    count: int,
    state: Relaxation,
    goal: float,
    rounds: int,
    effort: Effort,
    *,
    shared_sites: bool = False,
) -> Ascent:
    """Raise the bound until it reaches the goal, nears the most that it can reach, or the rounds run out.

    With `shared_sites`, any number of stations may stand on one site.
    """
    price, opening, quota_price = state.price.copy(), state.opening.copy(), state.quota_price.copy()
    rules = matrix.all_rules
    need, tolls = np.maximum(rules.need, 1.0), Tolls.of(rules.load, rules.capacity, state.toll.copy())
    bound_if_open = np.zeros(matrix.site_count)
    best, best_price = -np.inf, state.best_price
    work = 0.0
    gap = 1 - state.bound / goal
    patience = 0.25 if len(quota_price) else 0.1
    most_open = float(count) if shared_sites else 1.0
    may_shortlist = len(matrix.rows.cost) > MANY_LINKS and not len(quota_price) and rules.capacity == np.inf
    listed, rows = np.ones(matrix.site_count, dtype=bool), matrix.rows
    for finished in range(rounds):
        step = min(max(0.5 * gap, STEP_RANGE[0]), STEP_RANGE[1])
        moving, mean_opening = opening[listed], opening.copy()
        mean_price, mean_quota_price, mean_opening[listed], visited = _iterate(
            rows, matrix.fallback, need, tolls, count, most_open, state.quotas, price, quota_price, moving, goal, step
        )
        opening[listed] = moving
        work += visited
        for prices, quota_prices in ((mean_price, mean_quota_price), (price, quota_price)):
            signed = state.quotas.sign * quota_prices
            if rules.capacity < np.inf:
                gain = _within_capacity(matrix.columns, prices, rules.load, rules.capacity, matrix.site_count)
                work += len(matrix.rows.cost)
            else:
                gain = site_gains(matrix.rows, prices, matrix.site_count)
            gain += signed @ state.quotas.members
            largest = _largest_gains(gain, count, shared_sites)
            bound = float(prices @ need + signed @ state.quotas.number - largest.sum())
            bound -= 1e-12 * float(prices.sum() + largest.sum())  # rounding error must not flatter it
            np.maximum(bound_if_open, bound + np.maximum(largest.min() - gain, 0), out=bound_if_open)
            if bound > best:
                best, best_price = bound, prices.copy()
        shortfall = state.quotas.sign * (state.quotas.number - state.quotas.members @ mean_opening)
        reachable = _fractional_cost(matrix.rows, matrix.fallback, need, mean_opening, mean_price)
        if (tolls.toll * mean_opening).sum() * count > 1e-3 * goal / len(price):  # that cost knows no capacity
            reachable = goal
        reachable += 2 * float(np.maximum(shortfall, 0) @ (mean_quota_price + 0.01 * goal / count))
        gap = (min(max(reachable, best), goal) - best) / goal
        has_converged = finished > 0 and gap * goal < patience * (goal - best)
        if best >= goal or has_converged or not effort.remaining_s:
            break
        if may_shortlist and finished % SHORTLIST_ROUNDS == 1:
            listed = (mean_opening > 100 * LEAST_OPENING) | (gain >= SHORTLIST_GAIN * largest.min())
            rows = matrix.only(listed).rows
    reached = Relaxation(price, mean_opening, state.quotas, quota_price, best_price, tolls.toll, max(state.bound, best))
    return Ascent(reached, bound_if_open, work)


def _largest_gains(gain: Floats, count: int, shared_sites: bool) -> Floats:
    """What each of `count` stations gains at best. A station may stay unused, and gain nothing."""
    if shared_sites:
        return np.full(count, gain.max(initial=0.0))
    return np.partition(np.concatenate([gain, np.zeros(count)]), -count)[-count:]


@compiled
def site_gains(rows: Lines, price: Floats, site_count: int) -> Floats:
    gain = np.zeros(site_count)
    for row in range(len(price)):
        for link in range(rows.start[row], rows.start[row + 1]):
            if rows.cost[link] >= price[row]:
                break
            gain[rows.other[link]] += price[row] - rows.cost[link]
    return gain


@compiled
def _within_capacity(columns: Lines, price: Floats, load: Floats, capacity: float, site_count: int) -> Floats:
    gain = np.zeros(site_count)
    for site in range(site_count):
        gain[site] = fullest_gain(columns, site, price, load, capacity)
    return gain


@compiled
def _fractional_cost(rows: Lines, fallback: Floats, need: Floats, opening: Floats, price: Floats) -> float:
    """About the cost of these openings, which no bound can exceed. It only steers the iteration."""
    total = 0.0
    for row in range(len(price)):
        link, wanting, dearest = rows.start[row], need[row], min(2 * price[row], fallback[row])
        while link < rows.start[row + 1] and wanting > 0 and rows.cost[link] < dearest:
            share = min(opening[rows.other[link]], wanting)
            total, wanting, link = total + share * rows.cost[link], wanting - share, link + 1
        total += wanting * dearest
    return total


@compiled_helper
def _step_prices(
    rows: Lines,
    fallback: Floats,
    need: Floats,
    opening: Floats,
    price: Floats,
    step: Floats,
    gain: Floats,
    stiffness: Floats,
) -> int:
    """Solve p = price + step * (need - openings cheaper than p) for each row; add up gains and stiffness."""
    visited = 0
    start, site, cost = rows
    for row in range(len(price)):
        link, end, size = start[row], start[row + 1], step[row]
        new_price = price[row] + size * need[row]
        while link < end and cost[link] < new_price:
            new_price = max(new_price - size * opening[np.uint32(site[link])], cost[link])
            link += 1
        new_price = min(new_price, fallback[row])
        price[row] = new_price
        for active in range(start[row], link):
            gain[np.uint32(site[active])] += max(new_price - cost[active], 0.0)
            stiffness[np.uint32(site[active])] += size
        visited += link - start[row]
    return visited


@compiled_helper
def _step_openings(
    opening: Floats, grown: Floats, pull: Floats, stiffness: Floats, count: int, most_open: float, level: float
) -> float:
    """Grow the openings whose pull is above a level, which Newton's method sets so that `count` are open."""
    for _ in range(8):
        total, slope = 0.0, 1e-300
        for site in range(len(opening)):
            exponent = (pull[site] - level) / stiffness[site]
            if exponent < 0 and opening[site] <= LEAST_OPENING:
                grown[site] = LEAST_OPENING
                continue
            value = opening[site] * np.exp(min(max(exponent, -3.0), 3.0))
            grown[site] = min(max(value, LEAST_OPENING), most_open)
            total += grown[site]
            slope += grown[site] / stiffness[site]
        if total == 0:
            level /= 2
            continue
        shift = np.log(total / count) * total / slope
        if abs(total - count) < 1e-4 * count or (level == 0 and shift < 0):
            break
        level = max(level + shift, 0.0)
    for site in range(len(opening)):
        opening[site] = grown[site]
    return level


@compiled
def _iterate(
    rows: Lines,
    fallback: Floats,
    need: Floats,
    tolls: Tolls,
    count: int,
    most_open: float,
    quotas: Quotas,
    price: Floats,
    quota_price: Floats,
    opening: Floats,
    goal: float,
    share: float,
) -> tuple[Floats, Floats, Floats, float]:
    """One round of steps, in place. Returns the round's mean prices and openings, and the work done."""
    sites = len(opening)
    mean_price, mean_quota_price, mean_opening = (np.zeros(len(price)), np.zeros(len(quota_price)), np.zeros(sites))
    gain, last_gain, pull, stiffness = np.zeros(sites), np.zeros(sites), np.zeros(sites), np.zeros(sites)
    step, grown = np.zeros(len(price)), np.zeros(sites)
    for row in range(len(price)):
        cheapest = rows.cost[rows.start[row]] if rows.start[row] < rows.start[row + 1] else price[row]
        step[row] = share * (max(price[row] - cheapest, 0.0) + 0.1 * goal / len(price))
    level, work = 0.0, 0.0
    for iteration in range(ROUND_STEPS):
        gain[:] = 0.0
        stiffness[:] = 0.1 * share * goal / count
        if tolls.capacity < np.inf:
            work += 2 * step_tolled_prices(rows, fallback, need, tolls, opening, price, step, gain, stiffness)
            step_tolls(tolls, gain, share, 0.3 * goal / (count * tolls.capacity))
        else:
            work += 2 * _step_prices(rows, fallback, need, opening, price, step, gain, stiffness)
        work += 10 * (sites + len(price))
        for quota in range(len(quota_price)):
            size = share * (0.3 * goal / count + quota_price[quota])
            shortfall = quotas.number[quota]
            for site in range(sites):
                shortfall -= opening[site] * quotas.members[quota, site]
            change = size * quotas.sign[quota] * shortfall / max(quotas.number[quota], 1.0)
            quota_price[quota] = max(quota_price[quota] + change, 0.0)
            mean_quota_price[quota] += quota_price[quota] / ROUND_STEPS
            for site in range(sites):
                if quotas.members[quota, site]:
                    gain[site] += quotas.sign[quota] * quota_price[quota]
                    stiffness[site] += size
            work += sites
        for site in range(sites):
            pull[site] = 2 * gain[site] - last_gain[site] if iteration else gain[site]
            last_gain[site] = gain[site]
            if not iteration:
                level += max(gain[site], 0.0) * opening[site] / count
        level = _step_openings(opening, grown, pull, stiffness, count, most_open, level)
        for row in range(len(price)):
            mean_price[row] += price[row] / ROUND_STEPS
        for site in range(sites):
            mean_opening[site] += opening[site] / ROUND_STEPS
    return mean_price, mean_quota_price, mean_opening, work
