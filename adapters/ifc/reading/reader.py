"""One or more IFC models as a `Building`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.model.building import Building, Device, Room, SkippedSpace
from bim_bspo.model.ids import with_further
from bim_bspo.settings import Settings
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import counted, listed

from ...files.reading import naming
from ..geometry.meshes import MALFORMED, Mesher
from ..model import Model, Source, open_model
from .devices import read_access_points, read_devices
from .fabric import Fabric, read_fabric
from .georeference import read_georeferences
from .spaces import read_spaces, read_storeys


def read_ifc(source: Source, *, linked: Iterable[Source] = (), settings: Settings | None = None) -> Building:
    """Read a model from a path or an open `ifcopenshell.file`.

    `linked` models add their walls, slabs, ceilings, fixtures, sensors and stations. Of the
    settings, only `encoding`, `access_points`, `room_height_m` and the limits on file size matter here.
    """
    settings = settings or Settings()
    main = _Reading(open_model(source, settings), settings)
    model, catalogue, mesher = main.model, main.catalogue, main.mesher
    with _reading(model):
        storeys = read_storeys(model, catalogue, mesher)
        spaces = list(read_spaces(model, catalogue, mesher, main.meshes, storeys, settings))
        georeferences, north_rad = read_georeferences(model, catalogue, mesher)
    rooms = tuple(space for space in spaces if isinstance(space, Room))
    fabric, warnings, selected, devices = main.fabric, main.warnings(), main.selected, main.devices
    for other in (_Reading(open_model(each, settings), settings) for each in linked):
        warnings += [*other.warnings(), *_overlap_warnings(other, rooms, fabric)]
        fabric.extend(other.fabric)
        selected += other.selected
        devices = with_further(devices, other.devices)
    return Building(
        id=model.project.GlobalId,
        name=Path(model.name).name,
        storeys=tuple(storeys.values()),
        rooms=rooms,
        overhead=tuple(fabric.overhead),
        walls=tuple(fabric.walls),
        slabs=tuple(fabric.slabs),
        obstacles=tuple(fabric.obstacles),
        sensors=tuple(fabric.sensors),
        devices=(*devices, *_access_points(selected, devices, settings)),
        unreadable_spaces=tuple(space for space in spaces if isinstance(space, SkippedSpace)),
        georeferences=tuple(georeferences),
        north_rad=north_rad,
        warnings=tuple(warnings),
    )


@contextmanager
def _reading(model: Model) -> Iterator[None]:
    """The parser accepts any value in any attribute, so a broken model shows only when one is used."""
    with naming(model.name):
        try:
            yield
        except InputError:
            raise
        except MALFORMED as error:
            raise InputError(
                f"it breaks the IFC schema in a way that cannot be read past ({type(error).__name__}: "
                f"{error}). "
                "Export it again; `python -m ifcopenshell.validate` lists its faults."
            ) from error


class _Reading:
    """What is read from every model, the main one or a linked one."""

    def __init__(self, model: Model, settings: Settings) -> None:
        self.model = model
        with _reading(model):
            self.catalogue, self.mesher = model.catalogue, Mesher(model)
            self.meshes = self.mesher.meshes(model.all_of("IfcSpace", "IfcWall", "IfcCurtainWall"))
            self._size_warnings = _check_size(
                [self.meshes[each.id()] for each in model.all_of("IfcSpace", "IfcWall") if each.id() in self.meshes],
                model,
            )
            self.fabric = read_fabric(model, self.catalogue, self.mesher, self.meshes)
            self.devices = list(read_devices(model, self.catalogue, self.mesher))
            self.selected = list(read_access_points(model, self.catalogue, self.mesher, settings.access_points))

    def warnings(self) -> list[str]:
        warnings = [*self.model.warnings, *self._size_warnings]
        if failed := [f"{each.is_a()} {each.GlobalId}" for each in self.mesher.failed]:
            warnings.append(
                f"In {Path(self.model.name).name}, the geometry of {counted(len(failed), 'element')} "
                "cannot be read "
                f"and is left out: {listed(failed, most=50)}."
            )
        return warnings


def _check_size(meshes: Sequence[Floats], model: Model) -> list[str]:
    """A wrong length unit shows in the size of the rooms and walls."""
    if not meshes:
        return []
    sizes_m = np.array([np.ptp(mesh, axis=(0, 1)) for mesh in meshes])
    size_m, height_m = float(np.median(sizes_m.max(axis=1))), float(np.median(sizes_m[:, 2]))
    advice = (
        f"The file says that its length unit is {model.metres_per_unit:g} m. "
        "Check the project's units, and export again."
    )
    if not 0.3 < size_m < 1000 or height_m > 100:
        raise InputError(f"its rooms and walls are typically {size_m:.3g} m across, which is not plausible. {advice}")
    if 0.15 < height_m < 1.3 or height_m > 8:
        return [f"The rooms and walls of {Path(model.name).name} are typically {height_m:.2f} m high. {advice}"]
    return []


def _overlap_warnings(other: _Reading, rooms: Sequence[Room], main: Fabric) -> Iterator[str]:
    name, boxes = Path(other.model.name).name, other.fabric.boxes()
    bounds = [(*room.footprint.bounds[:2], room.floor_m, *room.footprint.bounds[2:], room.top_m) for room in rooms]
    own = np.vstack([np.reshape(bounds, (-1, 6)), main.boxes()])
    if not len(boxes) and not other.selected and not other.devices:
        yield f"{name} holds no walls, slabs, ceilings, fixtures or sensors, so it changes nothing."
    elif len(boxes) and len(own):
        low, high = own[:, :3].min(axis=0) - 1, own[:, 3:].max(axis=0) + 1
        outside = ((boxes[:, 3:] < low) | (boxes[:, :3] > high)).any(axis=1).mean()
        if outside > 0.5:
            yield (
                f"{name} does not overlap the main model: {outside:.0%} of its elements lie outside it. "
                "Export both with the same coordinate base."
            )


def _access_points(selected: Sequence[tuple[str, Device]], ours: Sequence[Device], settings: Settings) -> list[Device]:
    for pattern in settings.access_points:
        if all(pattern != used for used, _ in selected):
            raise InputError(
                f"No device matches '{pattern}'. "
                "Select access points by GlobalId, name, tag, type name or IFC "
                "class, with * for any text."
            )
    devices = list(dict.fromkeys(device for _, device in selected))
    uses = Counter(device.id for device in [*ours, *devices])
    return [
        device if uses[device.id] == 1 else replace(device, id=f"{device.id} ({device.global_id})")
        for device in devices
    ]
