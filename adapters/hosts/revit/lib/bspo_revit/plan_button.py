"""Plan: export the model, and open the editor on it."""

from __future__ import unicode_literals

from .command import Command
from .dialogs import paragraphs
from .exporting import Export
from .folder import folder_of
from .mark import sorted_out

MYPY = False
if MYPY:
    from .revit_calls import Revit


def plan(revit):
    # type: (Revit) -> None
    command, folder, export = Command(), folder_of(revit), Export(revit)
    ours, doubles, _ = sorted_out(revit.marked())
    placed = [ours[name] for name in sorted(ours)]
    with folder.new_export() as draft:
        # Exported, our own families would be fixtures that their stations must keep clear of.
        export.write(draft, [each.instance.key for each in placed + doubles])
    pinned = [each for each in placed if each.was_moved or each.instance.is_pinned]
    # Without a saved plan, as on a colleague's computer, the model is all that knows where the stations are.
    kept = [] if folder.has_plan else [each for each in placed if each not in pinned]
    folder.hand_over(export.frame, export.project, pinned, kept)

    arguments = ["open", folder.exported(export.names[0]), "--save", folder.path, "--config", folder.pins]
    for name in export.names[1:]:
        arguments += ["--with", folder.exported(name)]
    address = command.start(arguments, folder.log)
    lines = ["It saves every edit in {}. When the plan is right, press Place.".format(folder.path)]
    lines += export.notes + ["If no page has opened, go to " + address]
    revit.tell("The editor is opening in your browser.", paragraphs(lines))
