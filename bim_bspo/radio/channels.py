"""Channels for the stations, so that those that would disturb each other differ."""

from collections.abc import Sequence

import numpy as np

from ..support.arrays import Floats, Ints


def assign_channels(
    heard_db: Floats, station_of_area: Ints, channels: Sequence[int], kept: Sequence[int | None]
) -> tuple[list[int], list[tuple[int, int]]]:
    """Each station's channel, and the pairs that conflict and still share one. `kept` holds those that are set.

    `heard_db[area, station]` is how far above its sensitivity a station hears that area's sensors. Two stations
    conflict when one hears the other's sensors. The station with the fewest channels left chooses first (DSATUR).
    It takes the channel on which it is disturbed least, and among equals the least used.
    """
    count = heard_db.shape[1]
    loudest_db = np.full((count, count), -np.inf)
    np.maximum.at(loudest_db, station_of_area, heard_db)
    np.fill_diagonal(loudest_db, -np.inf)
    noise = np.where(np.maximum(loudest_db, loudest_db.T) >= 0, 10 ** (np.maximum(loudest_db, loudest_db.T) / 10), 0.0)
    chosen = np.array([channels.index(each) if each is not None and each in channels else -1 for each in kept])
    disturbance = noise @ (chosen[:, None] == np.arange(len(channels)))
    while len(waiting := np.flatnonzero(chosen < 0)):
        urgency = (disturbance[waiting] > 0).sum(axis=1) * count + (noise[waiting] > 0).sum(axis=1)
        station = waiting[urgency.argmax() if count > len(channels) else 0]
        uses = np.bincount(chosen[chosen >= 0], minlength=len(channels))
        # With enough channels, one each is safest. Otherwise the first free one leaves the others most choice.
        chosen[station] = np.lexsort((uses * (count <= len(channels)), disturbance[station]))[0]
        disturbance[:, chosen[station]] += noise[station]
    conflicts = np.argwhere(np.triu((noise > 0) & (chosen[:, None] == chosen)))
    return [channels[each] for each in chosen], [(first, second) for first, second in conflicts.tolist()]
