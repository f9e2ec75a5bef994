"""Loading cached machine code without Numba's compiler.

Before it loads any, Numba imports its whole compiler and SciPy, which takes 0.8 s of every run. Our loops need only its
memory manager. This uses Numba's internals, so versions that it was not tried with take the slow way.
"""

import pickle
from pathlib import Path
from typing import Any

import numba

KNOWN_NUMBAS = ((0, 68),)


def load_without_compiler(dispatcher: Any) -> None:
    if numba.version_info.short not in KNOWN_NUMBAS:
        return
    try:
        stored, start_memory_manager = dispatcher._cache, numba.core.runtime.rtsys.initialize
        ignoring_io_errors, load_stored = stored._guard_against_spurious_io_errors, stored._load_overload
        files, path_of = stored._cache_file, stored._cache_file._data_path
    except AttributeError:
        return

    def load(signature: Any, context: Any) -> Any:
        start_memory_manager(context)
        with ignoring_io_errors():
            return load_stored(signature, context)

    def read(name: str) -> Any:
        with Path(path_of(name)).open("rb") as file:
            return _Unpickler(file).load()

    stored.load_overload, files._load_data = load, read
    dispatcher._compilation_chain_init_hook = lambda: None  # it searches all packages for extensions, and we use none


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        is_environment = (module, name) == ("numba.core.environment", "_rebuild_env")
        return _environment if is_environment else super().find_class(module, name)


def _environment(module: str, constants: list[Any], name: str) -> Any:
    """Numba's own imports the module of each function that a loop calls, for globals that machine code never reads."""
    environments = numba.core.environment
    if (found := environments.lookup_environment(name)) is None:
        found = environments.Environment({"__name__": module})
        found.consts[:], found.env_name = constants, name
        environments.Environment._memo[name] = found
    return found
