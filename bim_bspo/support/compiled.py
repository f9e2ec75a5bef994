"""Machine code for the few loops that a profile shows to matter.

Numba compiles each loop on first use, and keeps the result in the user's cache folder. Its own default is a folder
beside the source, which a read-only install lacks, and which pip leaves behind to shadow the next install.
"""

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

from .arrays import Floats
from .quick_load import load_without_compiler

Function = TypeVar("Function", bound=Callable[..., Any])

_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. The code runs without the GIL."""
    if numba.config.DISABLE_JIT:
        return function
    options = _PUBLIC_OPTIONS | _if_known(no_cfunc_wrapper=True)
    chosen = numba.config.CACHE_DIR
    folder = Path(chosen or platformdirs.user_cache_dir("bim-bspo", appauthor=False))
    folder /= _source_digest(Path(inspect.getfile(function)).parent)
    if not _is_writable(folder):  # Numba would choose its default. It is better to compile each time.
        return cast(Function, numba.njit(**options)(function))
    # Numba reads this setting as caching is turned on. Other users of Numba in the process get theirs back.
    numba.config.CACHE_DIR = str(folder)
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = chosen
    load_without_compiler(dispatcher)
    return cast(Function, dispatcher)


def compiled_helper(function: Function) -> Function:
    """For a function that allocates nothing, and that only compiled code of its own folder calls.

    It needs no entry from Python, which halves the time to compile it, and counts no references to its
    arrays, which makes the tracer several times faster.
    """
    private = _if_known(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(Function, numba.njit(**_PUBLIC_OPTIONS, **private)(function))


def interpreted(helper: Function) -> Function:
    """A compiled helper as plain Python, so that a formula which both need is written once."""
    return cast(Function, getattr(helper, "py_func", helper))


def start_runtime() -> None:
    """Do now what the first call of any compiled loop would: Numba builds its memory manager, mostly off the GIL."""
    _first_of(np.zeros(1))


def _if_known(**private_options: bool) -> dict[str, bool]:
    """Those of these undocumented options that this Numba has. They only save time."""
    try:
        known = numba.core.cpu.CPUTargetOptions
    except AttributeError:
        return {}
    return {name: value for name, value in private_options.items() if hasattr(known, name)}


@cache
def _is_writable(folder: Path) -> bool:
    # Not by `tempfile`, which on Windows tries one name after another in a folder that refuses them all.
    probe = folder / f"probe-{os.getpid()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink(missing_ok=True)
    except OSError:
        return False
    return True


@cache
def _source_digest(folder: Path) -> str:
    """Numba notices a change to a loop's own file, but not to the constants and helpers in the files beside it."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()[:16]


@compiled
def _first_of(values: Floats) -> Floats:
    return values[:1].copy()
