"""Work that is spread over the cores. Threads suffice, as compiled loops and GEOS run without the GIL.

Callers cut their work into tasks without regard to the number of cores, so that no result depends on it.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")
Other = TypeVar("Other")


def on_all_cores(run: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
    """The results, in the tasks' order."""
    tasks = list(tasks)
    if len(tasks) < 2:
        return list(map(run, tasks))
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        return list(pool.map(run, tasks))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # an interrupt must not wait for a long task


def side_by_side(first: Callable[[], Result], second: Callable[[], Other]) -> tuple[Result, Other]:
    """Two steps of which neither needs the other. The first stays on this thread, where memory comes cheapest."""
    pool = ThreadPoolExecutor(1)
    try:
        other = pool.submit(second)
        return first(), other.result()
    finally:
        pool.shutdown(wait=False)
