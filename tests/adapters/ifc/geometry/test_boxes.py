"""An upright box takes a short cut, which must give what the triangles give."""

import numpy as np
import pytest
from support import building_of, small_office
from variations import moved_and_turned

from bim_bspo.adapters.ifc.geometry.boxes import upright_box

SIDES = [(0, 1, 5), (0, 5, 4), (1, 2, 6), (1, 6, 5), (2, 3, 7), (2, 7, 6), (3, 0, 4), (3, 4, 7)]


def prism(plan, lean=(0, 0)):
    corners = [*((x, y, 1.0) for x, y in plan), *((x + lean[0], y + lean[1], 3.0) for x, y in plan)]
    return np.array(corners)[[(0, 2, 1), (0, 3, 2), (4, 5, 6), (4, 6, 7), *SIDES],]


def test_a_turned_box_is_found():
    box = upright_box(prism([(0, 0), (4, 3), (3.4, 3.8), (-0.6, 0.8)]))
    assert box[1:] == pytest.approx((5, 1, 1, 3))
    assert box.span_m((0, 0), (1, 0)) == (-0.6, 4)


@pytest.mark.parametrize(
    "triangles",
    [
        prism([(0, 0), (4, 0), (4.2, 1), (0.2, 1)]),
        prism([(0, 0), (4, 0), (3.8, 1), (0.2, 1)]),
        prism([(0, 0), (4, 0), (1, 1), (0, 4)]),
        prism([(0, 0), (4, 0), (4, 1), (0, 1)], lean=(0, 0.1)),
    ],
)
def test_other_prisms_are_no_boxes(triangles):
    assert upright_box(triangles) is None


@pytest.mark.parametrize("seed", range(3))
def test_a_model_is_read_the_same_without_the_short_cut(seed, monkeypatch):
    text = moved_and_turned(small_office().text(), seed)

    def figures():
        building = building_of(text)
        faces = [*building.overhead, *(slab.top for slab in building.slabs), *(room.top[0] for room in building.rooms)]
        walls = [(*w.start, *w.end, w.thickness_m, w.outline.area, *w.outline.bounds) for w in building.walls]
        faces = [(*face.footprint.bounds, face.footprint.area, face.anchor[2]) for face in faces]
        return np.concatenate([*walls, *faces, [slab.thickness_m for slab in building.slabs]])

    quick = figures()
    for module in ("geometry.faces", "reading.panels", "reading.walls"):
        monkeypatch.setattr(f"bim_bspo.adapters.ifc.{module}.upright_box", lambda triangles: None)
    assert quick == pytest.approx(figures(), abs=1e-5)
