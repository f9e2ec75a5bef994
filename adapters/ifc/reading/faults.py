"""The checks that only the reader can make: on elements that it could not read, on ids, units and links."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import shapely

from bim_bspo.errors import InputError
from bim_bspo.model.building import Room, Wall
from bim_bspo.model.checks import Check
from bim_bspo.support.arrays import Floats, starts
from bim_bspo.support.naming import counted, listed

from ..entity import Entity
from ..geometry.meshes import Mesher
from ..model import Model
from .fabric import Fabric

WIDEST_DOOR_M = 2.0
"""Of the usual ones, which need no second look."""

_WALLS = ("IfcWall", "IfcCurtainWall")
_SURFACES = ("IfcSlab", "IfcRoof", "IfcCovering", "IfcPlate", "IfcBuildingElementPart", "IfcOpeningElement")
_READ_AS = {
    "space": ("IfcSpace",),
    "wall": _WALLS,
    "slab": ("IfcSlab", "IfcRoof"),
    "covering": ("IfcCovering",),
    "door": ("IfcDoor",),
    "window": ("IfcWindow",),
    "other element": (
        "IfcBuildingElementProxy",
        "IfcPlate",
        "IfcColumn",
        "IfcBeam",
        "IfcMember",
        "IfcStair",
        "IfcDistributionElement",
    ),
}
_KNOWN_BY_ID = ("IfcSpace", "IfcBuildingStorey", "IfcWall", "IfcSlab", "IfcCovering", "IfcDoor", "IfcWindow")


def unread_elements(model: Model, failed: Sequence[Entity], shapeless: Sequence[Entity]) -> Iterator[Check]:
    """Spaces are left to `spaces-unread`, since some are served by their footprint."""
    file = Path(model.name).name
    lost = [each for each in (*failed, *shapeless) if not each.is_a("IfcSpace")]
    if walls := [each for each in lost if any(map(each.is_a, _WALLS))]:
        yield Check(
            "walls-unread",
            "doubt",
            f"In {file}, {len(walls):,} of {counted(len(model.all_of(*_WALLS)), 'wall')} have no readable body, "
            f"so signals pass them unhindered: {_named(walls)}. Export the walls with their 3D geometry.",
            _ids(walls),
        )
    if others := [each for each in lost if not any(map(each.is_a, _WALLS))]:
        yield Check(
            "geometry-unread",
            "doubt" if any(each.is_a(name) for each in others for name in _SURFACES) else "note",
            f"In {file}, the geometry of {counted(len(others), 'element')} cannot be read and is left out: "
            f"{_named(others)}. Mend or simplify them, and export again.",
            _ids(others),
        )


def demolished_elements(model: Model) -> Iterator[Check]:
    """A model in which much of the building goes may be of the wrong phase."""
    if not model.demolished:
        return
    gone, parts, is_much = [], [], False
    for noun, classes in _READ_AS.items():
        every = model.all_of(*classes)
        if own := [each for each in every if each.id() in model.demolished]:
            gone += own
            parts.append(f"{len(own):,} of {counted(len(every), noun)}")
            is_much |= noun in ("wall", "slab", "space") and len(own) > len(every) / 2
    if gone:
        yield Check(
            "demolished-left-out",
            "doubt" if is_much else "note",
            f"{Path(model.name).name} marks these as demolished or temporary, so they are left out: "
            f"{', '.join(parts)}. If they are to stay, correct their status or phase, and export again.",
            _ids(gone),
        )


def oversized_openings(model: Model, mesher: Mesher, walls: Sequence[Wall]) -> Iterator[Check]:
    """A door is read as the opening that it fills. So where that is wide, the door's own body must bear it out."""
    widths_m = {wall.id: wall.length_m for wall in walls if wall.construction.kind == "door"}
    wide = [each for each in model.standing("IfcDoor") if widths_m.get(each.GlobalId, 0.0) > WIDEST_DOOR_M]
    loose = [
        door
        for door, triangles in mesher.with_meshes(wide)
        if np.hypot(*np.ptp(triangles, axis=(0, 1))[:2]) < 0.45 * widths_m[door.GlobalId]
    ]
    if len(loose) > 1:
        yield Check(
            "walls-unread",
            "doubt",
            f"In {Path(model.name).name}, {counted(len(loose), 'door')} stand in openings of over twice their width, "
            f"so the wall beside them is missing: {_named(loose)}. Mend their openings, and export again.",
            _ids(loose),
        )


def duplicate_ids(model: Model) -> Iterator[Check]:
    uses = Counter(str(each.get_argument("GlobalId")) for each in model.all_of(*_KNOWN_BY_ID))
    if repeated := [global_id for global_id, count in uses.items() if count > 1]:
        yield Check(
            "duplicate-ids",
            "note",
            f"In {Path(model.name).name}, {sum(uses[each] for each in repeated):,} elements share "
            f"{counted(len(repeated), 'GlobalId')}: {listed(repeated)}. All are read, but a setting or another program "
            "that names one cannot tell them apart. Clear the copied IfcGUID parameters, and export again.",
            tuple(repeated),
        )


def implausible_size(model: Model, meshes: Sequence[Floats]) -> Iterator[Check]:
    """A wrong length unit shows in the size of the rooms and walls."""
    if not meshes:
        return
    points, first = np.concatenate(meshes).reshape(-1, 3), 3 * starts(np.array(list(map(len, meshes))))[:-1]
    sizes_m = np.maximum.reduceat(points, first) - np.minimum.reduceat(points, first)
    size_m, height_m = float(np.median(sizes_m.max(axis=1))), float(np.median(sizes_m[:, 2]))
    advice = (
        f"The file says that its length unit is {model.metres_per_unit:g} m. "
        "Check the project's units, and export again."
    )
    if not 0.3 < size_m < 1000 or height_m > 100:
        raise InputError(f"its rooms and walls are typically {size_m:.3g} m across, which is not plausible. {advice}")
    if 0.15 < height_m < 1.3 or (height_m > 8 and not _is_tall_hall(meshes)):
        message = f"The rooms and walls of {Path(model.name).name} are typically {height_m:.2f} m high. {advice}"
        yield Check("units-suspect", "doubt", message)


def _is_tall_hall(meshes: Sequence[Floats]) -> bool:
    """Its walls are as thin as any. A wrong unit would have thickened them too."""
    plans = shapely.oriented_envelope([shapely.MultiPoint(mesh.reshape(-1, 3)[:, :2]) for mesh in meshes])
    widths_m = 2 * shapely.area(plans) / np.maximum(shapely.length(plans), 1e-9)
    return bool(np.mean((widths_m > 0.05) & (widths_m < 0.3)) > 0.5)


def stray_link(name: str, link: Fabric, rooms: Sequence[Room], main: Fabric) -> Iterator[Check]:
    """A link with over half of its elements outside the building. One that lies across it shows later, by its walls."""
    boxes = link.boxes()
    bounds = [(*room.footprint.bounds[:2], room.floor_m, *room.footprint.bounds[2:], room.top_m) for room in rooms]
    own = np.vstack([np.reshape(bounds, (-1, 6)), main.boxes()])
    if not len(boxes) or not len(own):
        return
    low, high = own[:, :3].min(axis=0), own[:, 3:].max(axis=0)
    outside = ((boxes[:, 3:] < low - 1) | (boxes[:, :3] > high + 1)).any(axis=1).mean()
    if outside > 0.5:
        x, y, z = (boxes[:, :3].min(axis=0) + boxes[:, 3:].max(axis=0) - low - high) / 2
        yield Check(
            "link-misaligned",
            "doubt",
            f"{name} does not overlap the main model: {outside:.0%} of its elements lie outside it, and its middle "
            f"is off by ({x:,.1f}, {y:,.1f}, {z:,.1f}) m. Export both with the same coordinate base.",
            tuple(dict.fromkeys(each.id for group in (link.walls, link.slabs, link.sensors) for each in group)),
        )


def _named(elements: Sequence[Entity]) -> str:
    return listed([f"{each.is_a()} {each.GlobalId}" for each in elements])


def _ids(elements: Sequence[Entity]) -> tuple[str, ...]:
    return tuple(str(each.GlobalId) for each in elements)
