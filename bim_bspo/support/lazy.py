"""Loading modules late: public names on first use, so that `bim-bspo --help` imports nothing heavy."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType
from typing import Any


def lazy_exports(package: str, modules: Mapping[str, str]) -> Callable[[str], Any]:
    """A module `__getattr__` that finds each name in the given submodule."""

    def load(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        return getattr(import_module(modules[name], package), name)

    return load


def import_without(module: str, unused: str) -> ModuleType:
    """Import a module as if an optional library were not installed. Later imports find that library as usual."""
    if unused in sys.modules:
        return import_module(module)
    sys.modules[unused] = None  # type: ignore[assignment]
    try:
        return import_module(module)
    finally:
        del sys.modules[unused]
