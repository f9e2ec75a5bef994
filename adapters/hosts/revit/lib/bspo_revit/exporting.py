"""The open model and its links as IFC files, all in the world frame of the open model's export."""

from __future__ import unicode_literals

import os
import re

from .dialogs import confirm
from .endings import Refusal
from .geometry import cross, dot
from .ifc_site import IfcSite

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .elements import Model
    from .revit_calls import Revit

OPTIONS = {
    "SitePlacement": "InternalInTN",
    "ExportIFCCommonPropertySets": "true",
    "ExportInternalRevitPropertySets": "false",  # an exported StationId would freeze its station
    "StoreIFCGUID": "false",
}
"""With no view and no phase named, Revit exports the whole model, with its rooms, in the last phase."""


class Export(object):
    def __init__(self, revit):
        # type: (Revit) -> None
        self._revit = revit
        self.notes = []  # type: list[str]
        self.names = []  # type: list[str]
        """Of the files. The first is the one with the rooms."""
        self._models = [each for each in revit.models() if self._can_export(each)]
        self._main = max(self._models, key=lambda each: (each.rooms > 0 and not each.key, each.rooms, each.spaces))
        if not (self._main.rooms or self._main.spaces):
            raise Refusal(
                "Neither this model nor a loaded link has any rooms.",
                " ".join(self.notes + ["Place a room in every space that needs coverage, with Architecture > Room."]),
            )
        for each in self._models:
            if each.rooms and each is not self._main:
                self.notes.append(
                    "The rooms of {} are not served, only those of {}.".format(each.name, self._main.name)
                )

    def _can_export(self, model):
        # type: (Model) -> bool
        if not model.is_loaded:
            self.notes.append("The link {} is left out, as it is not loaded.".format(model.name))
            return False
        if dot(cross(model.axes[0], model.axes[1]), model.axes[2]) < 0:
            self.notes.append("The link {} is left out, as IFC cannot hold a mirrored one.".format(model.name))
            return False
        return True

    def write(self, folder, left_out):
        # type: (str, Sequence[str]) -> None
        """It sets `frame`, which is Revit's within the files' world, and `project`, which the plan will name."""
        site = self._write(self._models[0], folder, "model.ifc", left_out)
        self.frame, self.project, self.names = site.frame, site.project, ["model.ifc"]
        for number, link in enumerate(self._models[1:], 1):
            name = "link-{}-{}.ifc".format(number, re.sub("[^A-Za-z0-9]+", "-", link.name)[:40].strip("-"))
            try:
                site = self._write(link, folder, name, [])
            except Refusal as refusal:
                if link is self._main:
                    raise
                confirm(self._revit, refusal.cause + " Plan without its walls and services?", [refusal.cure])
                continue
            site.move_to(self.frame.holding(link.origin, link.axes))
            if link is self._main:
                self.project, self.names = site.project, [name] + self.names
            else:
                self.names.append(name)

    def _write(self, model, folder, name, left_out):
        # type: (Model, str, str, Sequence[str]) -> IfcSite
        try:
            if self._revit.export(model.key, folder, name, OPTIONS, left_out):
                return IfcSite(os.path.join(folder, name))
            reason = "It gave no reason."
        except Exception as error:  # the exporter raises many kinds
            reason = "{}".format(error)
        raise Refusal(
            "Revit could not export {}.".format(model.name),
            reason + "\n\nOpen that model, and see what File > Export > IFC says.",
        )
