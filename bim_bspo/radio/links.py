"""Lists of links, legs and targets as flat arrays, and how to put several together."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, starts
from .losses import Targets
from .routes import Legs


class Links(NamedTuple):
    area: Ints
    mount: Ints
    loss_db: Floats


def no_links() -> Links:
    return Links(np.zeros(0, dtype=np.int32), np.zeros(0, dtype=np.int32), np.zeros(0))


def no_legs(points: int) -> Legs:
    return Legs(np.zeros(points + 1, dtype=np.int64), np.zeros(0, dtype=np.int32), np.zeros(0), np.zeros(0))


def joined(parts: Sequence[Links]) -> Links:
    return Links(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def joined_legs(parts: Sequence[Legs]) -> Legs:
    start, *columns = zip(*parts, strict=True)
    return Legs(starts(np.concatenate([np.diff(each) for each in start])), *map(np.concatenate, columns))


def joined_targets(first: Targets, second: Targets) -> Targets:
    return Targets(
        np.concatenate([first.start, first.start[-1] + second.start[1:]]),
        np.vstack([first.points, second.points]),
        np.concatenate([first.level, second.level]),
        joined_legs([first.legs, second.legs]),
    )


def completed(matrix: Floats, trace: Callable[[Floats], Links], most_db: float) -> Floats:
    """A matrix of losses, with its rows that have no link traced further and further until they have one."""
    further_db = 0.0
    while (lost := np.isinf(matrix).all(axis=1)).any():
        area, mount, loss_db = trace(np.where(lost, most_db + further_db, 0.0))
        matrix[area, mount] = loss_db
        further_db = 2 * further_db + 15
    return matrix
