"""A stand-in for `revit_calls.Revit`, with the habits that Revit is reported to have. For Python 2.7 and 3."""

from __future__ import division, unicode_literals

import copy
import itertools
import math
import os
import shutil
from contextlib import contextmanager

from bspo_revit.elements import Face, FamilyType, Instance, Model

AXES = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
FAMILIES = {needs: FamilyType(needs, "Hub", needs) for needs in ("nothing", "face", "ceiling", "wall")}
HALF_WALL_FT = 0.5


class Plane(object):
    """An element's face, square to one axis, and reaching between two values of x."""

    def __init__(self, name, kind, axis, at_ft, x_ft=(-1e9, 1e9), is_linked=False, is_demolished=False):
        self.name, self.kind, self.axis, self.at_ft, self.x_ft = name, kind, axis, at_ft, x_ft
        self.is_linked, self.is_demolished = is_linked, is_demolished


class FakeRevit(object):
    def __init__(self, file, ifc):
        self.file, self.central, self.ifcs = file, "", {"": ifc}
        self.all_models = [Model("", "Office", True, 6, 0, (0, 0, 0), AXES)]
        self.families, self.planes, self.all_levels = list(FAMILIES.values()), [], {"ground": 0.0, "first": 12.0}
        self.elements, self.borrowed, self.undo_list, self.exports = {}, set(), [], []
        self.dialogs, self.refused, self.picks = [], None, ["face"]
        self._numbers, self._is_changing, self._is_searching = itertools.count(1), False, False

    def by_id(self):
        return {each.texts["Mark"]: each for each in self.elements.values()}

    def state(self):
        return {key: dict(copy.deepcopy(vars(each)), family=each.family.key) for key, each in self.elements.items()}

    def undo(self):
        self.elements = self.undo_list.pop()

    def tell(self, headline, text, details=None):
        self.dialogs.append(headline + "\n" + text + (details or ""))

    def ask(self, question, text):
        self.tell(question, text)
        return not (self.refused and self.refused in question)

    def choose(self, title, names):
        self.tell(title, "\n".join(names))
        pick = self.picks.pop(0)
        return pick and next(name for name in names if name.endswith(pick + ")"))

    def path(self):
        return self.file

    def central_path(self):
        return self.central

    def models(self):
        return self.all_models

    def levels(self):
        return self.all_levels

    def family_types(self):
        return self.families

    def marked(self):
        return [self.instance(key) for key, each in self.elements.items() if each.mark]

    def instance(self, key):
        return copy.deepcopy(self.elements[key])

    def may_edit(self, key):
        return key not in self.borrowed

    def export(self, key, folder, name, settings, left_out):
        self.exports.append((key, settings, sorted(left_out)))
        if self.ifcs[key]:
            shutil.copyfile(self.ifcs[key], os.path.join(folder, name))
        return bool(self.ifcs[key])

    @contextmanager
    def transaction(self, name):
        self.undo_list.append(copy.deepcopy(self.elements))
        self._is_changing = True
        try:
            yield
        except Exception:
            self.undo()
            raise
        finally:
            self._is_changing = False

    @contextmanager
    def searching(self):
        assert self._is_changing
        self._is_searching = True
        yield
        self._is_searching = False

    def faces_along(self, start, direction):
        assert self._is_searching
        faces = []
        for plane in self.planes:
            if abs(direction[plane.axis]) > 1e-6:
                distance = (plane.at_ft - start[plane.axis]) / direction[plane.axis]
                point = [a + distance * b for a, b in zip(start, direction)]
                if distance >= 0 and plane.x_ft[0] <= point[0] <= plane.x_ft[1]:
                    faces.append(Face("", plane.name, plane.kind, point, plane.is_linked, plane.is_demolished))
                    faces[-1].normal = [-each for each in direction]
        return faces

    def place_free(self, family, point, level):
        """It loses the height."""
        assert family == "nothing"
        return self._new(family, [point[0], point[1], self.all_levels[level]], [0, 1, 0], "", level)

    def place_in_host(self, family, face, level):
        """On a wall, its point is on the centre line, and it faces the wrong way."""
        assert family == face.kind and not face.is_linked
        if family == "ceiling":
            return self._new(family, face.point, [0, 1, 0], face.host, level)
        point = [a - HALF_WALL_FT * b for a, b in zip(face.point, face.normal)]
        return self._new(family, point, [-each for each in face.normal], face.host, level)

    def place_on_face(self, family, face, sideways, level):
        assert family == "face" and abs(sum(a * b for a, b in zip(sideways, face.normal))) < 1e-9
        assert face.normal[2] or face.normal[0] * sideways[1] - face.normal[1] * sideways[0] > 0, "upside down"
        return self._new(family, face.point, face.normal, face.host, "")

    def move(self, key, by):
        """A hosted family stays in the plane of its face."""
        element = self._changed(key)
        assert not element.is_pinned
        held = [each.axis for each in self.planes if each.name == element.host]
        element.point = [a + (0 if axis in held else b) for axis, (a, b) in enumerate(zip(element.point, by))]

    def turn(self, key, angle_rad):
        x, y, _ = self.elements[key].facing
        cos, sin = math.cos(angle_rad), math.sin(angle_rad)
        self._changed(key).facing = [x * cos - y * sin, x * sin + y * cos, 0]

    def flip(self, key):
        self._changed(key).facing = [-each for each in self.elements[key].facing]

    def write(self, key, mark, texts):
        element = self._changed(key)
        element.mark, element.texts = mark, {name: texts[name] for name in element.texts}

    def delete(self, key):
        del self.elements[self._changed(key).key]

    def _changed(self, key):
        assert self._is_changing and key not in self.borrowed and not self.elements[key].is_grouped
        return self.elements[key]

    def _new(self, family, point, facing, host, level):
        """Revit numbers a new device's Mark by itself."""
        assert self._is_changing
        number = next(self._numbers)
        key, texts = "element {}".format(number), {"Mark": "{}".format(number), "Comments": "", "StationChannel": ""}
        self.elements[key] = Instance(key, "", FAMILIES[family], point, facing, host, level, texts, False, False)
        return key
