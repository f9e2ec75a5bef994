"""Which entities refer to which, read from the text in bulk.

A faceted solid is thousands of small entities. Asking the parser for them one at a time takes most of the time
that reading a model takes.
"""

import re

import numpy as np

from bim_bspo.support.arrays import Floats, Ints

from .scanner import StepText, numbers_after

_POINT = re.compile(rb"=\s*IFCCARTESIANPOINT\s*\(\s*\(([^()]*)\)")

SPARSEST = 20
"""Entities are found by a table, unless their numbers are so far apart that it would waste memory."""


class References:
    """Entities are known here by their place in the file. A missing one, or one of another kind, is a `LookupError`."""

    def __init__(self, step: StepText) -> None:
        self._step = step
        chars, marks = np.frombuffer(step.skeleton, dtype=np.uint8), step.marks
        self._first_mark = np.append(np.searchsorted(marks, step.starts), len(marks))
        self._id_at_mark = numbers_after(chars, marks)[0]
        self._place_of_id = None
        if (highest := int(step.ids.max(initial=0))) < SPARSEST * len(step.ids):
            self._place_of_id = np.full(highest + 1, -1, dtype=np.int32)
            self._place_of_id[step.ids] = np.arange(len(step.ids))

    def places(self, ids: Ints) -> Ints:
        found = self._step.places(ids) if self._place_of_id is None else self._place_of_id[ids]
        if (self._step.ids[found] != ids).any():
            raise LookupError("a reference to a missing entity")
        return found

    def children(self, places: Ints) -> tuple[Ints, Ints]:
        """All that these entities refer to, in order, and how many each does."""
        end = self._first_mark[places + 1]
        counts = end - self._first_mark[places] - 1  # the first mark is the entity's own number
        passed = counts.cumsum()
        return self.places(self._id_at_mark[np.arange(passed[-1]) + (end - passed).repeat(counts)]), counts

    def points(self, places: Ints) -> Floats:
        """The coordinates of points in space."""
        distinct, index = np.unique(places, return_inverse=True)
        spans = zip(self._step.starts[distinct].tolist(), self._step.ends[distinct].tolist(), strict=True)
        found = _POINT.findall(b"".join([self._step.skeleton[start:end] for start, end in spans]))
        numbers = np.array(b",".join(found).split(b","), dtype=float)
        if len(found) != len(distinct) or len(numbers) != 3 * len(found):
            raise LookupError("something other than a point in space")
        return np.asarray(numbers.reshape(-1, 3)[index])
