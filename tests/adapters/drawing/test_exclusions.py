import io
import re
from dataclasses import replace
from itertools import pairwise

import pytest
import shapely
from builder import CONCRETE
from pypdf import PdfReader
from shapely import box
from support import building_of, one_storey, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.drawing.ceiling_plan import Draughtsman
from bim_bspo.adapters.drawing.shapes import Figure, Text
from bim_bspo.adapters.outputs.pdf.document import pdf_bytes
from bim_bspo.adapters.outputs.report.page import report_bytes
from bim_bspo.adapters.outputs.report.sheet import Sheet

A3 = (400.0, 240.0)


@pytest.fixture(scope="module")
def plans():
    """Without its hall, the building is deeper than it is long."""
    model, storey = one_storey()
    for number, (name, outline) in enumerate([("Office", box(0, 0, 5, 20)), ("Sports hall", box(5, 0, 50, 20))], 1):
        model.room(storey, str(number), name, outline.buffer(-0.1), 3)
        for start, end in pairwise(outline.exterior.coords):
            model.wall(storey, start, end, CONCRETE, 3)
    building = building_of(model)
    return plan(building), plan(building, Settings(exclude_rooms=["Sports hall"]))


def layer(drawing, name):
    return shapely.union_all([shapely.union_all(each.geometry) for each in drawing.shapes if is_figure(each, name)])


def is_figure(shape, name):
    return isinstance(shape, Figure) and shape.layer == name


def test_the_drawing_keeps_its_turn_scale_and_walls(plans):
    (whole,), (less,) = (Draughtsman(each).storeys(A3) for each in plans)
    for first, second in ((whole.view, less.view), [Sheet.fitting(each.site).view for each in plans]):
        assert (second.turn_rad, second.scale, *second.centre_m, *second.size_mm) == pytest.approx(
            (first.turn_rad, first.scale, *first.centre_m, *first.size_mm)
        )
    assert layer(whole, "wall").area > 0
    assert (layer(whole, "wall") ^ layer(less, "wall")).area == pytest.approx(0, abs=1e-6)


def test_the_room_is_hatched_and_labelled(plans):
    (whole,), (less,) = (Draughtsman(each).storeys(A3) for each in plans)
    hall = less.view.shape(less.section.excluded[0].footprint)
    assert layer(whole, "excluded").is_empty
    assert layer(less, "excluded").envelope.bounds == pytest.approx(hall.bounds)
    assert ("Sports hall", "2", "(excluded)") in [each.lines for each in less.shapes if isinstance(each, Text)]


def test_the_report_and_the_pdf_name_it(plans):
    sentence = "Excluded in the settings, and not served (887 m²): Sports hall 2."
    whole, less = ([page.extract_text() for page in PdfReader(io.BytesIO(pdf_bytes(each))).pages] for each in plans)
    assert sentence in less[0]
    assert "Room excluded" in less[1]
    assert re.search(r"Sports hall 2\s+Ground\s+excluded", less[-1])
    assert "xcluded" not in "".join(whole)
    assert [sentence in report_bytes(each).decode() for each in plans] == [False, True]


@pytest.mark.parametrize(("patterns", "marked"), [(["103"], [[], ["103"]]), (["1*"], [[]])])
def test_it_is_marked_on_its_own_storey_only(patterns, marked):
    drawings = Draughtsman(plan(building_of(small_office()), Settings(exclude_rooms=patterns))).storeys(A3)
    assert [[room.number for room in each.section.excluded] for each in drawings] == marked


def test_a_derived_room_is_marked_too():
    building = replace(building_of(small_office()), rooms=())
    room = plan(building).site.rooms[0].room
    ground, _ = Draughtsman(plan(building, Settings(exclude_rooms=[room.id]))).storeys(A3)
    assert [each.id for each in ground.section.excluded] == [room.id]
