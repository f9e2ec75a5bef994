"""What the user is asked and told."""

from __future__ import unicode_literals

import traceback

from .endings import Cancelled, Refusal

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from .revit_calls import Revit

MOST_LISTED = 12


def press(button, revit):
    # type: (Callable[[Revit], None], Revit) -> None
    try:
        button(revit)
    except Cancelled:
        return
    except Refusal as refusal:
        revit.tell(refusal.cause, refusal.cure + "\n\nThe model was not changed.")
    except Exception as error:
        cause = "{}\n\nThe model was not changed. If you report this, please give the details.".format(error)
        revit.tell("That did not work.", cause, traceback.format_exc())


def confirm(revit, question, lines):
    # type: (Revit, str, Sequence[str]) -> None
    if not revit.ask(question, paragraphs(lines)):
        raise Cancelled


def paragraphs(lines):
    # type: (Sequence[str]) -> str
    return "\n\n".join(lines)


def listed(names):
    # type: (Sequence[str]) -> str
    rest = " and {} more".format(len(names) - MOST_LISTED) if len(names) > MOST_LISTED else ""
    return ", ".join(names[:MOST_LISTED]) + rest
