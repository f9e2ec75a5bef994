"""A model with its links and its earlier plan, and the settings that hold for it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.messages import Message
from bim_bspo.model.building import Building, SkippedSpace
from bim_bspo.model.checks import Check
from bim_bspo.remembered import resumed
from bim_bspo.settings import Settings

from ..files.links import with_named_links
from ..gis.sources import is_map
from ..ifc.geometry.meshes import Mesher
from ..ifc.model import Model, open_model
from ..ifc.reading.memory import read_memory
from ..ifc.reading.reader import read_ifc, reading
from ..ifc.reading.selected import read_matching
from .earlier_plan import read_earlier_plan, with_earlier_plan


class Project(NamedTuple):
    model: Model
    building: Building
    settings: Settings
    notices: tuple[str, ...]
    """What there is to say of the stored settings. The building's warnings hold these too."""

    def without_notices(self) -> "Project":
        warnings = tuple(each for each in self.building.warnings if each not in self.notices)
        return self._replace(building=replace(self.building, warnings=warnings), notices=())


def open_project(
    path: Path,
    linked: Sequence[Path],
    earlier_plan: Path | None,
    given: Mapping[str, Any],
    meanwhile: Callable[[], None] = lambda: None,
) -> Project:
    """The `given` settings override those that the model, else a linked model, else the earlier plan has stored."""
    first = Settings(**given)
    linked = with_named_links(path, linked, first.links)
    main, skipped, checks = _open(path, first, meanwhile)
    models = [main, *(open_model(each, first) for each in linked)]
    earlier = read_earlier_plan(earlier_plan) if earlier_plan else None
    sources = [(Path(model.name).name, _stored(model)) for model in models]
    sources += [(earlier.name, earlier.memory.settings)] if earlier else []
    name, stored = next((source for source in sources if source[1]), ("", {}))
    settings, messages = resumed(stored, given, name)
    if any(getattr(settings, key) != getattr(first, key) for key in ("encoding", "storey_height_m", "room_height_m")):
        main, skipped, checks = _open(path, settings, meanwhile)
        models = [main, *(open_model(each, settings) for each in linked)]
    if "access_points" not in given and (absent := _unmatched(settings.access_points, models)):
        messages.append(
            Message(
                f"The access points of the stored plan ({', '.join(absent)}) are not here.", "Add them with {linked}."
            )
        )
        settings = replace(settings, access_points=tuple(each for each in settings.access_points if each not in absent))
    building = read_ifc(main, linked=models[1:], settings=settings)
    building = replace(building, skipped_features=skipped, checks=(*building.checks, *checks))
    building = with_earlier_plan(building, earlier, "*" in settings.pinned_ids) if earlier else building
    return Project(main, replace(building, warnings=(*building.warnings, *messages)), settings, tuple(messages))


def _open(
    path: Path, settings: Settings, meanwhile: Callable[[], None]
) -> tuple[Model, tuple[SkippedSpace, ...], tuple[Check, ...]]:
    """With what was left out of a map on its way to a model."""
    if is_map(path):
        from ..gis.rooms import open_map

        return open_map(path, settings)
    return open_model(path, settings, meanwhile), (), ()


def _stored(model: Model) -> Mapping[str, Any]:
    with reading(model):
        return read_memory(model).settings


def _unmatched(patterns: Sequence[str], models: Sequence[Model]) -> list[str]:
    used = {pattern for model in models if patterns for pattern, _ in read_matching(model, Mesher(model), patterns)}
    return [pattern for pattern in patterns if pattern not in used]
