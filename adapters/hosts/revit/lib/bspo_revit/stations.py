"""The editor's plan, in Revit's frame."""

from __future__ import unicode_literals

import math

from .elements import WALL
from .geometry import FOOT_M, UP, times

MYPY = False
if MYPY:
    from typing import Any

    from .geometry import Frame, Vector


class Station(object):
    """From its entry in the JSON. `site_xyz` is not used: where the rooms are in a link, it is in that link's frame."""

    def __init__(self, entry, frame):
        # type: (dict[str, Any], Frame) -> None
        self.id = entry["id"]  # type: str
        self.role = entry["role"]  # type: str
        self.channel = entry["channel"]  # type: int | None
        self.mount = entry["mount"]  # type: str
        self.point = frame.inner_point([entry["x"], entry["y"], entry["z"]])
        self.floor_ft = self.point[2] - entry["mounting_height_m"] / FOOT_M  # type: float
        self.facing = times(UP, -1)  # type: Vector
        if self.mount == WALL:
            angle = math.radians(entry["facing_deg"])
            self.facing = frame.inner_direction([math.cos(angle), math.sin(angle), 0.0])

    @property
    def kind(self):
        # type: () -> tuple[str, str]
        """Each kind has its own family."""
        return self.role, self.mount


class Plan(object):
    def __init__(self, content, frame):
        # type: (dict[str, Any], Frame) -> None
        self.project = content["project"]  # type: str
        self.stations = [Station(each, frame) for each in content["stations"] if not each["existing"]]
        self.existing_ids = [each["id"] for each in content["stations"] if each["existing"]]  # type: list[str]
        self.doubts = [each["message"] for each in content["checks"] if each["severity"] == "doubt"]  # type: list[str]
        self.doubts += [each["message"] for each in content["rules"] if not each["met"]]
        if not content["covered"]:
            self.doubts.append("Some rooms are out of reach of every station.")
