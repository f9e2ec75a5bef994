"""Answers about a document. They remember the last model and plan, but need neither: new ones answer alike."""

from collections.abc import Callable
from dataclasses import fields, replace

from bim_bspo.comparing import compare
from bim_bspo.errors import InputError
from bim_bspo.layout import Layout
from bim_bspo.model.building import Memory
from bim_bspo.results.plan import Plan
from bim_bspo.results.reliance import Reliance
from bim_bspo.settings import Settings
from bim_bspo.settings.files import ProductSettings
from bim_bspo.settings.mounting import Pin
from bim_bspo.workbench import Workbench

from ..inputs.project import Project, open_project
from ..outputs.kinds import Result
from ..outputs.result_json import plan_json
from .comparisons import curve_row, radio_table
from .controls import for_this_page
from .document import Document, Json, Snapshot, count_to_ask_for
from .downloads import LABELS, Download, download, repeating_settings
from .maps import SIGNAL
from .marks import of_type
from .overview import overview
from .stack import stack_json
from .views import Views

_FOR_READING = ("encoding", "access_points", "routers", "storey_height_m", "room_height_m")


class Answers:
    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self._project: tuple[object, Project] | None = None
        self._bench: tuple[object, Workbench, Views] | None = None
        self._plan: tuple[Document, Plan] | None = None

    def view(self, document: Document) -> Json:
        plan = self._plan_of(document)
        return overview(plan, document) | self._ready(document)[1].whole(plan)

    def storey(self, document: Document, level: int, shown: str = SIGNAL) -> Json:
        """`shown` is the name of a map."""
        return self._ready(document)[1].storey(self._plan_of(document), document.layout, level, shown)

    def stack(self, document: Document, pixels: list[float]) -> Json:
        return stack_json(self._plan_of(document), pixels)

    def drag(
        self, document: Document, station: str, level: int, at: list[float], shown: str = SIGNAL, is_quick: bool = False
    ) -> Json:
        layout = self._moved(document, station, level, at)
        return self._ready(document)[1].dragged(self._plan_of(document), layout, station, level, shown, is_quick)

    def point(self, document: Document, level: int, at: list[float]) -> Json:
        return self._ready(document)[1].point(self._plan_of(document), document.layout, level, at)

    def marks(
        self,
        document: Document,
        check: int | None = None,
        reliance: list[str] | None = None,
        wall_type: str = "",
        elements: list[str] | None = None,
    ) -> dict[int, str]:
        """By level, the outline of what one of these names."""
        plan, views = self._plan_of(document), self._ready(document)[1]
        if elements is not None:
            return views.marks(elements)
        if check is not None:
            return views.marks(plan.checks[check].elements)
        return views.marks(self._reliance(document, reliance).elements if reliance else of_type(plan.site, wall_type))

    def curve(self, document: Document) -> list[Json]:
        """Each row is scored just as picking it would be."""
        bench = self._ready(document)[0]
        layouts = bench.sweep(document.layout, self._progress)
        return [curve_row(bench.evaluate(layout), count_to_ask_for(layout)) for layout in layouts]

    def radios(self, document: Document) -> Json:
        """Round the pinned stations, as picking a row plans."""
        devices = tuple(replace(each, radio=None, channel=None) for each in document.layout.devices)
        building = replace(
            self._read(document).building, devices=devices, memory=Memory({}, document.layout.last_number)
        )
        settings = Settings(**document.settings)
        return radio_table(compare(building, settings, self._progress), settings.radio)

    def download(self, document: Document, kind: str) -> Download:
        if kind not in LABELS:
            raise InputError(f"'{kind}' is no download of this page. Reload it.")
        self._progress("Writing")
        project = self._read(document)
        file = download(kind, Result(self._plan_of(document), project.model, project.building), document)
        return file._replace(warnings=tuple(map(for_this_page, file.warnings)))

    def snapshot(self, document: Document) -> Snapshot:
        plan = self._plan_of(document)
        return Snapshot(plan_json(plan), repeating_settings(plan, document))

    def _reliance(self, document: Document, key: list[str]) -> Reliance:
        for each in self._plan_of(document).rests_on:
            if [each.kind, each.type, each.material_class, each.basis] == key:
                return each
        raise InputError('The plan no longer rests on that type. Look for it under "All types".')

    def _moved(self, document: Document, station: str | None, level: int, at: list[float]) -> Layout:
        bench, views = self._ready(document)
        name = None if station is None else document.free_station(station).id
        return bench.moved(document.layout, name, views.on_site(at), level)

    def _plan_of(self, document: Document) -> Plan:
        bench, unpriced = self._ready(document)[0], _without_the_product(document)
        if self._plan is None or self._plan[0] != unpriced:
            self._plan = (unpriced, bench.evaluate(document.layout))
        return replace(self._plan[1], settings=Settings(**document.settings))

    def _ready(self, document: Document) -> tuple[Workbench, Views]:
        document, pins = _without_the_product(document), _installed(document)
        key = (document.model, document.linked, document.settings, pins)
        if self._bench is None or self._bench[0] != key:
            building = self._read(document).building
            self._progress("Finding rooms and ceilings")
            bench = Workbench(building, Settings(**document.settings, pins=pins))
            self._bench = (key, bench, Views(bench))
        return self._bench[1:]

    def _read(self, document: Document) -> Project:
        if self._project is None or self._project[0] != _reading_key(document):
            self._progress(f"Reading {document.model.name}")
            project = open_project(document.model, document.linked, None, {**document.settings, "fresh": True})
            return self._remember(document, project.without_notices())
        return self._project[1]

    def _remember(self, document: Document, project: Project) -> Project:
        self._project = (_reading_key(document), project)
        return project


def _reading_key(document: Document) -> object:
    return document.model, document.linked, [document.settings.get(key) for key in _FOR_READING]


def _without_the_product(document: Document) -> Document:
    """Only the outputs read these, so typing a price need not trace the building again."""
    idle = {each.name for each in fields(ProductSettings)}
    return document._replace(settings={key: value for key, value in document.settings.items() if key not in idle})


def _installed(document: Document) -> tuple[Pin, ...]:
    """The stations that the readings speak of. The model need not hold them."""
    return tuple(
        Pin(id=each.id, x=each.position[0], y=each.position[1], z=each.position[2])
        for each in document.layout.devices
        if each.is_ours and each.id in document.settings.get("installed_ids", ())
    )
