"""Results go to standard output; progress, warnings and errors to standard error."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from bim_bspo.messages import as_in_the_manual, worded

QUIET_S = 2.0
"""In a log, progress is printed only for work that has taken this long."""

_OPTIONS = {"time_limit_s": "--time-limit", "unpinned_ids": "--unpin", "access_points": "--select", "radio": "--radio"}
"""The settings that people give as an option, and seldom in a file."""

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_NUMBER = re.compile(r"[-+]?[\d.,]+( ?[%a-zA-Zµ]{1,5})?|")


def say(text: str = "", style: str = "") -> None:
    _console().print(_plain(text, style), soft_wrap=True)


def say_error(message: str) -> None:
    _console(stderr=True).print(Text.assemble(("error: ", "bold red"), _plain(message)), soft_wrap=True)


def say_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _console(stderr=True).print(Text.assemble(("warning: ", "yellow"), _plain(warning)), soft_wrap=True)


def say_checks(result: Mapping[str, Any]) -> None:
    """A result's checks, each under its severity and code, and then its other warnings."""
    for check in result["checks"]:
        label = (f"{check['severity']} ({check['code']}): ", "bold yellow" if check["severity"] == "doubt" else "dim")
        _console(stderr=True).print(Text.assemble(label, _plain(check["message"])), soft_wrap=True)
    said = {check["message"] for check in result["checks"]}
    say_warnings(warning for warning in result["warnings"] if warning not in said)


def say_progress(text: str) -> None:
    _console(stderr=True).print(_plain(text), soft_wrap=True)


def say_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table = Table(box=None, pad_edge=False, show_header=any(header))
    for place, title in enumerate(header):
        is_numeric = all(_NUMBER.fullmatch(row[place]) for row in rows)
        table.add_column(title, justify="right" if is_numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_plain, row))
    console = _console()
    # Printed by rich, which styles an old Windows console by calls in place of escape codes.
    for segments in console.render_lines(table, pad=False):
        line = Text.assemble(*((each.text, each.style or "") for each in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)
    console.print()


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function to call with each stage's name: a spinner on a terminal, lines in a log."""
    console = _console(stderr=True)
    if console.is_terminal:
        with console.status("") as status:
            yield lambda stage: status.update(_plain(stage))
        return
    started_s = time.monotonic()
    yield lambda stage: say_progress(f"{stage} ...") if time.monotonic() - started_s > QUIET_S else None


def _console(stderr: bool = False) -> Console:
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, highlight=False, width=None if is_terminal else 200)


def _in_the_terminal(name: str) -> str:
    return _OPTIONS.get(name) or as_in_the_manual(name)


def _plain(text: str, style: str = "") -> Text:
    """A name from a model is neither markup nor an escape sequence."""
    return Text(_CONTROL.sub(" ", worded(text, _in_the_terminal)), style)
