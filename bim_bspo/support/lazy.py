"""Loading modules late: public names on first use, so that `bim-bspo --help` imports nothing heavy."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from typing import Any


def lazy_exports(package: str, modules: Mapping[str, str]) -> Callable[[str], Any]:
    """A module `__getattr__` that finds each name in the given submodule."""

    def load(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        return getattr(import_module(modules[name], package), name)

    return load


@contextmanager
def loading_meanwhile(module: str) -> Iterator[None]:
    """Import it on another core, which gains as long as the block runs without the GIL."""
    with ThreadPoolExecutor(1) as pool:
        loaded = pool.submit(import_module, module)
        yield
        loaded.result()
