"""Faults in one storey or one wing, which the building's totals would hide."""

from dataclasses import replace

import pytest
from layouts import tower
from shapely import affinity, box
from support import building_of, messages, site_of, small_office

from bim_bspo import Settings
from bim_bspo.site.build import build_site


@pytest.fixture(scope="module")
def block():
    return building_of(tower(150))


def doubts(building, **parts):
    site = build_site(replace(building, **{key: tuple(value) for key, value in parts.items()}), Settings())
    return {check.code: check.message for check in reversed(site.checks) if check.severity == "doubt"}


def in_wing(building, wall):
    return wall.storey_id == building.storeys[2].id and min(wall.start[0], wall.end[0]) > 40


def over_level_2(building, surface):
    low_m, high_m = (storey.elevation_m for storey in building.storeys[2:4])
    return surface.kind == "suspended ceiling" and low_m < surface.anchor[2] < high_m


def test_the_sound_block_raises_no_doubt(block):
    assert doubts(block) == {}


def test_a_storey_or_a_wing_without_walls(block):
    for walls in (
        [wall for wall in block.walls if wall.storey_id != block.storeys[2].id],
        [wall for wall in block.walls if not in_wing(block, wall)],
    ):
        assert doubts(block, walls=walls)["walls-unread"].startswith("On Level 2, ")


def test_a_storey_of_low_walls(block):
    def lowered(wall):
        return replace(wall, outline=affinity.scale(wall.outline, 1, 0.35, origin=(0, wall.outline.bounds[1])))

    walls = (lowered(wall) if wall.storey_id == block.storeys[2].id else wall for wall in block.walls)
    assert "low or off the floor" in doubts(block, walls=walls)["walls-unread"]


def test_a_misplaced_copy_of_a_storeys_walls(block):
    copies = [
        replace(wall, start=(wall.start[0] + 1.3, wall.start[1] + 3), end=(wall.end[0] + 1.3, wall.end[1] + 3))
        for wall in block.walls
        if wall.storey_id == block.storeys[2].id
    ]
    assert doubts(block, walls=[*block.walls, *copies])["rooms-off-walls"].startswith("On Level 2, ")


def test_doors_tell_of_lost_walls_where_no_rooms_do():
    office = building_of(small_office())
    walls = [wall for wall in office.walls if wall.construction.kind == "door" or wall.thickness_m > 0.15]
    assert "4 doors on Level 0, Level 1 stand in no wall" in doubts(office, rooms=(), walls=walls)["walls-unread"]


def test_a_storey_without_the_ceilings_that_the_others_have(block):
    overhead = (each for each in block.overhead if not over_level_2(block, each))
    assert doubts(block, overhead=overhead)["ceilings-missing"].startswith("On Level 2, ")


def test_a_storey_whose_ceilings_leave_no_headroom(block):
    overhead = (each.raised(-1.1) if over_level_2(block, each) else each for each in block.overhead)
    assert "On Level 2, a slab or a ceiling runs through" in doubts(block, overhead=overhead)["rooms-off-walls"]


def test_a_storey_whose_rooms_are_all_called_stairs(block):
    rooms = (replace(room, name="Stair") if room.storey.name == "Level 2" else room for room in block.rooms)
    assert "Most of Level 2 can hold no station" in doubts(block, rooms=rooms)["ceilings-missing"]


def test_a_wing_without_its_slab(block):
    def cut(surface):
        is_hit = abs(surface.anchor[2] - block.storeys[2].elevation_m) < 0.4
        return surface.over(surface.footprint & box(-9, -9, 42, 99)) if is_hit else surface

    slabs = (replace(slab, top=cut(slab.top)) for slab in block.slabs)
    assert "under Level 2" in doubts(block, slabs=slabs, overhead=map(cut, block.overhead))["floor-assumed"]


def test_stations_keep_to_the_part_of_a_storey_that_has_a_roof_and_that_is_a_doubt():
    office = building_of(small_office())
    overhead = (each for each in office.overhead if each.anchor[2] < 4 or each.footprint.bounds[0] > 12)
    site = build_site(replace(office, overhead=tuple(overhead)), Settings())
    assert [bool(host.permitted) for host in site.rooms[3:]] == [False, False, True]
    assert (site.checks[0].severity, "so Level 1 may get more" in messages(site)["ceilings-missing"]) == ("doubt", True)


def test_a_room_with_a_suspended_ceiling_is_no_shaft_by_its_name_alone():
    assert not site_of(small_office(first_name="Shaft")).skipped
