from dataclasses import replace
from itertools import pairwise

import pytest
import shapely
from builder import CONCRETE, Builder, Opening
from shapely import box
from support import building_of

from bim_bspo import Settings, evaluate

OUTLINE = box(0, 0, 30, 20)


def foyers():
    """Two open floors. The comms room is in the middle of the lower one, with no walls."""
    model = Builder("Foyers")
    model.storeys = [model.add_storey(f"Level {level}", 3.5 * level) for level in range(2)]
    for storey in model.storeys:
        model.slab(storey, OUTLINE)
        for start, end in pairwise(OUTLINE.exterior.coords):
            model.wall(storey, start, end, CONCRETE, 3.25)
    model.room(model.storeys[0], "1", "Server room", box(14, 9, 16, 11), 3)
    return model


def riser(model, below=(), above=(), station=(20.1, 12.2), **options):
    """Its place, and whether it is drilled. The foyers are what `below` and `above` leave of each floor."""
    for storey, taken in zip(model.storeys, ([box(14, 9, 16, 11), *below], above), strict=True):
        model.room(storey, "", "Foyer", OUTLINE.buffer(-0.1) - shapely.union_all(taken), 3)
    building = building_of(model)
    settings = Settings(pins=[{"x": station[0], "y": station[1], "z": 6.5}])
    plan = evaluate(replace(building, **options), settings)
    cable = plan.stations[0].cable
    ((top, foot),) = [(first, second) for (first, at), (second, to) in pairwise(cable.route) if at != to]
    assert top[:2] == pytest.approx(foot[:2])
    return shapely.Point(plan.site.in_world(foot)[:2]), cable.is_drilled


def is_at_wall(point, line=OUTLINE.exterior):
    return point.distance(line) <= CONCRETE.thickness_m / 2 + 0.351


@pytest.mark.parametrize("station", [(20.1, 12.2), (15.0, 1.0), (15.1, 10.1)])
def test_a_slab_is_drilled_at_a_wall(station):
    point, is_drilled = riser(foyers(), station=station)
    assert is_at_wall(point) and OUTLINE.contains(point) and is_drilled


def test_without_walls_the_edge_of_a_room_serves():
    assert is_at_wall(riser(foyers(), walls=())[0])


def test_a_stair_that_stands_free_is_no_way_up():
    model = foyers()
    model.element("IfcStair", model.storeys[0], "Stair", box(18, 10, 22, 12), 0, 3.5)
    point, is_drilled = riser(model)
    assert is_at_wall(point) and is_drilled


def test_a_stair_along_a_wall_is_climbed_at_that_wall():
    model = foyers()
    model.element("IfcStair", model.storeys[0], "Stair", stair := box(2, 0.2, 7, 2.2), 0, 3.5)
    point, is_drilled = riser(model)
    assert is_at_wall(point) and point.distance(stair) <= 1 and not is_drilled


@pytest.mark.parametrize("reaches_up", [True, False])
def test_a_shaft_is_taken_unless_it_ends_under_an_open_floor(reaches_up):
    model, shaft = foyers(), box(6, 6, 7, 7)
    model.room(model.storeys[0], "2", "Shaft", shaft, 6.5 if reaches_up else 3)
    point, is_drilled = riser(model, [shaft], [shaft] if reaches_up else [])
    assert (shaft.contains(point), is_at_wall(point), is_drilled) == (reaches_up, not reaches_up, not reaches_up)


def test_a_riser_keeps_out_of_a_doorway():
    model = foyers()
    for storey in model.storeys:
        model.wall(storey, (18, 4), (18, 16), CONCRETE, 3.25, Opening((18, 10), 6.0))
    point, _ = riser(model, station=(20, 10))
    assert is_at_wall(point, shapely.LineString([(18, 4), (18, 16)])) and abs(point.y - 10) >= 3


def test_a_riser_keeps_to_the_stair_side_of_its_wall():
    model, well = foyers(), box(20, 8, 26, 14)
    for storey in model.storeys:
        model.room(storey, "", "Stair", well.buffer(-0.15), 3)
        for start, end in pairwise(well.exterior.coords):
            model.wall(storey, start, end, CONCRETE, 3.25)
    point, is_drilled = riser(model, [well], [well], station=(17, 11))
    assert is_at_wall(point, well.exterior) and well.contains(point) and not is_drilled
