"""Answers about a document. It remembers the last model and plan, but needs neither: a new engine answers alike."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.layout import Layout
from bim_bspo.model.building import Device
from bim_bspo.placement.carrying import carried, under_pins
from bim_bspo.remembered import NEVER_REMEMBERED
from bim_bspo.results.plan import Plan
from bim_bspo.settings import Settings
from bim_bspo.site.site import Site
from bim_bspo.support.naming import listed
from bim_bspo.workbench import Workbench

from ..files.links import with_named_links
from ..files.reading import naming
from ..inputs.project import Project, open_project
from ..outputs.kinds import Result
from ..outputs.result_json import plan_json
from .controls import for_this_page
from .document import Document, Edited, Json, Snapshot
from .downloads import LABELS, Download, download, repeating_settings
from .form import with_typed
from .saved import Saved, what_is_new, with_present_files
from .views import Views, curve_row

_NOT_IN_A_DOCUMENT = {
    key for key in NEVER_REMEMBERED if key not in ("drawing_date", "readings") and not key.startswith("max_")
}
_OF_PINS = ("pins", "pinned_ids", "unpinned_ids")
_FOR_READING = ("encoding", "access_points", "routers", "storey_height_m", "room_height_m")


class Engine:
    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self._project: tuple[object, Project] | None = None
        self._bench: tuple[object, Workbench, Views] | None = None
        self._plan: tuple[Document, Plan] | None = None

    def open(self, model: Path, linked: tuple[Path, ...], given: Mapping[str, Any]) -> Edited:
        """A model that holds stations is shown as it is, unless the settings ask for a number. Any other is planned."""
        self._progress(f"Reading {model.name}")
        linked = tuple(with_named_links(model, linked, given.get("links", {})))
        project = open_project(model, linked, None, given)
        settings = project.settings
        kept = {key: value for key, value in settings.changes().items() if key not in _NOT_IN_A_DOCUMENT}
        document = Document(model, linked, kept)
        self._project = (_reading_key(document), project.without_notices())
        with naming(model.name):
            document = document._replace(layout=self._ready(document)[0].first_layout(settings))
            is_shown = project.building.devices and not settings.stations
            edited = self._evaluated(document) if is_shown else self.plan(document, settings.stations)
        return edited._replace(notices=tuple(map(for_this_page, project.notices)))

    def resume(self, saved: Saved, model: Path | None, linked: tuple[Path, ...], given: Mapping[str, Any]) -> Edited:
        """The saved plan, in the model as it is now. Over it goes whatever has been said since it was saved."""
        document, notices = with_present_files(saved, model, linked)
        building = self._read(document).building
        if building.id != saved.project:
            raise InputError(
                f"The saved plan is of another project ({saved.document.model.name}) than {document.model.name}. "
                "Nothing was changed. Give each project its own folder with --save."
            )
        layout, site = document.layout, self._site(document)
        devices, moves = carried(site, layout.devices, saved.in_site_frame)
        ours, theirs = (
            (each for each in devices if each.is_ours),
            (each for each in building.devices if not each.is_ours),
        )
        document = document._replace(layout=layout._replace(devices=(*ours, *theirs)))
        if saved.by_hand:
            notices.append(f"settings.toml was changed by hand, and the plan takes its {listed(list(saved.by_hand))}.")
        for values in (saved.by_hand, what_is_new(given, saved.given)):
            document = self._overlaid(document, values)
        with naming(document.model.name):
            return self._evaluated(document)._replace(notices=(*notices, *moves))

    def snapshot(self, document: Document) -> Snapshot:
        plan = self._plan_of(document)
        return Snapshot(plan_json(plan), repeating_settings(plan, document))

    def view(self, document: Document) -> Json:
        return self._ready(document)[1].whole(self._plan_of(document))

    def plan(self, document: Document, count: int | None = None) -> Edited:
        layout = self._ready(document)[0].planned(document.layout, count, self._progress)
        return self._evaluated(document._replace(layout=layout))

    def move(self, document: Document, station: str | None, level: int, at: list[float]) -> Edited:
        """Without a station, it adds one."""
        return self._evaluated(document._replace(layout=self._moved(document, station, level, at)))

    def delete(self, document: Document, station: str) -> Edited:
        gone = _own_station(document, station)
        if not (devices := tuple(each for each in document.layout.devices if each is not gone)):
            raise InputError("A plan needs at least one station. Add another before you delete this one.")
        return self._evaluated(document._replace(layout=document.layout._replace(devices=devices)))

    def pin(self, document: Document, station: str, is_pinned: bool) -> Edited:
        layout = document.layout.with_changed(_own_station(document, station).id, is_pinned=is_pinned)
        return self._evaluated(document._replace(layout=layout))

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
        if not was_chosen:
            lists["include_rooms" if is_served else "exclude_rooms"].append(room)
        return self._with_settings(document, {**document.settings, **lists})

    def link(self, document: Document, linked: tuple[Path, ...]) -> Edited:
        """The last search knew nothing of what these models hold."""
        layout = document.layout._replace(search=None)
        return self._evaluated(document._replace(linked=(*document.linked, *linked), layout=layout))

    def storey(self, document: Document, level: int) -> Json:
        views, plan = self._ready(document)[1], self._plan_of(document)
        return views.storey(plan, document.layout, level) | views.signal(plan, document.layout, level)

    def drag(self, document: Document, station: str, level: int, at: list[float]) -> Json:
        views, layout = self._ready(document)[1], self._moved(document, station, level, at)
        return views.signal(self._plan_of(document), layout, level) | {"at": views.place_of(layout, station)}

    def point(self, document: Document, level: int, at: list[float]) -> Json:
        return self._ready(document)[1].point(document.layout, level, at)

    def curve(self, document: Document) -> list[Json]:
        """Each row is scored just as picking it would be."""
        bench = self._ready(document)[0]
        return [curve_row(bench.evaluate(layout)) for layout in bench.sweep(document.layout, self._progress)]

    def download(self, document: Document, kind: str) -> Download:
        if kind not in LABELS:
            raise InputError(f"'{kind}' is no download of this page. Reload it.")
        self._progress("Writing")
        project = self._read(document)
        file = download(kind, Result(self._plan_of(document), project.model, project.building), document)
        return file._replace(warnings=tuple(map(for_this_page, file.warnings)))

    def _overlaid(self, document: Document, given: Mapping[str, Any]) -> Document:
        """With these settings over its own, their links beside its own, and their pins over its stations."""
        linked = tuple(with_named_links(document.model, document.linked, given.get("links", {})))
        kept = {key: value for key, value in given.items() if key not in _NOT_IN_A_DOCUMENT}
        document = self._under(document._replace(linked=linked), {**document.settings, **kept})
        if not (pins := {key: given[key] for key in _OF_PINS if given.get(key)}):
            return document
        devices = under_pins(self._site(document), document.layout.devices, Settings(**document.settings, **pins))
        return document._replace(layout=document.layout._replace(devices=tuple(devices)))

    def _site(self, document: Document) -> Site:
        return self._ready(document)[0].site

    def _with_settings(self, document: Document, values: Mapping[str, Any]) -> Edited:
        return self._evaluated(self._under(document, values))

    def _under(self, document: Document, values: Mapping[str, Any]) -> Document:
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
        return document._replace(layout=document.layout._replace(devices=devices))

    def _moved(self, document: Document, station: str | None, level: int, at: list[float]) -> Layout:
        bench, views = self._ready(document)
        name = None if station is None else _own_station(document, station).id
        return bench.moved(document.layout, name, views.on_site(at), level)

    def _evaluated(self, document: Document) -> Edited:
        """Scoring gives new stations their ids and channels, which the document then keeps."""
        layout = Layout.of(self._plan_of(document), document.layout.search)
        document = document._replace(layout=layout)
        return Edited(document, self.view(document))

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
            project = open_project(
                document.model, document.linked, None, {**document.settings, "fresh": True}
            ).without_notices()
            self._project = (_reading_key(document), project)
        return self._project[1]


def _reading_key(document: Document) -> object:
    return document.model, document.linked, [document.settings.get(key) for key in _FOR_READING]


def _own_station(document: Document, name: str) -> Device:
    device = next((each for each in document.layout.devices if each.id == name), None)
    if device is None or not device.is_ours:
        raise InputError(f"{name} is no station of this plan's own. Move the model's access points in the model.")
    return device
