"""Machine code for the few loops that a profile shows to matter.

Numba compiles each loop on first use, and keeps the result in the user's cache folder. Its own default is a folder
beside the source, which a read-only install lacks, and which pip leaves behind to shadow the next install.
"""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_KNOWN_NUMBAS = ((0, 68),)


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. The code runs without the GIL."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    # Numba reads this setting as caching is turned on. Other users of Numba in the process get theirs back.
    chosen = numba.config.CACHE_DIR
    folder = Path(chosen or platformdirs.user_cache_dir("bim-bspo", appauthor=False))
    folder /= _source_digest(Path(inspect.getfile(function)).parent)
    numba.config.CACHE_DIR = str(folder)
    try:
        # Where our folder cannot be written, Numba would choose its default. It is better to compile each time.
        if numba.core.caching.UserProvidedCacheLocator.from_function(function, inspect.getfile(function)):
            dispatcher.enable_caching()
            _load_without_compiler(dispatcher)
    finally:
        numba.config.CACHE_DIR = chosen
    return cast(Function, dispatcher)


def compiled_helper(function: Function) -> Function:
    """For a function that allocates nothing, and that only compiled code of its own folder calls.

    It needs no entry from Python, which halves the time to compile it, and counts no references to its
    arrays, which makes the tracer several times faster.
    """
    return cast(Function, numba.njit(_nrt=False, no_cpython_wrapper=True, **_OPTIONS)(function))


def interpreted(helper: Function) -> Function:
    """A compiled helper as plain Python, so that a formula which both need is written once."""
    return cast(Function, getattr(helper, "py_func", helper))


def _load_without_compiler(dispatcher: Any) -> None:
    """Before it loads cached code, Numba imports its whole compiler and SciPy, which takes 0.7 s of every run.

    Our loops need only its memory manager. This uses Numba's internals, so other versions take the slow way.
    """
    if numba.version_info.short not in _KNOWN_NUMBAS:
        return
    stored = dispatcher._cache

    def load(signature: Any, context: Any) -> Any:
        numba.core.runtime.rtsys.initialize(context)
        with stored._guard_against_spurious_io_errors():
            return stored._load_overload(signature, context)

    stored.load_overload = load


@cache
def _source_digest(folder: Path) -> str:
    """Numba notices a change to a loop's own file, but not to the constants and helpers in the files beside it."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()[:16]
