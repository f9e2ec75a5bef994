"""One or more IFC models as a `Building`."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bim_bspo.errors import InputError
from bim_bspo.model.building import Building, Room, SkippedSpace
from bim_bspo.model.coats import slabs_with_coats, walls_with_coats
from bim_bspo.model.ids import joined_memory, with_further
from bim_bspo.settings import Settings

from ...files.links import with_named_links
from ...files.reading import naming
from ..geometry.meshes import MALFORMED, Mesher
from ..model import Model, Source, open_model
from .bodies import read_bodies
from .devices import read_devices
from .fabric import read_fabric
from .faults import (
    demolished_elements,
    duplicate_ids,
    implausible_size,
    oversized_openings,
    stray_link,
    unread_elements,
)
from .georeference import read_georeferences
from .grids import read_grid_lines
from .memory import read_memory
from .native import read_native_stations
from .origin import is_indoor_map, revit_link_offset
from .selected import read_selected, selected_devices, unmatched_routers
from .spaces import read_spaces, read_storeys


def read_ifc(source: Source, *, linked: Iterable[Source] = (), settings: Settings | None = None) -> Building:
    """Read a model from a path or an open `ifcopenshell.file`.

    `linked` models add their walls, slabs, ceilings, beams, ducts, fixtures, sensors and stations. Of the
    settings, only `encoding`, `access_points`, `routers`, `links`, `room_height_m` and the limits on size matter here.
    """
    settings, linked = settings or Settings(), list(linked)
    if isinstance(source, str | os.PathLike):
        paths = [Path(str(each)) for each in linked if isinstance(each, str | os.PathLike)]
        linked += with_named_links(Path(str(source)), paths, settings.links)[len(paths) :]
    main = _Reading(open_model(source, settings), settings)
    model, mesher = main.model, main.mesher
    with reading(model):
        storeys = read_storeys(model, mesher)
        spaces = list(read_spaces(model, mesher, main.space_meshes, storeys, settings))
        grid_lines = tuple(read_grid_lines(model, mesher))
        georeferences, north_rad = read_georeferences(model, mesher)
        link_offset = list(revit_link_offset(model, list(storeys.values()), north_rad))
    rooms = tuple(space for space in spaces if isinstance(space, Room))
    fabric, selected, devices, native = main.fabric, main.selected, main.devices, main.native
    warnings, checks, memory = list(model.warnings), [*main.checks, *link_offset], main.memory
    for other in (_Reading(open_model(each, settings), settings) for each in linked):
        name = Path(other.model.name).name
        warnings += other.model.warnings
        if not (len(other.fabric.boxes()) or other.selected or other.devices or other.native):
            warnings.append(f"{name} holds no walls, slabs, ceilings, beams, ducts or devices, so it changes nothing.")
        checks += [*other.checks, *stray_link(name, other.fabric, rooms, fabric)]
        fabric.extend(other.fabric, name)
        selected += other.selected
        native = with_further(native, other.native)
        devices, memory = with_further(devices, other.devices), joined_memory(memory, other.memory)
    devices = with_further(native, devices)  # a native device takes the place of ours
    own = selected_devices(selected, devices, settings)
    return Building(
        id=model.project.GlobalId,
        name=Path(model.name).name,
        storeys=tuple(storeys.values()),
        rooms=rooms,
        overhead=tuple(fabric.overhead),
        walls=walls_with_coats(fabric.walls),
        slabs=slabs_with_coats(fabric.slabs),
        obstacles=tuple(fabric.obstacles),
        sensors=tuple(fabric.sensors),
        devices=(*devices, *(each for each in own if each.role != "router")),
        mains_devices=tuple(each for each in own if each.role == "router"),
        grid_lines=grid_lines,
        memory=memory,
        unreadable_spaces=tuple(space for space in spaces if isinstance(space, SkippedSpace)),
        is_map=is_indoor_map(model),
        georeferences=tuple(georeferences),
        north_rad=north_rad,
        warnings=(*warnings, *unmatched_routers(selected, settings)),
        checks=tuple(checks),
    )


@contextmanager
def reading(model: Model) -> Iterator[None]:
    """The parser accepts any value in any attribute, so a broken model shows only when one is used."""
    with naming(model.name):
        try:
            yield
        except InputError:
            raise
        except MALFORMED as error:
            raise InputError(
                f"it breaks the IFC schema in a way that cannot be read past ({type(error).__name__}: {error}). "
                "Export it again; `python -m ifcopenshell.validate` lists its faults."
            ) from error


class _Reading:
    """What is read from every model, the main one or a linked one."""

    def __init__(self, model: Model, settings: Settings) -> None:
        self.model = model
        with reading(model):
            self.mesher = mesher = Mesher(model)
            self.space_meshes = mesher.meshes(model.standing("IfcSpace"))
            bodies = read_bodies(model, mesher)
            walls = [each.triangles for each in bodies.walls if each.construction.kind == "wall"]
            self.checks = list(implausible_size(model, [*self.space_meshes.values(), *walls]))
            self.fabric = read_fabric(model, mesher, bodies)
            self.devices = list(read_devices(model, mesher))
            self.native = list(read_native_stations(model, mesher))
            self.memory = read_memory(model)
            self.selected = read_selected(model, mesher, settings)
            self.checks += unread_elements(model, list(mesher.failed.values()), bodies.shapeless)
            self.checks += oversized_openings(model, mesher, self.fabric.walls)
            self.checks += demolished_elements(model)
            self.checks += duplicate_ids(model)
