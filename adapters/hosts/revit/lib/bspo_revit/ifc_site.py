"""The site's placement in a file that Revit has just exported, which is where it put its internal frame.

Reading it makes us right even if an exporter ignores the coordinate base that it is asked for. Everything hangs from
that placement, so rewriting it moves a whole link. Revit writes one entity a line.
"""

from __future__ import division, unicode_literals

import io
import os
import re
import shutil

from .geometry import EAST, FOOT_M, NORTH, ORIGIN, UP, Frame, across, cross, times, unit

MYPY = False
if MYPY:
    from collections.abc import Iterator
    from typing import TextIO

    from .geometry import Vector

_WANTED = re.compile(
    r"(#\d+) *= *IFC(PROJECT|SITE|UNITASSIGNMENT|\w*UNIT|\w*PLACEMENT(?:3D)?|CARTESIANPOINT|DIRECTION)\((.*)\);"
)
_PREFIXES = {"$": 1.0, ".DECI.": 0.1, ".CENTI.": 0.01, ".MILLI.": 0.001}
_MOVED_SITE = """\
{placement}=IFCLOCALPLACEMENT($,#{0});
#{0}=IFCAXIS2PLACEMENT3D(#{1},#{2},#{3});
#{1}=IFCCARTESIANPOINT(({origin}));
#{2}=IFCDIRECTION(({up}));
#{3}=IFCDIRECTION(({east}));
"""


class IfcSite(object):
    def __init__(self, path):
        # type: (str) -> None
        self._path = path
        self._entities = {}  # type: dict[str, tuple[str, list[str]]]
        with _opened(path, "r") as file:
            self._lines = iter(file)  # type: Iterator[str]
            project = self._entity("PROJECT")[1]
            self.project = project[0].strip("'")
            units = [self._entity(each) for each in self._entity(project[-1])[1]]
            self._unit_m = self._metres(*next(each for each in units if each[1][1:2] == [".LENGTHUNIT."]))
            self._placement = self._entity("SITE")[1][5]
            self.frame = self._frame(self._placement)
        self._entities.clear()

    def move_to(self, frame):
        # type: (Frame) -> None
        free = os.path.getsize(self._path)  # no entity's number is anywhere near the count of bytes
        moved = _MOVED_SITE.format(
            *range(free, free + 4),
            placement=self._placement,
            origin=_numbers(times(frame.origin_m, 1 / self._unit_m)),
            up=_numbers(frame.axes[2]),
            east=_numbers(frame.axes[0])
        )  # fmt: skip
        with _opened(self._path, "r") as source, _opened(self._path + ".moved", "w") as target:
            for line in iter(source.readline, ""):
                if line.partition("=")[0].strip() == self._placement:
                    target.write(moved)
                    break
                target.write(line)
            shutil.copyfileobj(source, target)
        os.remove(self._path)
        os.rename(self._path + ".moved", self._path)

    def _entity(self, name):
        # type: (str) -> tuple[str, list[str]]
        """By number, or the first of a class: the class and its values, with lists flattened. It reads no further."""
        while name not in self._entities:
            line = next(self._lines, "")
            if not line:
                raise ValueError("The export lacks its {}.".format(name.lower()))
            match = _WANTED.match(line)
            if match:
                number, ifc_class, values = match.groups()
                self._entities[number] = ifc_class, re.findall(r"(?:'[^']*')+|[^,()\s]+", values)
                self._entities.setdefault(ifc_class, self._entities[number])
        return self._entities[name]

    def _metres(self, ifc_class, values):
        # type: (str, list[str]) -> float
        if ifc_class == "SIUNIT":
            return _PREFIXES[values[2]]
        _, factor, base = self._entity(values[3])[1]
        return float(factor) * self._metres(*self._entity(base))

    def _frame(self, placement):
        # type: (str) -> Frame
        if placement == "$":
            return Frame(ORIGIN, (EAST, NORTH, UP))
        parent, relative = self._entity(placement)[1]
        origin, up, east = map(self._vector, self._entity(relative)[1], (ORIGIN, UP, EAST))
        up = unit(up)
        east = unit(across(east, up))
        return self._frame(parent).holding(times(origin, self._unit_m / FOOT_M), (east, cross(up, east), up))

    def _vector(self, number, usual):
        # type: (str, Vector) -> Vector
        return usual if number == "$" else [float(each) for each in self._entity(number)[1]]


def _opened(path, mode):
    # type: (str, str) -> TextIO
    """Latin-1 carries any byte through unchanged."""
    return io.TextIOWrapper(io.open(path, mode + "b"), encoding="latin-1", newline="")


def _numbers(vector):
    # type: (Vector) -> str
    return ",".join("{:.12f}".format(each) for each in vector)
