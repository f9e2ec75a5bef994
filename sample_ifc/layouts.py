"""The sample office and the towers: each floor is a list of rooms, and the walls follow from them."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import shapely
from builder import BLOCKWORK, CONCRETE, FACADE, GLAZING, PARTITION, Builder, Buildup, Opening
from shapely import box

from bim_bspo.adapters.ifc.writing.authoring import Place
from bim_bspo.adapters.ifc.writing.block import Enum

SLAB_M = 0.25
_PRECEDENCE = (PARTITION, GLAZING, BLOCKWORK, CONCRETE)


class Cell(NamedTuple):
    """A room drawn to its walls' centre lines."""

    name: str
    outline: Any
    walls: Buildup = PARTITION
    ceiling_m: float | None = 2.7


def office(schema: str = "IFC4", unit: str = "mm") -> Builder:
    """Three storeys on an L, with a full-height atrium and a stair and lift core where the wings meet."""
    model = Builder("Sample office", schema, unit)
    if schema != "IFC2X3":
        model.georeference("EPSG:25832", (691_000.0, 5_336_000.0), (math.cos(0.35), math.sin(0.35)))
    heights_m = (4.2, 3.6, 3.4)
    floors = [_office_floor(level) for level in range(3)]
    _build(model, ["Ground floor", "First floor", "Second floor"], heights_m, floors)
    return model


def _office_floor(level: int) -> list[Cell]:
    ceiling_m = (3.2, 2.8, 2.6)[level]
    cells = [
        Cell("Corridor", box(6, 7, 54, 9) | box(6, 9, 8, 34), ceiling_m=ceiling_m - 0.3),
        Cell("Stair", box(0, 0, 6, 9), CONCRETE, None),
        Cell("Lift", box(3, 9, 6, 12), CONCRETE, None),
        Cell("Riser", box(0, 9, 3, 12), CONCRETE, None),
        Cell("Toilets", box(0, 12, 6, 17), BLOCKWORK, 2.4),
        Cell("Atrium", box(8, 9, 20, 16), GLAZING, None),
        Cell("Escape stair", box(50, 9, 54, 16), CONCRETE, None),
    ]
    south = (
        [("Reception", 12), ("Café", 14), ("Kitchen", 6), ("Post room", 5), ("Workshop", 11)],
        [("Meeting room", 7), ("Open office", 23), ("Office", 4.5), ("Office", 4.5), ("Office", 4.5), ("Office", 4.5)],
        [("Boardroom", 10), ("Office", 5), ("Office", 5), ("Studio", 20), ("Library", 8)],
    )[level]
    north = (
        [("Training room", 12), ("Meeting room", 6), ("Archive", 6), ("Plant room", 6)],
        [("Meeting room", 6), ("Office", 4), ("Office", 4), ("Project room", 10), ("Server room", 6)],
        [("Open office", 18), ("Quiet room", 4), ("Meeting room", 8)],
    )[level]
    west = [("Office", 4), ("Office", 4), ("Store", 4), ("Tea point", 5)]
    east = (
        [("Showroom", 18)],
        [("Open office", 12), ("Meeting room", 6)],
        [("Office", 6), ("Office", 6), ("Laboratory", 6)],
    )[level]
    cells += _row(south, 6, (0, 7), ceiling_m)
    cells += _row(north, 20, (9, 16), ceiling_m)
    cells += _row(west, 17, (0, 6), ceiling_m, runs_north=True)
    return [*cells, *_row(east, 16, (8, 16), ceiling_m, runs_north=True)]


def tower(rooms: int, seed: int = 0, schema: str = "IFC4") -> Builder:
    """A slab block of about this many rooms, some 30 to a floor. No two floors are divided alike."""
    chance = random.Random(seed)
    floors: list[list[Cell]] = []
    while sum(map(len, floors)) < rooms:
        ceiling_m = chance.choice((2.6, 2.7, 2.8))
        cells = [
            Cell("Corridor", box(0, 7, 60, 9), ceiling_m=2.5),
            Cell("Stair", box(25, 9, 31, 16), CONCRETE, None),
            Cell("Lift", box(31, 9, 35, 16), CONCRETE, None),
        ]
        for start_m, length_m, band in ((0, 60, (0, 7)), (0, 25, (9, 16)), (35, 25, (9, 16))):
            cells += _row(_random_rooms(chance, length_m), start_m, band, ceiling_m)
        floors.append(cells)
    model = Builder(f"Tower of {rooms} rooms", schema, "mm")
    heights_m = [chance.choice((3.4, 3.6, 3.8)) for _ in floors]
    _build(model, [f"Level {level}" for level in range(len(floors))], heights_m, floors)
    return model


def single_floor(rooms: int, schema: str = "IFC4") -> Builder:
    """One square floor of about this many offices, in bands between corridors. Every eighth room is concrete."""
    side = round(math.sqrt(rooms))
    corridors = [box(0, y, 4 * side, y + 2) for y in range(5, 6 * side, 12)]
    cells = [Cell("Corridor", shapely.union_all([*corridors, box(-2, 5, 0, corridors[-1].bounds[3])]))]
    for row, column in itertools.product(range(side - side % 2), range(side)):
        x, y = 4 * column, 12 * (row // 2) + 7 * (row % 2)
        cells.append(Cell("Office", box(x, y, x + 4, y + 5), PARTITION if (3 * row + column) % 8 else CONCRETE))
    model = Builder(f"Floor of {rooms} rooms", schema, "mm")
    _build(model, ["Ground floor"], [3.4], [cells])
    return model


def _random_rooms(chance: random.Random, length_m: float) -> Iterator[tuple[str, float]]:
    kinds = {"Office": (2.7, 4.0), "Meeting room": (4.0, 6.0), "Store": (2.0, 3.0), "Open office": (7.0, 10.0)}
    while length_m > 0:
        name = chance.choices(list(kinds), weights=(12, 3, 2, 1))[0]
        width_m = round(chance.uniform(*kinds[name]), 1)
        width_m = length_m if length_m - width_m < 2 else width_m
        yield name, width_m
        length_m = round(length_m - width_m, 1)


def _row(
    rooms: Any, start_m: float, band: tuple[float, float], ceiling_m: float, runs_north: bool = False
) -> Iterator[Cell]:
    for name, width_m in rooms:
        end_m = round(start_m + width_m, 1)
        outline = box(band[0], start_m, band[1], end_m) if runs_north else box(start_m, band[0], end_m, band[1])
        if name in ("Plant room", "Server room", "Archive", "Workshop", "Store"):
            yield Cell(name, outline, BLOCKWORK, None)
        else:
            yield Cell(name, outline, GLAZING if name in ("Meeting room", "Boardroom") else PARTITION, ceiling_m)
        start_m = end_m


def _build(model: Builder, names: Sequence[str], heights_m: Sequence[float], floors: Sequence[Sequence[Cell]]) -> None:
    elevations_m = [0.0, *itertools.accumulate(heights_m)]
    plate = shapely.union_all([cell.outline for cell in floors[0]]).buffer(0.15, join_style="mitre").simplify(0.001)
    for level, cells in enumerate(floors):
        storey = model.add_storey(names[level], elevations_m[level])
        voids = [_inner(cell) for cell in cells if level and cell.name in ("Atrium", "Lift", "Riser")]
        model.slab(storey, plate - shapely.union_all(voids) if voids else plate)
        for number, cell in enumerate(cells, 1):
            if cell.name != "Atrium":
                model.room(storey, f"{level}{number:02d}", cell.name, _inner(cell))
            elif not level:
                model.room(storey, f"{level}{number:02d}", cell.name, _inner(cell), elevations_m[-1] - SLAB_M)
            _fit_out(model, storey, cell, heights_m[level])
        _add_walls(model, storey, cells, heights_m[level] - SLAB_M)
    model.slab(model.add_storey("Roof", elevations_m[-1]), plate, kind="ROOF")


def _inner(cell: Cell) -> Any:
    return cell.outline.buffer(-0.1, join_style="mitre").simplify(0.001)


def _fit_out(model: Builder, storey: Place, cell: Cell, height_m: float) -> None:
    left, bottom, right, top = _inner(cell).bounds
    if cell.ceiling_m:
        model.ceiling(storey, _inner(cell), cell.ceiling_m)
    if "stair" in cell.name.lower():
        shape_type = {"ShapeType": Enum("HALF_TURN_STAIR")} if model.schema == "IFC2X3" else {}
        model.element(
            "IfcStair",
            storey,
            "Stair",
            box(left + 0.2, bottom + 1.5, right - 0.2, top - 1.5),
            0,
            height_m,
            **shape_type,
        )
    elif cell.ceiling_m and right - left > 11 and top - bottom < 8:
        for x in range(int(left) + 6, int(right) - 2, 6):
            model.element(
                "IfcColumn",
                storey,
                "Column",
                shapely.Point(x, (bottom + top) / 2).buffer(0.2, cap_style="square"),
                0,
                height_m - SLAB_M,
            )


def _add_walls(model: Builder, storey: Place, cells: Sequence[Cell], height_m: float) -> None:
    """A wall on each stretch that two rooms share or that faces outside, and a door from each room to the corridor."""
    corridor, has_door = cells[0], {cell for cell in cells if cell.name == "Riser"}
    outside = shapely.union_all([cell.outline for cell in cells]).exterior
    outlines = [cell.outline for cell in cells]
    touching = sorted(zip(*shapely.STRtree(outlines).query(outlines, "intersects").tolist(), strict=True))
    for first, second in ((cells[one], cells[other]) for one, other in touching if one < other):
        for start, end in _stretches(first.outline.exterior & second.outline.exterior):
            buildup = max(first.walls, second.walls, key=_PRECEDENCE.index)
            if buildup is GLAZING and first is not corridor and "Atrium" not in (first.name, second.name):
                buildup = PARTITION
            doors = []
            if first is corridor and second not in has_door and (second.name != "Atrium" or not storey.elevation_m):
                has_door.add(second)
                doors = [Opening(_between(start, end, 0.5))]
            model.wall(storey, start, end, buildup, height_m, *doors)
    for cell in cells:
        for start, end in _stretches(cell.outline.exterior & outside):
            bays = 0 if cell.walls is CONCRETE else int(math.dist(start, end) // 3)
            windows = [
                Opening(_between(start, end, (bay + 0.5) / bays), 1.8, 1.5, 0.9, "IfcWindow", "Glazed window")
                for bay in range(bays)
            ]
            model.wall(storey, start, end, FACADE, height_m, *windows)


def _stretches(shared: Any) -> Iterator[Any]:
    lines = [part for part in shapely.get_parts(shared) if part.length > 0.01]
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines))):
        yield from itertools.pairwise(line.simplify(0.001).coords)


def _between(start: Any, end: Any, share: float) -> tuple[float, float]:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share
