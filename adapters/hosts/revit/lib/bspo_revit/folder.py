"""The folder that the buttons share with the editor, which saves `plan.json` there."""

from __future__ import unicode_literals

import hashlib
import io
import json
import os
import re
import shutil
import sys
import time
from contextlib import contextmanager

from .endings import Refusal
from .geometry import Frame
from .stations import Plan

MYPY = False
if MYPY:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from .geometry import Vector
    from .mark import Placed
    from .revit_calls import Revit

STOP_WAIT_S = 3.0
_PIN = "[[pins]]\nid = {}\nx = {:.6f}\ny = {:.6f}\nz = {:.6f}\nstays_pinned = {}\n"


def folder_of(revit):
    # type: (Revit) -> Folder
    """Beside the model, or its central model, so that a team has one plan. A cloud model has nothing beside it."""
    path = revit.central_path() or revit.path()
    if not path:
        raise Refusal("This model has not been saved.", "Save it first: its plan is kept beside it.")
    stem = os.path.splitext(path)[0]
    if "://" not in path:
        return Folder(stem + ".bspo")
    name = "{}-{}.bspo".format(re.split(r"[/\\]", stem)[-1], hashlib.sha256(path.encode("utf-8")).hexdigest()[:8])
    home = os.environ.get("USERPROFILE") or os.environ["HOME"]  # not HOME first, which some offices set to a share
    return Folder(os.path.join(as_text(home), "bim-bspo", name))


def as_text(path):
    # type: (Any) -> str
    """Python 2 may give the system's paths as bytes."""
    return path if isinstance(path, type("")) else "{}".format(path.decode(sys.getfilesystemencoding()))


def read_json(path):
    # type: (str) -> Any
    with io.open(path, encoding="utf-8-sig") as file:
        return json.loads(file.read())


class Folder(object):
    def __init__(self, path):
        # type: (str) -> None
        self.path = path
        self.pins, self.log, self._plan, self._handover, self._export = (
            os.path.join(path, name) for name in ("pins.toml", "editor.log", "plan.json", "revit.json", "export")
        )

    @property
    def has_plan(self):
        # type: () -> bool
        return os.path.exists(self._plan)

    def exported(self, name):
        # type: (str) -> str
        return os.path.join(self._export, name)

    @contextmanager
    def new_export(self):
        # type: () -> Iterator[str]
        """A folder to export into. Until that has worked, the earlier export and its editor are not disturbed."""
        draft = self._export + ".new"
        shutil.rmtree(draft, ignore_errors=True)
        try:
            os.makedirs(draft)
        except EnvironmentError as error:
            raise Refusal(
                "The plan cannot be kept in {}.".format(self.path),
                "{}. Check that the drive is connected, and that you may write there.".format(error.strerror),
            )
        try:
            yield draft
            self._stop_editor()
            if os.path.exists(self._handover):
                os.remove(self._handover)
            if os.path.exists(self._export):
                shutil.rmtree(self._export)
            os.rename(draft, self._export)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def _stop_editor(self):
        # type: () -> None
        """One that runs has saved every edit. It ends when it sees this file, and deletes it."""
        if os.path.exists(os.path.join(self.path, "editor.lock")):
            stop, deadline_s = os.path.join(self.path, "editor.stop"), time.time() + STOP_WAIT_S
            _write(stop, "")
            while os.path.exists(stop) and time.time() < deadline_s:
                time.sleep(0.05)

    def hand_over(self, frame, project, pinned, kept):
        # type: (Frame, str, Sequence[Placed], Sequence[Placed]) -> None
        """Write the pins for the editor, and for Place what the editor was told. `kept` stay in this plan only."""
        pins = [_pin(each, frame, True) for each in pinned] + [_pin(each, frame, False) for each in kept]
        _write(self.pins, "\n".join(pins) or "pins = []\n")
        moves = {each.instance.key: each.instance.point for each in pinned}
        handover = {"project": project, "origin_m": frame.origin_m, "axes": frame.axes, "moves": moves}
        _write(self._handover, json.dumps(handover) + "\n")

    def read_plan(self):
        # type: () -> tuple[Plan, dict[str, Vector]]
        """With the moves that it was told of."""
        if not os.path.exists(self._handover):
            raise Refusal("There is no plan for this model.", "Press Plan first.")
        if not self.has_plan or os.path.getmtime(self._plan) < os.path.getmtime(self._handover):
            raise Refusal(
                "The editor has saved no plan since you pressed Plan.",
                "Wait until its page shows the stations. If it shows an error, mend that and press Plan again.",
            )
        try:
            handover = read_json(self._handover)
            plan = Plan(read_json(self._plan), Frame(handover["origin_m"], handover["axes"]))
            project, moves = handover["project"], handover["moves"]
        except (ValueError, KeyError, TypeError):
            raise Refusal("The plan in {} cannot be read.".format(self.path), "Press Plan again.")
        if plan.project != project:
            raise Refusal("The saved plan is of another model.", "Undo in the editor until it shows this model again.")
        return plan, moves


def _pin(placed, frame, stays):
    # type: (Placed, Frame, bool) -> str
    x, y, z = frame.outer_point_m(placed.station_point)
    return _PIN.format(json.dumps(placed.id, ensure_ascii=False), x, y, z, json.dumps(stays))


def _write(path, text):
    # type: (str, str) -> None
    with io.open(path, "w", encoding="utf-8") as file:
        file.write(text)
