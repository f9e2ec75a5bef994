"""How surely a sensor reaches a gateway: its own link must hold, and so must some route from that station.

A mesh finds any route that is left, so there is no formula. It is counted over many trials instead, in each of which
every link between stations holds or fails. A link's trials depend on its own key and chance alone, so results repeat,
and another station never lowers a chance. Each link fails in exactly its share of them, which leaves little noise.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Floats, Ints, Mask

TRIALS = 1 << 14

Trials = NDArray[np.uint64]
"""One bit for each trial."""


def routed_trials(failing: Floats, keys: Ints, is_gateway: Mask, max_hops: int) -> Trials:
    """For each station, the trials in which it has a route. `failing` is station by station, and 1 for no link."""
    routed = np.zeros((len(keys), TRIALS // 64), dtype=np.uint64)
    routed[is_gateway] = ~np.uint64(0)
    router, other = np.nonzero((failing < 1) & ~is_gateway[:, None])
    if not len(router):
        return routed
    pairs = zip(
        (keys[router] ^ keys[other]).tolist(), np.ceil(failing[router, other] * TRIALS - 0.5).tolist(), strict=True
    )
    holds = np.array([_holding(key, int(failures)) for key, failures in pairs])
    routers, first = np.unique(router, return_index=True)
    for _ in range(max_hops):
        now = np.bitwise_or.reduceat(routed[other] & holds, first)
        if np.array_equal(now, routed[routers]):
            break
        routed[routers] = now
    return routed


def share_of(trials: Trials) -> Floats:
    return np.asarray(np.bitwise_count(trials).sum(axis=-1) / TRIALS)


def connected_through(routed: Trials, stations: Ints, chance_among: Callable[[Ints, Mask], Floats]) -> Floats:
    """For each row, the mean over the trials of its chance to connect to one of its `stations` that has a route.

    `chance_among` is given rows, and for each which of its stations it may count on.
    """
    sets, set_of_row = np.unique(stations, axis=0, return_inverse=True)
    unpacked = np.unpackbits(routed.view(np.uint8), axis=1)
    of_set = [_patterns(unpacked[each]) for each in sets]
    of_row = [of_set[each] for each in set_of_row.ravel().tolist()]
    has_route, share = np.vstack([each[0] for each in of_row]), np.concatenate([each[1] for each in of_row])
    row = np.repeat(np.arange(len(stations)), [len(each[1]) for each in of_row])
    return np.bincount(row, share * chance_among(row, has_route), len(stations)).astype(float)


@lru_cache(maxsize=20_000)
def _holding(key: int, failures: int) -> Trials:
    # A first part of one order, so that a link which grows stronger only loses failures.
    holds = np.random.default_rng(key).permutation(TRIALS) >= failures if failures else np.ones(TRIALS, dtype=bool)
    return np.packbits(holds).view(np.uint64)


def _patterns(has_route: NDArray[np.uint8]) -> tuple[Mask, Floats]:
    """Each way in which up to eight stations have routes or not, and its share of the trials."""
    weights = (1 << np.arange(len(has_route))).astype(np.uint8)
    counts = np.bincount((has_route * weights[:, None]).sum(axis=0, dtype=np.uint8))
    met = np.flatnonzero(counts)
    return (met[:, None] & weights) > 0, counts[met] / TRIALS
