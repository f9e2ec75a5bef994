"""Each station's channel. One that has had a channel keeps it."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..placement.identity import Identity
from ..radio.channels import assign_channels
from ..radio.propagation import Propagation
from ..rules.outcome import Outcome
from ..settings import Settings
from ..site.site import Mount
from ..support.arrays import Floats
from .plan import AreaLink

if TYPE_CHECKING:
    from ..mesh.routes import Routes


def station_channels(
    settings: Settings, radio: Propagation, outcome: Outcome, identities: Sequence[Identity], links: Sequence[AreaLink]
) -> tuple[list[int], list[tuple[int, int]]]:
    """With the pairs that conflict. That is judged from each area's middle, as its worst point would understate it."""
    profile, mounts = settings.profile, outcome.mounts
    if settings.one_channel:
        return [profile.channels[0]] * len(mounts), []
    earlier = [each.earlier for each in identities]
    kept = [each.channel if each and each.id and each.radio in (None, profile.name) else None for each in earlier]
    if settings.protocol and outcome.routes:
        heard_db = _heard_db(radio, mounts, links)
        return _by_network(outcome, outcome.routes, heard_db, settings.protocol.channels, kept)
    if profile.shares_channels:
        fresh = itertools.cycle(profile.channels)
        return [each if each is not None and each in profile.channels else next(fresh) for each in kept], []
    return assign_channels(_heard_db(radio, mounts, links), outcome.station_of_area, profile.channels, kept)


def _by_network(
    outcome: Outcome, routes: "Routes", heard_db: Floats, channels: Sequence[int], kept: Sequence[int | None]
) -> tuple[list[int], list[tuple[int, int]]]:
    """A network has one channel, which is its first gateway's. A router that is cut off gets the first network's."""
    gateways = np.flatnonzero(routes.is_gateway)
    networks, first = np.unique(routes.network[gateways], return_index=True)
    heads, place = gateways[first].tolist(), np.searchsorted(networks, routes.network)
    heard_db = np.column_stack([heard_db[:, routes.network == each].max(axis=1) for each in networks])
    chosen, conflicts = assign_channels(
        heard_db, place[outcome.station_of_area], channels, [kept[each] for each in heads]
    )
    return [chosen[each] for each in place], [(heads[one], heads[other]) for one, other in conflicts]


def _heard_db(radio: Propagation, mounts: Sequence[Mount], links: Sequence[AreaLink]) -> Floats:
    reach_db = np.array([link.path_loss_db + link.margin_db for link in links])
    middles = radio.point_targets(
        np.array([link.area.probes[-1] for link in links]), np.array([link.area.level for link in links])
    )
    area, mount, loss_db = radio.links(middles, mounts, reach_db)
    heard_db = np.full((len(links), len(mounts)), -np.inf)
    heard_db[area, mount] = reach_db[area] - loss_db
    return heard_db
