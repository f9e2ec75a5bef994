"""Results go to standard output; progress, warnings and errors to standard error."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

from bim_bspo.messages import as_in_the_manual, worded

from .columns import laid_out

if TYPE_CHECKING:
    from rich.console import Console

LOG_WIDTH = 200

QUIET_S = 2.0
"""In a log, progress is printed only for work that has taken this long."""

_OPTIONS = {"time_limit_s": "--time-limit", "unpinned_ids": "--unpin", "access_points": "--select", "radio": "--radio"}
"""The settings that people give as an option, and seldom in a file."""

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def say(text: str = "", style: str = "") -> None:
    _write(sys.stdout, (_plain(text), style))


def say_error(message: str) -> None:
    _write(sys.stderr, ("error: ", "bold red"), (_plain(message), ""))


def say_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _write(sys.stderr, ("warning: ", "yellow"), (_plain(warning), ""))


def say_checks(result: Mapping[str, Any]) -> None:
    """A result's checks, each under its severity and code, and then its other warnings."""
    for check in result["checks"]:
        label = (f"{check['severity']} ({check['code']}): ", "bold yellow" if check["severity"] == "doubt" else "dim")
        _write(sys.stderr, label, (_plain(check["message"]), ""))
    said = {check["message"] for check in result["checks"]}
    say_warnings(warning for warning in result["warnings"] if warning not in said)


def say_progress(text: str) -> None:
    _write(sys.stderr, (_plain(text), ""))


def say_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    width = _terminal(sys.stdout).width if sys.stdout.isatty() else LOG_WIDTH
    heading, *body = laid_out(header, [list(map(_plain, row)) for row in rows], width)
    for line in heading:
        _write(sys.stdout, (line, "bold"))
    for line in (line for row in body for line in row):
        _write(sys.stdout, (line, ""))
    say()


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function to call with each stage's name: a spinner on a terminal, lines in a log."""
    if sys.stderr.isatty():
        from rich.text import Text

        with _terminal(sys.stderr).status("") as status:
            yield lambda stage: status.update(Text(_plain(stage)))
        return
    started_s = time.monotonic()
    yield lambda stage: say_progress(f"{stage} ...") if time.monotonic() - started_s > QUIET_S else None


def _write(stream: TextIO, *pieces: tuple[str, str]) -> None:
    """One line, of texts with their styles. Only a terminal shows styles, so a script need not wait for rich."""
    if not stream.isatty():
        print("".join(text for text, _ in pieces), file=stream, flush=True)
        return
    from rich.text import Text

    # Rich styles an old Windows console by calls, in place of escape codes.
    _terminal(stream).print(Text.assemble(*pieces), soft_wrap=True)


def _terminal(stream: TextIO) -> "Console":
    from rich.console import Console

    return Console(file=stream, highlight=False)


def _in_the_terminal(name: str) -> str:
    return _OPTIONS.get(name) or as_in_the_manual(name)


def _plain(text: str) -> str:
    """A name from a model is no escape sequence."""
    return _CONTROL.sub(" ", worded(text, _in_the_terminal))
