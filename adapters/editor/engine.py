"""The edits. With the questions of `Answers`, they are all that the page can ask."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from bim_bspo.comparing import options
from bim_bspo.errors import InputError
from bim_bspo.layout import Layout
from bim_bspo.placement.carrying import carried, under_pins
from bim_bspo.remembered import NEVER_REMEMBERED
from bim_bspo.settings import Settings
from bim_bspo.settings.files import FILE_LIMITS
from bim_bspo.settings.mounting import ROLES
from bim_bspo.site.site import Site
from bim_bspo.support.naming import listed, matches
from bim_bspo.support.validation import one_of

from ..files.links import with_named_links
from ..files.reading import naming
from ..inputs.project import open_project
from ..inputs.readings import read_readings
from ..inputs.settings import read_given
from .answers import Answers
from .choices import room_names, with_names, with_served, with_wall_type, with_zone, without_zone
from .controls import for_this_page
from .document import Document, Edited, Json, count_to_ask_for
from .form import with_typed
from .saved import Saved, what_is_new, with_present_files

_OF_PINS = ("pins", "pinned_ids", "unpinned_ids")
_OF_READINGS = ("readings", "installed_ids")
_NOT_IN_A_DOCUMENT = set(NEVER_REMEMBERED) - {"drawing_date", *_OF_READINGS, *FILE_LIMITS}


class Engine(Answers):
    """Each edit takes a document, and returns the next one with its view."""

    def open(self, model: Path, linked: tuple[Path, ...], given: Mapping[str, Any]) -> Edited:
        """A model that holds stations is shown as it is, unless the settings ask for a number. Any other is planned."""
        self._progress(f"Reading {model.name}")
        linked = tuple(with_named_links(model, linked, given.get("links", {})))
        project = open_project(model, linked, None, given)
        settings = project.settings
        document = Document(model, linked, _for_a_document(settings.changes()))
        self._remember(document, project.without_notices())
        with naming(model.name):
            layout = self._ready(_without_readings(document))[0].first_layout(settings)
            document = _with_installed(document._replace(layout=layout))
            is_shown = project.building.devices and not settings.stations
            edited = self._evaluated(document) if is_shown else self.plan(document, settings.stations)
            # The settings that this page downloads hold every station, but only some of them stay pinned.
            if settings.stations and (free := {pin.id for pin in settings.pins if not pin.stays_pinned}):
                devices = (
                    replace(each, is_pinned=each.is_pinned and each.id not in free)
                    for each in edited.document.layout.devices
                )
                edited = self._evaluated(edited.document.with_devices(devices))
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
        site = self._site(_without_readings(document))
        devices, moves = carried(site, document.layout.devices, saved.in_site_frame)
        document = self._with_the_models_devices(document.with_devices(devices))
        if saved.by_hand:
            notices.append(f"settings.toml was changed by hand, and the plan takes its {listed(list(saved.by_hand))}.")
        for values in (saved.by_hand, what_is_new(given, saved.given)):
            document = self._overlaid(document, values)
        with naming(document.model.name):
            return self._evaluated(document)._replace(notices=(*notices, *moves))

    def load(self, document: Document, file: Path) -> Edited:
        """A settings file that lists a whole plan takes the place of this one. Any other is laid over it."""
        given = read_given(file)
        if not given.get("pins") or not given.get("stations"):
            keys = listed(list(given), 8) or "nothing"
            document, notice = self._overlaid(document, given), f"{file.name} sets {keys}."
        else:
            bare = document._replace(settings={}, layout=Layout((), document.layout.last_number))
            given = {key: value for key, value in given.items() if key not in ("pinned_ids", "unpinned_ids")}
            document = self._overlaid(bare, given)
            notice = f"This is now the plan of {file.name}. Undo brings back the earlier one."
        with naming(file.name):
            edited = self._evaluated(document)
            if (count := given.get("stations")) and count != count_to_ask_for(edited.document.layout):
                edited = self.plan(edited.document, count)
        return edited._replace(notices=(notice,))

    def plan(self, document: Document, count: int | None = None) -> Edited:
        bench, layout = self._ready(document)[0], document.layout
        if layout.search and _network(layout.search.settings) != _network(document.settings):
            layout = bench.without_drafts(layout)
        return self._evaluated(document._replace(layout=bench.planned(layout, count, self._progress)))

    def pick(self, document: Document, option: str) -> Edited:
        """A row of `radios`."""
        settings = next(each.settings for each in options(Settings(**document.settings)) if each.name == option)
        if _network(settings.changes()) != _network(document.settings):
            document = document._replace(layout=self._ready(document)[0].without_drafts(document.layout))
        return self.plan(self._under(document, settings.changes()))

    def move(self, document: Document, station: str | None, level: int, at: list[float]) -> Edited:
        """Without a station, it adds one."""
        return self._evaluated(document._replace(layout=self._moved(document, station, level, at)))

    def delete(self, document: Document, station: str) -> Edited:
        gone = document.free_station(station)
        if not (devices := tuple(each for each in document.layout.devices if each is not gone)):
            raise InputError("A plan needs at least one station. Add another before you delete this one.")
        return self._evaluated(document.with_devices(devices))

    def pin(self, document: Document, station: str, is_pinned: bool) -> Edited:
        layout = document.layout.with_changed(document.free_station(station).id, is_pinned=is_pinned)
        return self._evaluated(document._replace(layout=layout))

    def role(self, document: Document, station: str, role: str) -> Edited:
        """It pins the station, or the next search would be free to undo it."""
        name, role = document.own_station(station).id, one_of(ROLES)("role", role)
        return self._evaluated(document._replace(layout=document.layout.with_changed(name, role=role, is_pinned=True)))

    def setting(self, document: Document, name: str, text: str) -> Edited:
        return self._with_settings(document, with_typed(document.settings, name, text))

    def names(self, document: Document, name: str, names: list[str]) -> Edited:
        return self._with_settings(document, with_names(document.settings, name, names))

    def list_rooms(self, document: Document, name: str, rooms: list[str]) -> Edited:
        added = room_names(self._site(document), rooms).values()
        return self.names(document, name, [*document.settings.get(name, ()), *added])

    def serve(self, document: Document, rooms: list[str], is_served: bool) -> Edited:
        names = room_names(self._site(document), rooms)
        return self._with_settings(document, with_served(document.settings, names, is_served))

    def zone(self, document: Document, rooms: list[str], typed: Mapping[str, str]) -> Edited:
        names = room_names(self._site(document), rooms).values()
        return self._with_settings(document, with_zone(document.settings, names, typed))

    def unzone(self, document: Document, place: int) -> Edited:
        return self._with_settings(document, without_zone(document.settings, place))

    def wall_type(self, document: Document, name: str, material_class: str) -> Edited:
        return self._with_settings(document, with_wall_type(document.settings, name, material_class))

    def rely(self, document: Document, key: list[str], material_class: str) -> Edited:
        """Confirms or corrects a type that the plan rests on."""
        chosen = self._reliance(document, key).setting(Settings(**document.settings), material_class)
        return self._with_settings(document, {**document.settings, **chosen})

    def readings(self, document: Document, file: Path | None = None) -> Edited:
        """They take the place of any earlier ones, and speak of the stations that hang now. Without a file, none."""
        values = {**_without_readings(document).settings, "readings": read_readings(file) if file else ()}
        return self._with_settings(document, values)

    def silence(self, document: Document, rooms: list[str]) -> Edited:
        """A reading for each of these rooms: no station hears its sensor."""
        added = [{"room": each} for each in room_names(self._site(document), rooms)]
        readings = [*document.settings.get("readings", ()), *added]
        return self._with_settings(document, {**document.settings, "readings": readings})

    def link(self, document: Document, linked: tuple[Path, ...]) -> Edited:
        """A model takes the place of a link that has its name."""
        others = (each for each in document.linked if all(each.name != new.name for new in linked))
        return self._with_links(document, (*others, *linked))

    def unlink(self, document: Document, place: int) -> Edited:
        return self._with_links(document, tuple(each for at, each in enumerate(document.linked) if at != place))

    def _with_links(self, document: Document, linked: tuple[Path, ...]) -> Edited:
        """The last search knew nothing of what these models hold."""
        document = document._replace(linked=linked, layout=document.layout._replace(search=None))
        return self._evaluated(self._with_the_models_devices(document))

    def _overlaid(self, document: Document, given: Mapping[str, Any]) -> Document:
        """With these settings over its own, their links beside its own, and their pins over its stations."""
        linked = tuple(with_named_links(document.model, document.linked, given.get("links", {})))
        earlier = (_without_readings(document) if "readings" in given else document).settings
        values = {**earlier, **_for_a_document(given)}
        document = self._under(document._replace(linked=linked), _less_readings(values))
        if pins := {key: given[key] for key in _OF_PINS if given.get(key)}:
            settings = Settings(**document.settings, **pins)
            document = document.with_devices(under_pins(self._site(document), document.layout.devices, settings))
        return self._under(document, values)

    def _with_settings(self, document: Document, values: Mapping[str, Any]) -> Edited:
        return self._evaluated(self._under(document, values))

    def _under(self, document: Document, values: Mapping[str, Any]) -> Document:
        settings, before = Settings(**values), Settings(**document.settings)
        document = document._replace(settings=settings.changes())
        if settings.profile != before.profile or settings.one_channel != before.one_channel:
            document = document.with_devices(
                replace(each, radio=None, channel=None) for each in document.layout.devices
            )
        if (settings.access_points, settings.routers) != (before.access_points, before.routers):
            document = self._with_the_models_devices(document)
        return _with_installed(document)

    def _with_the_models_devices(self, document: Document) -> Document:
        """Its own stations, and those access points and routers of the model's that the model still has."""
        building = self._read(document).building
        routers = {each.id: each for each in building.mains_devices}
        return document.with_devices(
            [
                *(each for each in document.layout.devices if each.is_ours),
                *(routers[each.id] for each in document.layout.devices if not each.is_ours and each.id in routers),
                *(each for each in building.devices if not each.is_ours),
            ]
        )

    def _site(self, document: Document) -> Site:
        return self._ready(document)[0].site

    def _evaluated(self, document: Document) -> Edited:
        """Scoring gives new stations their ids and channels, which the document then keeps."""
        layout = Layout.of(self._plan_of(document), document.layout.search)
        document = document._replace(layout=layout)
        return Edited(document, self.view(document))


def _network(values: Mapping[str, Any]) -> tuple[object, object]:
    return values.get("radio"), values.get("mesh")


def _for_a_document(values: Mapping[str, Any]) -> Json:
    return {key: value for key, value in values.items() if key not in _NOT_IN_A_DOCUMENT}


def _less_readings(values: Mapping[str, Any]) -> Json:
    return {key: value for key, value in values.items() if key not in _OF_READINGS}


def _without_readings(document: Document) -> Document:
    return document._replace(settings=_less_readings(document.settings))


def _with_installed(document: Document) -> Document:
    """Readings speak of the stations that hung when they came, and not of those that are added to mend the plan."""
    if not document.settings.get("readings"):
        return _without_readings(document)
    named = document.settings.get("installed_ids") or ("*",)
    installed = tuple(each.id for each in document.layout.devices if each.id and matches(named, each.id))
    return document._replace(settings={**document.settings, "installed_ids": installed})
