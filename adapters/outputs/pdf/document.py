"""The drawing set: a cover, a plan of each storey, a detail for each station, a riser diagram, and the schedules."""

import io
from collections.abc import Callable, Sequence

from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Frame

from bim_bspo.results.plan import Plan, Station
from bim_bspo.version import VERSION

from ...drawing.ceiling_plan import Draughtsman, Drawing
from ...drawing.legend import stack_keys
from ...drawing.shapes import printable
from ...drawing.stack import stacked_view
from ...drawing.styles import MUTED
from ..paper import BLOCK_MM, BORDER_MM, Paper
from ..roles import stations_text, to_install
from ..wording import storey_text
from .pages import COLUMN_BREAK, basis, cover, plan_title, room_schedule, station_schedule
from .painter import in_millimetres, paint, write
from .right_to_left import isolated
from .title_block import SHEET_COUNT, SheetTitle, frame_sheet, plan_keys

GUTTER_MM = 8.0
COLUMN_MM = 180.0
DETAIL_MM = (125.0, 115.0)
CAPTION_MM = 17.0


def pdf_bytes(plan: Plan) -> bytes:
    return _DrawingSet(plan).content()


def _index_row(plan: Plan, drawing: Drawing) -> tuple[str, ...]:
    here = to_install(plan, drawing.section.level)
    return drawing.section.name, f"1:{drawing.view.scale}", stations_text(plan, here) if here else "none"


class _DrawingSet:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._paper, self._draughtsman = plan, Paper(plan.settings.paper_size), Draughtsman(plan)
        width_mm, height_mm = self._paper.size_mm
        self._keys = plan_keys(plan)
        self._file = io.BytesIO()
        self._canvas = Canvas(self._file, (width_mm * mm, height_mm * mm), pageCompression=1, invariant=1)
        self._canvas.setTitle(f"Base stations: {printable(plan.site.building.name)}")
        self._canvas.setCreator(f"bim-bspo {VERSION}")
        self._canvas.setAuthor("")
        self._canvas.setSubject("")

    def content(self) -> bytes:
        plan, canvas, width_mm = self._plan, self._canvas, self._paper.field_mm[0]
        storeys = self._draughtsman.storeys(self._paper.plan_mm)
        ours = sorted((each for each in plan.stations if each.is_ours), key=lambda each: each.mount.level)
        index = [_index_row(plan, each) for each in storeys]
        self._flow("Cover: findings, checks and materials", lambda width: list(cover(plan, width, index)), 2)
        for drawing in storeys:
            self._storey_plan(drawing)
        self._details(ours)
        if len(storeys) > 1:
            self._riser_diagram()
        measurements = self._draughtsman.measurements
        self._flow("Station schedule", lambda width: list(station_schedule(plan, measurements, width)), 1)
        columns = max(1, int(width_mm // COLUMN_MM))
        self._flow("What the plan rests on", lambda width: list(basis(plan, width)), columns)
        self._flow("Room schedule", lambda width: [room_schedule(plan, width)], columns)
        count = canvas.getPageNumber() - 1
        canvas.beginForm(SHEET_COUNT, 0, -2, 20, 5)
        write(canvas, (0, 0), str(count), 3.2, 10)
        canvas.endForm()
        canvas.save()
        return self._file.getvalue()

    def _end_sheet(self, sheet: SheetTitle) -> None:
        frame_sheet(self._canvas, self._plan, self._paper, sheet)
        key = str(self._canvas.getPageNumber())
        self._canvas.bookmarkPage(key)
        self._canvas.addOutlineEntry(f"{key} {printable(sheet.title)}", key)
        self._canvas.showPage()

    def _storey_plan(self, drawing: Drawing) -> None:
        (width_mm, height_mm), section = self._paper.plan_mm, drawing.section
        with in_millimetres(self._canvas, BORDER_MM + width_mm / 2, BORDER_MM + BLOCK_MM + height_mm / 2):
            paint(self._canvas, drawing.shapes)
            floor = f"{isolated(section.name[:60])}, floor at {section.elevation_m:+.2f} m"
            note = f"{floor}. {storey_text(self._plan, section.level)}"
            write(self._canvas, (4 - width_mm / 2, height_mm / 2 + 1), note, 3.2, width_mm - 8)
        title = f"{plan_title(self._plan)}: {isolated(section.name)}"
        self._end_sheet(SheetTitle(title, f"1:{drawing.view.scale}", drawing.view, True, self._keys))

    def _riser_diagram(self) -> None:
        plan, (width_mm, height_mm) = self._plan, self._paper.field_mm
        with in_millimetres(self._canvas, BORDER_MM + width_mm / 2, BORDER_MM + BLOCK_MM + height_mm / 2):
            paint(self._canvas, stacked_view(plan, (width_mm, height_mm)).shapes)
        self._end_sheet(SheetTitle("Riser diagram", keys=stack_keys(plan)))

    def _details(self, stations: Sequence[Station]) -> None:
        field_mm = self._paper.field_mm
        columns, rows = (max(1, int(whole // part)) for whole, part in zip(field_mm, DETAIL_MM, strict=True))
        width_mm, height_mm = field_mm[0] / columns, field_mm[1] / rows
        for first in range(0, len(stations), columns * rows):
            for place, station in enumerate(stations[first : first + columns * rows]):
                drawing = self._draughtsman.detail(station, (width_mm - 6, height_mm - CAPTION_MM - 4))
                x_mm, y_mm = place % columns * width_mm, (rows - 1 - place // columns) * height_mm
                with in_millimetres(self._canvas, BORDER_MM + x_mm, BORDER_MM + BLOCK_MM + y_mm):
                    self._detail(station, drawing, width_mm, height_mm)
            self._end_sheet(SheetTitle("Setting-out details", "As noted", drawing.view, keys=self._keys))

    def _detail(self, station: Station, drawing: Drawing, width_mm: float, height_mm: float) -> None:
        canvas, north_rad = self._canvas, self._plan.site.building.north_rad
        canvas.setLineWidth(0.18)
        canvas.rect(0, 0, width_mm, height_mm)
        title = ", ".join(isolated(each[:60]) for each in (station.id, drawing.section.name, station.room) if each)
        measured = "; ".join(each.text(north_rad) for each in self._draughtsman.measurements[station.id])
        write(canvas, (3, 11.5), title, 3.4, width_mm - 6, is_bold=True)
        write(canvas, (3, 7), measured, 2.7, width_mm - 6)
        write(canvas, (3, 3), f"Scale 1:{drawing.view.scale}", 2.4, width_mm - 6, colour=MUTED)
        canvas.translate(width_mm / 2, (height_mm + CAPTION_MM - 2) / 2)
        paint(canvas, drawing.shapes)

    def _flow(self, title: str, make_story: Callable[[float], list[Flowable]], columns: int) -> None:
        """Fills columns, sheet after sheet. `make_story` is given a column's width in points."""
        field_mm = self._paper.field_mm
        width_mm = (field_mm[0] - GUTTER_MM) / columns - GUTTER_MM
        story = make_story(width_mm * mm)
        while story:
            for column in range(columns):
                left_mm = BORDER_MM + GUTTER_MM + column * (width_mm + GUTTER_MM)
                box_mm = (left_mm, BORDER_MM + BLOCK_MM + GUTTER_MM / 2, width_mm, field_mm[1] - 1.5 * GUTTER_MM)
                x, y, width, height = (each * mm for each in box_mm)
                story = self._filled(Frame(x, y, width, height, 0, 0, 0, 0), story)
            self._end_sheet(SheetTitle(title))

    def _filled(self, frame: Frame, story: list[Flowable]) -> list[Flowable]:
        """What is left of the story once the frame is full."""
        for place, flowable in enumerate(story):
            if flowable is COLUMN_BREAK:
                return story[place + 1 :]
            if not frame.add(flowable, self._canvas, trySplit=1):
                parts = frame.split(flowable, self._canvas)
                if parts and frame.add(parts[0], self._canvas, trySplit=1):
                    return [*parts[1:], *story[place + 1 :]]
                return story[place:]
        return []
