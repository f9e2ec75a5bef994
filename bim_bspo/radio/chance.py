"""The chance that a sensor at full power connects to any of several stations.

A link fails if the model's error exceeds its margin. Part of that error belongs to the sensor's place, such as a
cabinet beside it, and so is the same towards every station. The rest is the link's own:

    error = scatter * (sqrt(SHARED_PART) * place + sqrt(1 - SHARED_PART) * link)        both standard normal

Once the place's error is given, links fail independently. So with that error at a few Gauss-Hermite nodes,

    chance of failing = sum over nodes of WEIGHTS[node] * product over stations of failure[station, node]

No factor is above 1, so another station never lowers the chance of connecting.

A margin is the most loss at which a link works, with no fade margin, less its predicted loss. It is minus infinity
where there is no link.
"""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike

from ..support.arrays import Floats
from .normal import log_cdf

SHARED_PART = 0.5
"""Of the error's variance. Measured sites give 0 to 0.5 among a place's best stations, and we take the cautious end."""

NODES: Floats = hermegauss(7)[0]
"""The place's error in standard deviations, from the luckiest to the worst."""

WEIGHTS: Floats = hermegauss(7)[1] / math.sqrt(2 * math.pi)
"""The chance of each node."""


def lone_failure(margin_db: ArrayLike, scatter_db: ArrayLike) -> Floats:
    """The chance that each link fails. For an area's best link, this is a quick upper limit on `failure_chance`."""
    return np.exp(log_cdf(-np.asarray(margin_db, dtype=float) / np.asarray(scatter_db)))


def log_failure_at_nodes(margin_db: ArrayLike, scatter_db: ArrayLike) -> Floats:
    """The log of each link's chance of failing, with a new last axis for the nodes. Finite, and 0 for no link.

    The two arguments broadcast as usual. An area's links add up, and `failure_from_logs` takes the sum.
    """
    margin = np.asarray(margin_db, dtype=float) / np.asarray(scatter_db)
    return log_cdf((math.sqrt(SHARED_PART) * NODES - margin[..., None]) / math.sqrt(1 - SHARED_PART))


def failure_from_logs(summed_logs: Floats) -> Floats:
    """The chance that all of an area's links fail."""
    return np.asarray(np.exp(summed_logs) @ WEIGHTS).clip(0.0, 1.0)


def counted_margins(margin_db: Floats) -> Floats:
    """An area's best link always counts, and another only if it is predicted to be in range."""
    is_best = np.arange(margin_db.shape[1]) == margin_db.argmax(axis=1)[:, None]
    return np.where(is_best | (margin_db >= 0), margin_db, -np.inf)


def failure_chance(margin_db: Floats, scatter_db: ArrayLike) -> Floats:
    """For each area, from margins of areas by stations. The scatter is one number, one an area, or one a link."""
    scatter = np.asarray(scatter_db, dtype=float)
    scatter = np.broadcast_to(scatter[:, None] if scatter.ndim == 1 else scatter, margin_db.shape)
    area, station = np.nonzero(margin_db > -np.inf)
    logs = log_failure_at_nodes(margin_db[area, station], scatter[area, station])
    summed_logs = np.column_stack([np.bincount(area, at_node, len(margin_db)) for at_node in logs.T]).astype(float)
    return np.where(summed_logs.any(axis=1), failure_from_logs(summed_logs), 1.0)


def connect_probability(margin_db: Floats, scatter_db: ArrayLike) -> Floats:
    """One less `failure_chance`."""
    return 1 - failure_chance(margin_db, scatter_db)
