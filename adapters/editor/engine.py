"""Answers about a document. It remembers the last model and plan, but needs neither: a new engine answers alike."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.model.building import Device
from bim_bspo.remembered import NEVER_REMEMBERED
from bim_bspo.results.plan import Plan
from bim_bspo.settings import Settings
from bim_bspo.workbench import Layout, Workbench

from ..files.reading import naming
from ..inputs.project import Project, open_project
from ..outputs.units import power_text, share_text
from .document import Document, Edited, Json
from .downloads import DOWNLOADS
from .form import with_typed
from .views import Views

_FOR_READING = ("encoding", "access_points", "storey_height_m", "room_height_m")


class Engine:
    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self._project: tuple[object, Project] | None = None
        self._bench: tuple[object, Workbench, Views] | None = None
        self._plan: tuple[Document, Plan] | None = None

    def open(self, model: Path, linked: tuple[Path, ...], given: Mapping[str, Any], is_fresh: bool) -> Edited:
        """A model that holds stations is shown as it is, and any other is planned."""
        self._progress(f"Reading {model.name}")
        project = open_project(model, linked, None, given, is_fresh)
        building, settings = project.building, project.settings.changes()
        document = Document(model, linked, settings, Layout(building.devices, building.memory.last_number))
        self._project = (_reading_key(document), project)
        with naming(model.name):
            edited = self._evaluated(document) if building.devices else self.plan(document, project.settings.stations)
        # The stations now record their own pins and number.
        kept = {key: value for key, value in settings.items() if key not in NEVER_REMEMBERED or key.startswith("max_")}
        return edited._replace(document=edited.document._replace(settings=kept))

    def plan(self, document: Document, count: int | None = None) -> Edited:
        plan = self._ready(document)[0].plan(document.layout, count, self._progress)
        return self._edited(document, plan)

    def move(self, document: Document, station: str | None, level: int, at: list[float]) -> Edited:
        """Without a station, it adds one."""
        return self._evaluated(document._replace(layout=self._moved(document, station, level, at)))

    def delete(self, document: Document, station: str) -> Edited:
        gone = _own_station(document, station)
        if not (devices := tuple(each for each in document.layout.devices if each is not gone)):
            raise InputError("A plan needs at least one station. Add another before you delete this one.")
        return self._evaluated(document._replace(layout=document.layout._replace(devices=devices)))

    def pin(self, document: Document, station: str, is_pinned: bool) -> Edited:
        chosen = _own_station(document, station)
        devices = tuple(
            replace(each, is_pinned=is_pinned) if each is chosen else each for each in document.layout.devices
        )
        return self._evaluated(document._replace(layout=document.layout._replace(devices=devices)))

    def setting(self, document: Document, name: str, text: str) -> Edited:
        return self._with_settings(document, with_typed(document.settings, name, text))

    def wall_type(self, document: Document, name: str, material_class: str) -> Edited:
        others = {key: value for key, value in document.settings.get("wall_types", {}).items() if key != name}
        return self._with_settings(document, {**document.settings, "wall_types": {name: material_class, **others}})

    def room(self, document: Document, room: str, is_served: bool) -> Edited:
        lists = {
            key: [each for each in document.settings.get(key, ()) if each != room]
            for key in ("include_rooms", "exclude_rooms")
        }
        was_chosen = any(room in document.settings.get(key, ()) for key in lists)
        lists["include_rooms" if is_served else "exclude_rooms"] += [] if was_chosen else [room]
        return self._with_settings(document, {**document.settings, **lists})

    def link(self, document: Document, linked: tuple[Path, ...]) -> Edited:
        return self._evaluated(document._replace(linked=(*document.linked, *linked)))

    def storey(self, document: Document, level: int) -> Json:
        views = self._ready(document)[1]
        return views.storey(self._plan_of(document), level) | views.signal(document.layout, level)

    def drag(self, document: Document, station: str, level: int, at: list[float]) -> Json:
        views, layout = self._ready(document)[1], self._moved(document, station, level, at)
        return views.signal(layout, level) | {"at": views.place_of(layout, station)}

    def point(self, document: Document, level: int, at: list[float]) -> Json:
        return self._ready(document)[1].point(document.layout, level, at)

    def curve(self, document: Document) -> list[Json]:
        return [
            {
                "count": len(plan.stations),
                "is_enough": plan.covered and plan.meets_rules,
                "floor": share_text(
                    share := plan.covered_floor_share or sum(each.covered for each in plan.areas) / len(plan.areas)
                ),
                "share": share,
                "power": power_text(plan.total_power_w),
                "power_w": plan.total_power_w,
            }
            for plan in self._ready(document)[0].sweep(document.layout, self._progress)
        ]

    def download(self, document: Document, kind: str) -> tuple[str, bytes]:
        self._progress("Writing")
        model = self._read(document).model
        return DOWNLOADS[kind].name(model), DOWNLOADS[kind].content(self._plan_of(document), model)

    def _with_settings(self, document: Document, values: Mapping[str, Any]) -> Edited:
        settings, before = Settings(**values), Settings(**document.settings)
        devices = document.layout.devices
        if settings.profile != before.profile or settings.one_channel != before.one_channel:
            devices = tuple(replace(each, radio=None, channel=None) for each in devices)
        document = document._replace(settings=settings.changes())
        if settings.access_points != before.access_points:
            devices = (
                *(each for each in devices if each.is_ours),
                *(each for each in self._read(document).building.devices if not each.is_ours),
            )
        return self._evaluated(document._replace(layout=document.layout._replace(devices=devices)))

    def _moved(self, document: Document, station: str | None, level: int, at: list[float]) -> Layout:
        bench, views = self._ready(document)
        name = None if station is None else _own_station(document, station).id
        return bench.moved(document.layout, name, views.on_site(at), level)

    def _evaluated(self, document: Document) -> Edited:
        return self._edited(document, self._ready(document)[0].evaluate(document.layout))

    def _edited(self, document: Document, plan: Plan) -> Edited:
        self._plan = (document := document._replace(layout=Layout.of(plan)), plan)
        return Edited(document, self._ready(document)[1].whole(plan))

    def _plan_of(self, document: Document) -> Plan:
        if self._plan is None or self._plan[0] != document:
            self._plan = (document, self._ready(document)[0].evaluate(document.layout))
        return self._plan[1]

    def _ready(self, document: Document) -> tuple[Workbench, Views]:
        key = (document.model, document.linked, document.settings)
        if self._bench is None or self._bench[0] != key:
            building = self._read(document).building
            self._progress("Finding rooms and ceilings")
            bench = Workbench(building, Settings(**document.settings))
            self._bench = (key, bench, Views(bench))
        return self._bench[1:]

    def _read(self, document: Document) -> Project:
        if self._project is None or self._project[0] != _reading_key(document):
            self._progress(f"Reading {document.model.name}")
            project = open_project(document.model, document.linked, None, document.settings, is_fresh=True)
            self._project = (_reading_key(document), project)
        return self._project[1]


def _reading_key(document: Document) -> object:
    return document.model, document.linked, [document.settings.get(key) for key in _FOR_READING]


def _own_station(document: Document, name: str) -> Device:
    device = next((each for each in document.layout.devices if each.id == name), None)
    if device is None or not device.is_ours:
        raise InputError(f"{name} is no station of this plan's own. Move the model's access points in the model.")
    return device
