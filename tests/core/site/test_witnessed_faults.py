"""Faults that leave a model which could be planned, and that only its other parts give away."""

from dataclasses import replace

import pytest
from builder import CONCRETE, PARTITION, Opening
from layouts import tower
from shapely import Polygon, affinity, box
from support import building_of, messages, one_storey, site_of, small_office

from bim_bspo import Settings, evaluate
from bim_bspo.model.building import Device
from bim_bspo.model.frame import localised
from bim_bspo.site.build import build_site


@pytest.fixture(scope="module")
def block():
    return building_of(tower(60))


def doubts(building, **parts):
    site = build_site(replace(building, **{key: tuple(value) for key, value in parts.items()}), Settings())
    return " ".join(f"{check.code}: {check.message}" for check in site.checks if check.severity == "doubt")


def offices(ceilings_m, room_m, slab_m=3.6):
    """A row of offices under one slab, and a station on whatever is over the first."""
    model, storey = one_storey()
    for place, ceiling_m in enumerate(ceilings_m):
        model.room(storey, str(place), "Office", outline := box(4 * place, 0, 4 * place + 4, 4), room_m)
        if ceiling_m:
            model.ceiling(storey, outline, ceiling_m)
    model.slab(model.add_storey("Roof", slab_m + 0.25), box(0, 0, 4 * len(ceilings_m), 4), kind="ROOF")
    return replace(building_of(model), devices=(Device("A", None, (2, 2, ceilings_m[0] or slab_m)),))


@pytest.mark.parametrize(
    ("ceilings_m", "room_m", "slab_m", "objection"),
    [
        ([None, 2.7, 2.7], 2.44, 3.6, "on the slab at 3.60 m, where rooms of that name have a suspended ceiling"),
        ([None, None], 2.44, 3.6, "the room ends at 2.44 m and the model has no suspended ceilings"),
        ([3.1, 2.7, 2.7], 2.7, 3.6, "at 3.10 m, but the room ends at 2.70 m"),
        ([2.1, 2.1], 2.587, 3.6, "at 2.10 m, but the room ends at 2.59 m"),
        ([3.7, 3.7], 2.44, 3.6, "32 m² of suspended ceiling lie inside a slab"),
        ([2.7, 2.7], 2.44, 3.6, None),  # as high as Revit leaves a room
        ([2.7, 3.0], 3.3, 3.6, None),  # a height that somebody typed
        ([2.7, 2.7], 3.587, 3.587, None),  # drawn up to the slab
        ([None, None], 2.44, 2.7, None),  # no room for a ceiling
        ([None, None], 2.44, 5.5, None),  # a hall
        ([None, None, 2.7], 2.44, 3.6, None),
    ],
)
def test_the_ceiling_of_a_station_is_held_against_its_room(ceilings_m, room_m, slab_m, objection):
    message = messages(evaluate(offices(ceilings_m, room_m, slab_m), Settings())).get("ceilings-suspect")
    assert objection in message if objection else message is None


def test_the_sound_block_raises_no_doubt(block):
    assert doubts(block) == ""


def test_a_copy_of_the_walls_just_beside_them(block):
    def moved(point):
        return point[0] + 0.3, point[1] + 0.3

    copies = [replace(wall, start=moved(wall.start), end=moved(wall.end)) for wall in block.walls]
    assert "repeat others at an offset of x +0.3, y +0.3 m" in doubts(block, walls=[*block.walls, *copies])


@pytest.mark.parametrize(("type_name", "is_doubted"), [(PARTITION.name, True), ("Counter", False)])
def test_a_few_low_walls_are_a_fault_unless_their_type_is_low(block, type_name, is_doubted):
    def lowered(wall):
        outline = affinity.scale(wall.outline, 1, 0.4, origin=(0, wall.outline.bounds[1]))
        return replace(wall, outline=outline, construction=replace(wall.construction, type_name=type_name))

    few = [wall for wall in block.walls if wall.construction.type_name == PARTITION.name and wall.length_m > 6.9][:3]
    walls = (lowered(wall) if wall in few else wall for wall in block.walls)
    assert ("low or off the floor" in doubts(block, walls=walls)) == is_doubted


def test_doorways_without_their_doors(block):
    doors = [wall for wall in block.walls if wall.construction.kind == "door"]
    assert f"{len(doors)} doorways hold no door" in doubts(block, walls=set(block.walls) - set(doors))
    assert doubts(block, walls=[wall for wall in block.walls if wall not in doors[:5]]) == ""


def test_a_wing_of_rooms_that_are_called_stairs(block):
    rooms = (replace(room, name="Stair") if room.footprint.bounds[0] > 35 else room for room in block.rooms)
    assert "m² are read as stairs" in doubts(block, rooms=rooms)


@pytest.mark.parametrize(("count", "is_doubted"), [(1, False), (3, True)])
def test_more_shafts_than_a_building_has(count, is_doubted):
    model, storey = one_storey()
    for place in range(8):
        model.room(storey, str(place), "Shaft" if place < count else "Office", box(3 * place, 0, 3 * place + 3, 4))
    assert ("36 of 96 m² on Ground" in messages(site_of(model)).get("floors-unserved", "")) == is_doubted
    assert ("floors-unserved" in messages(site_of(model))) == is_doubted


def test_a_room_that_hovers_over_its_slab_and_its_door(block):
    largest = max(block.rooms, key=lambda room: room.footprint.area * (room.name != "Corridor"))
    raised = replace(largest, floor_m=largest.floor_m + 0.9, top=tuple(top.raised(0.9) for top in largest.top))
    rooms = (raised if room is largest else room for room in block.rooms)
    assert f"The floor of {largest.label} lies well above the doors" in doubts(block, rooms=rooms)


def test_derived_rooms_are_not_namesakes(sample):
    assert doubts(sample, rooms=()) == ""


def test_a_doorway_that_all_but_touches_the_foot_of_its_wall_stays_open(office):
    outline = Polygon([(0, 0), (5, 0), (5, 3), (0, 3)], [[(1, 1e-15), (2, 1e-15), (2, 2), (1, 2)]])
    (wall,) = localised(replace(office, walls=(replace(office.walls[0], outline=outline),))).walls
    assert wall.outline.area == pytest.approx(13)


def test_the_only_space_is_named_if_derived_rooms_take_its_place():
    model, storey = one_storey()
    model.slab(storey, box(0, 0, 20, 10))
    model.room(storey, "9", "Area", box(8, 4, 11, 6))
    corners = [(0, 0), (20, 0), (20, 10), (0, 10)]
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        model.wall(storey, start, end, CONCRETE, 3)
    assert "no spaces there but stray ones (Area 9)" in messages(site_of(model))["rooms-derived"]
    for number in (1, 2):
        model.room(storey, str(number), "Desk", box(3 * number - 1, 4, 3 * number + 1, 6))
    site = site_of(model)
    assert ([host.room.name for host in site.rooms], site.checks[0].severity) == (["Desk", "Desk", "Area"], "doubt")


@pytest.mark.parametrize(("has_doors", "is_doubted"), [(False, True), (True, False)])
def test_walls_that_cut_rooms_in_two(has_doors, is_doubted):
    model = small_office()
    for x in (2, 8, 16):
        model.wall(model.storeys[0], (x, 0.1), (x, 5.9), PARTITION, 2.7, *([Opening((x, 3))] if has_doors else []))
    assert ("Walls with no door cut 3 rooms in two" in doubts(building_of(model))) == is_doubted


@pytest.mark.parametrize(("leaf_m", "is_doubted"), [(0.9, True), (2.9, False)])
def test_doors_in_openings_that_are_far_too_wide(leaf_m, is_doubted):
    model, storey = one_storey()
    wall = model.wall(storey, (0, 0), (12, 0), CONCRETE, 3)
    for x in (1, 7):
        void = model.element("IfcOpeningElement", storey, "Opening", box(x, -0.2, x + 3, 0.2), 0, 2.1)
        door = model.element("IfcDoor", storey, "Door", box(x, -0.02, x + leaf_m, 0.02), 0, 2.1)
        model.root("IfcRelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=void)
        model.root("IfcRelFillsElement", RelatingOpeningElement=void, RelatedBuildingElement=door)
    assert ("2 doors stand in openings" in messages(building_of(model)).get("walls-unread", "")) == is_doubted


def test_a_door_in_a_part_of_a_wall_is_read():
    model, storey = one_storey()
    part = model.element("IfcBuildingElementPart", storey, "Core", box(0, -0.1, 5, 0.1), 0, 3)
    model.root("IfcRelAggregates", RelatingObject=model.root("IfcWall", "Wall"), RelatedObjects=[part])
    void = model.element("IfcOpeningElement", storey, "Opening", box(1, -0.2, 2, 0.2), 0, 2)
    door = model.element("IfcDoor", storey, "Door", box(1, -0.02, 2, 0.02), 0, 2)
    model.root("IfcRelVoidsElement", RelatingBuildingElement=part, RelatedOpeningElement=void)
    model.root("IfcRelFillsElement", RelatingOpeningElement=void, RelatedBuildingElement=door)
    areas_m2 = {wall.construction.kind: wall.outline.area for wall in building_of(model).walls}
    assert areas_m2 == pytest.approx({"wall": 13, "door": 2})


def test_a_room_that_is_a_mere_outline_says_nothing_of_its_ceiling():
    assert "ceilings-suspect" not in messages(evaluate(offices([None, None], 0.001), Settings()))
