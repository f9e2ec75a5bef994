"""Each station's channel. One that has had a channel keeps it."""

import itertools
from collections.abc import Sequence

import numpy as np

from ..placement.identity import Identity
from ..radio.channels import assign_channels
from ..radio.propagation import Propagation
from ..rules.outcome import Outcome
from ..settings import Settings
from .plan import AreaLink


def station_channels(
    settings: Settings, radio: Propagation, outcome: Outcome, identities: Sequence[Identity], links: Sequence[AreaLink]
) -> tuple[list[int], list[tuple[int, int]]]:
    """With the pairs that conflict. That is judged from each area's middle, as its worst point would understate it."""
    profile, mounts = settings.profile, outcome.mounts
    if settings.one_channel:
        return [profile.channels[0]] * len(mounts), []
    earlier = [each.earlier for each in identities]
    kept = [each.channel if each and each.id and each.radio in (None, profile.name) else None for each in earlier]
    if profile.shares_channels:
        fresh = itertools.cycle(profile.channels)
        return [each if each is not None and each in profile.channels else next(fresh) for each in kept], []
    reach_db = np.array([link.path_loss_db + link.margin_db for link in links])
    middles = radio.point_targets(
        np.array([link.area.probes[-1] for link in links]), np.array([link.area.level for link in links])
    )
    area, mount, loss_db = radio.links(middles, mounts, reach_db)
    heard_db = np.full((len(links), len(mounts)), -np.inf)
    heard_db[area, mount] = reach_db[area] - loss_db
    return assign_channels(heard_db, outcome.station_of_area, profile.channels, kept)
