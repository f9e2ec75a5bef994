"""Checks that the rooms sit between their walls, and that linked models lie where the main one does.

Where few of the rooms' edges have a wall beside them, the rooms' corners vote for the shift that would put them
on the walls' ends. If one shift makes them fit, the export has moved them by that much.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..model.building import Building, Room, Wall
from ..model.checks import Check
from ..model.geometry import Stack, main_direction, wall_footprints
from ..support.arrays import Floats
from ..support.naming import listed
from .elements import Elements
from .intruders import intruding_walls
from .levels import FLOOR_TOLERANCE_M, LEAST_STOREY_HEIGHT_M, slabs_under
from .outlines import Outlines
from .rooms import room_ids, share_under

SOUND_FIT = 0.75
"""The share of the rooms' outlines with a wall beside it, above which nothing is looked for."""

LEAST_GAIN = 0.2
MOST_CUTTING = 0.35
"""The share of the walls that may run through rooms. In a sound model, screens and counters do."""

LEAST_ROOMS = 3
"""A storey with fewer is taken to have one space drawn over all its walls, on purpose."""

LEAST_CROSSING = 4
LEAST_HOVERING_M2 = 20.0
VOTE_CELL_M = 0.5


def alignment_checks(building: Building, rooms: Sequence[Room], elements: Elements) -> list[Check]:
    """`rooms` are the model's own spaces. Derived rooms fit their walls by construction."""
    if not rooms:
        return []
    names = dict.fromkeys(wall.link for wall in building.walls if wall.link)
    links = [check for name in names for check in _link(name, building, rooms)]
    if any(check.refuses for check in links):
        return links
    misplaced = (
        list(_all_rooms(building, rooms, elements))
        or list(_each_storey(building, rooms, elements))
        or list(_above_their_doors(rooms, elements))
    )
    return [*links, *misplaced] or list(_crossing_walls(rooms, elements)) or intruding_walls(building, rooms)


def _all_rooms(building: Building, rooms: Sequence[Room], elements: Elements) -> Iterator[Check]:
    offset_m = _offset_m(rooms, building.walls, elements.walls, _may_be_raised(rooms, elements))
    if offset_m is None:
        offset_m = _floating_m(rooms, elements)
    if offset_m is not None:
        yield Check(
            "rooms-off-walls",
            "doubt",
            f"The rooms ({len(rooms):,} in all) lie {_offset_text(offset_m)} their walls and floors. "
            "Export rooms and walls with the same coordinate base, and check the site's elevation.",
            room_ids(rooms),
            refuses=True,
        )


def _each_storey(building: Building, rooms: Sequence[Room], elements: Elements) -> Iterator[Check]:
    for storey in building.storeys if building.walls else ():
        if not (own := [room for room in rooms if room.storey.id == storey.id]):
            continue
        rise_m = float(np.median([room.floor_m for room in own])) - storey.elevation_m
        outlines, offset_m = Outlines.of(own), None
        if abs(rise_m) >= LEAST_STOREY_HEIGHT_M:  # floors are often alike, so the walls may fit on the wrong one too
            at_home = wall_fit(outlines.moved(np.array([0, 0, -rise_m])), elements.walls)
            is_taken = any(abs(each.floor_m - storey.elevation_m) < 1.0 for each in rooms)
            if not is_taken and at_home >= max(0.5, wall_fit(outlines, elements.walls) - 0.02):
                offset_m = np.array([0, 0, rise_m])
        if offset_m is None and wall_fit(outlines, elements.walls) < SOUND_FIT:
            offset_m = _offset_m(own, building.walls, elements.walls, _may_be_raised(own, elements))
        if offset_m is not None:
            where = f"lie {_offset_text(offset_m)} where that storey's walls put them"
        elif len(own) < LEAST_ROOMS:
            continue
        elif wall_fit(outlines, elements.walls) < 0.5 and (share := cutting_share(building.walls, own)) > MOST_CUTTING:
            where = f"do not sit between their walls: {share:.0%} of the walls there run through them"
        else:
            continue
        message = f"The rooms of {storey.name} ({len(own):,} in all) {where}. Check their level, and export again."
        yield Check("rooms-off-walls", "doubt", message, room_ids(own))


def _above_their_doors(rooms: Sequence[Room], elements: Elements) -> Iterator[Check]:
    """Rooms that hover: the slab and every door lie well below their floor."""
    places, floor_m = [room.footprint for room in rooms], np.array([room.floor_m for room in rooms])
    room, door = elements.walls.touching(np.array(places, dtype=object), floor_m + 0.3, floor_m + 1.0, 0.3)
    room, door = room[elements.is_door[door]], door[elements.is_door[door]]
    is_below = elements.walls.bottom_m[door] < floor_m[room] - FLOOR_TOLERANCE_M
    suspects = [rooms[index] for index in np.setdiff1d(room[is_below], room[~is_below])]
    hovering = [
        each
        for each in suspects
        if not each.uneven_floor
        and share_under(each.footprint, each.floor_m, elements.stairs) < 0.1
        and not len(elements.floors.near(each.footprint.point_on_surface(), each.floor_m - 0.5, each.floor_m + 0.5))
    ]
    if sum(each.footprint.area for each in hovering) >= LEAST_HOVERING_M2:
        message = (
            f"The floor of {listed([each.label for each in hovering])} lies well above the doors there, with no slab "
            "under it. Check the rooms' level and offset, and export again."
        )
        yield Check("rooms-off-walls", "doubt", message, room_ids(hovering))


def _crossing_walls(rooms: Sequence[Room], elements: Elements) -> Iterator[Check]:
    """Walls that run from the middle of one room into the middle of the next, as a misplaced copy's do."""
    walls = elements.walls
    places = {each: place for place, each in enumerate(dict.fromkeys(room.storey for room in rooms))}
    cores = shapely.buffer([room.footprint for room in rooms], -0.4, join_style="mitre")
    head_m = np.array([room.floor_m + 1.7 for room in rooms])
    room, wall = walls.touching(cores, head_m, head_m)
    storey = np.array([places[each.storey] for each in rooms])
    for index, name in enumerate(each.name for each in places):
        crossing, count = np.unique(wall[storey[room] == index], return_counts=True)
        crossing = crossing[count > 1]
        length_m = float(shapely.length(walls.footprints[crossing]).sum()) / 2
        if len(crossing) >= LEAST_CROSSING and length_m > 0.04 * shapely.length(cores[storey == index]).sum():
            crossed = [rooms[each] for each in np.unique(room[np.isin(wall, crossing) & (storey[room] == index)])]
            message = (
                f"On {name}, {length_m:,.0f} m of walls run across one room and into the next, at "
                f"{listed([each.label for each in crossed])}. Leave out copies, old phases and design options, "
                "and export again."
            )
            yield Check("rooms-off-walls", "doubt", message, room_ids(crossed))


def _link(name: str, building: Building, rooms: Sequence[Room]) -> Iterator[Check]:
    walls = [wall for wall in building.walls if wall.link == name]
    if (share := cutting_share(walls, rooms)) <= MOST_CUTTING:
        return
    turn_rad = main_direction(wall_footprints(walls)) - main_direction([room.footprint for room in rooms])
    turn_deg = (math.degrees(turn_rad) + 45) % 90 - 45
    how = f"It is turned by {turn_deg:.0f}°. " if abs(turn_deg) > 1 else ""
    if not how and (offset_m := _offset_m(rooms, walls, Stack.of_walls(walls), may_be_raised=True)) is not None:
        how = f"It lies {_offset_text(-offset_m)} where the rooms put it. "
    yield Check(
        "link-misaligned",
        "doubt",
        f"{name} does not fit the main model: {share:.0%} of its walls run through rooms. {how}"
        "Export both with the same coordinate base and the same north.",
        tuple(dict.fromkeys(wall.id for wall in walls)),
        refuses=bool(how) and len(walls) > len(building.walls) / 2,
    )


def wall_fit(outlines: Outlines, walls: Stack) -> float:
    sample = outlines.only(slice(None, None, 1 + len(outlines.xy) // 800))
    return sample.share(sample.is_beside(walls))


def _may_be_raised(rooms: Sequence[Room], elements: Elements) -> bool:
    """Rooms that lie on their own storeys and on slabs are at the right height, however few walls are round them."""
    if abs(np.median([room.floor_m - room.storey.elevation_m for room in rooms])) >= 1.0:
        return True
    return len(elements.floors.footprints) > 0 and not any(len(slabs_under(room, elements.floors)) for room in rooms)


def _offset_m(rooms: Sequence[Room], walls: Sequence[Wall], stack: Stack, may_be_raised: bool) -> Floats | None:
    """How far the rooms lie from where they would fit the walls, if there is such a place."""
    outlines = Outlines.of(rooms)
    if not walls or (fit := wall_fit(outlines, stack)) >= SOUND_FIT:
        return None
    corners = np.unique(shapely.get_coordinates([room.footprint.convex_hull for room in rooms]).round(2), axis=0)
    ends = np.unique(np.round([end for wall in walls for end in (wall.start, wall.end)], 2), axis=0)
    across = _favourites(corners[:: 1 + len(corners) // 200], ends[:: 1 + len(ends) // 1500], 4)
    floors_m, bases_m = np.array([[room.floor_m] for room in rooms]), stack.bottom_m[:, None]
    up = _favourites(floors_m[:: 1 + len(floors_m) // 100], bases_m[:: 1 + len(bases_m) // 500], 3)
    shifts = [
        np.concatenate([xy, z]) for xy in [np.zeros(2), *across] for z in [np.zeros(1), *(up if may_be_raised else ())]
    ]
    fits = np.array([wall_fit(outlines.moved(-shift), stack) for shift in shifts])
    if fits.max() < max(fit + LEAST_GAIN, 0.6):
        return None
    return np.asarray(shifts[(fits > fits.max() - 0.03).argmax()])  # of those that fit about as well, the simplest


def _favourites(points: Floats, targets: Floats, count: int) -> list[Floats]:
    """The commonest differences between a point and a target."""
    votes = (points[:, None] - targets).reshape(-1, points.shape[1])
    cells = np.round(votes / VOTE_CELL_M) @ np.array([1, 1j])[: points.shape[1]]
    _, first, tally = np.unique(cells, return_index=True, return_counts=True)
    found = []
    for favourite in votes[first[np.argsort(-tally, kind="stable")[:count]]]:
        for _ in range(2):
            favourite = votes[np.abs(votes - favourite).max(axis=1) < VOTE_CELL_M].mean(axis=0)
        found.append(favourite)
    return found


def _floating_m(rooms: Sequence[Room], elements: Elements) -> Floats | None:
    """The offset of rooms that lie over 6 m clear of all walls, slabs and ceilings."""
    stacks = [stack for stack in (elements.walls, elements.floors, elements.overhead) if len(stack.footprints)]
    if not stacks:
        return None
    plans = shapely.total_bounds(np.concatenate([stack.footprints for stack in stacks]))
    low = np.append(plans[:2], min(stack.bottom_m.min() for stack in stacks))
    high = np.append(plans[2:], max(stack.top_m.max() for stack in stacks))
    own = shapely.total_bounds([room.footprint for room in rooms])
    own_low = np.append(own[:2], min(room.floor_m for room in rooms))
    own_high = np.append(own[2:], max(room.top_m for room in rooms))
    is_clear = (own_low > high + 6) | (own_high < low - 6)
    return np.asarray((own_low - low) * is_clear) if is_clear.any() else None


def cutting_share(walls: Sequence[Wall], rooms: Sequence[Room]) -> float:
    """Of the walls that stand in or beside these rooms, the share that runs through the middle of one."""
    heights_m = [(room.floor_m + 1.5, room.floor_m + 1.5) for room in rooms]
    footprints = [room.footprint for room in rooms]
    share = np.array([0.17, 0.5, 0.83])[:, None, None]
    start, end = np.array([(wall.start, wall.end) for wall in walls]).transpose(1, 0, 2)
    points = np.asarray(shapely.points((start + share * (end - start)).reshape(-1, 2)))
    bottom_m, top_m = np.tile([wall.outline.bounds[1::2] for wall in walls], (3, 1)).T
    length_m = np.tile(np.hypot(*(end - start).T), 3)
    near = Stack(footprints, heights_m).touching(points, bottom_m, top_m, 0.6)[0]
    inside = Stack(shapely.buffer(footprints, -0.4), heights_m).touching(points, bottom_m, top_m)[0]
    return float(length_m[np.unique(inside)].sum() / max(length_m[np.unique(near)].sum(), 10.0))


def _offset_text(offset_m: Floats) -> str:
    x, y, z = offset_m.round(1) + 0.0
    parts = [f"{math.hypot(x, y):,.1f} m (x {x:+,.1f}, y {y:+,.1f}) beside"] if math.hypot(x, y) >= 0.3 else []
    parts += [f"{abs(z):,.1f} m {'above' if z > 0 else 'below'}"] if abs(z) >= 0.5 or not parts else []
    return " and ".join(parts)
