"""Machine code for the few loops that a profile shows to matter."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. The code runs without the GIL."""
    return _jit(function)


def compiled_helper(function: Function) -> Function:
    """For a function that allocates nothing. It skips counting references to its arrays on every call."""
    return _jit(function, _nrt=False)


def _jit(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder to cache in: a read-only install and no home
        return cast(Function, numba.njit(**options)(function))
