"""The command line. `parser` declares the commands, and each has a module of its name, imported only when it runs.

They share `options`, `inputs` (those to settings and a building), `outputs` (a plan to files), `delivery` (writing
those, and the JSON or the `summary`), `console` with its `columns`, and `status`. In a batch, `finding` lists the
models, and `jobs` runs a process for each, within `limits`.
"""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from bim_bspo.errors import InputError

from .parser import build_parser
from .status import BAD_INPUT, INTERRUPTED


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            # Windows gives a pipe the local code page. A console that lacks a character must not fail a plan.
            reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    options = build_parser().parse_args(arguments)
    # Our matrices are small or sparse. Idle BLAS threads would only take the cores from the tracer.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from .console import say_error

    try:
        return int(import_module(f".{options.command}", __name__).run(options))
    except InputError as error:
        say_error(error.message)
    except MemoryError:
        say_error("Out of memory. Raise area_size_m and mount_spacing_m in the settings, or plan part of the model.")
    except KeyboardInterrupt:
        say_error("Interrupted. No file was left half written.")
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
    except Exception as error:
        if type(error).__name__ != "GEOSException":  # by name, because `--help` must not load shapely
            raise
        say_error(f"The geometry library failed ({error}). Look for slivers in the rooms that `inspect` lists.")
    return BAD_INPUT


def tune_interpreter() -> None:
    """For a process that is ours alone."""
    gc.set_threshold(200_000)  # or tracing a large model's objects takes a fifth of its time
    sys.setswitchinterval(0.0005)  # or a thread that is back from NumPy waits 5 ms for its turn, each time


def run_process() -> NoReturn:
    """The `bim-bspo` program. It ends at once, since freeing a large model's objects takes long."""
    tune_interpreter()
    if not sys.warnoptions:  # a library's warnings are for us, and say nothing that a user could act on
        warnings.simplefilter("ignore")
    status = main()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)
