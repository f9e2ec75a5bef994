"""Machine code for the few loops that a profile shows to matter."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. The code runs without the GIL."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder to cache in: a read-only install and no home
        return cast(Function, numba.njit(**_OPTIONS)(function))


def compiled_helper(function: Function) -> Function:
    """For a function that allocates nothing, and that only compiled code of its own file calls.

    It needs no entry from Python, which halves the time to compile it, and counts no references to its
    arrays, which makes the tracer several times faster.
    """
    return cast(Function, numba.njit(_nrt=False, no_cpython_wrapper=True, **_OPTIONS)(function))
