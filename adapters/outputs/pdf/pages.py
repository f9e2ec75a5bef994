"""The text and the tables of the cover and the schedules. They flow over as many sheets as they need."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, LongTable, Paragraph, Spacer

from bim_bspo.results.plan import Plan, by_room

from ...drawing.channels import shows_channels
from ...drawing.exclusions import excluded_rooms, exclusions_text
from ...drawing.section import level_name
from ...drawing.setting_out import Measurement
from ...drawing.styles import INK, MUTED
from ..findings import Finding, headline
from ..materials import bill_note, bill_of_materials
from ..units import years_text
from ..wording import accuracy_text, all_clear_text, cables_text, changes_text, other_warnings
from .fonts import font_runs, text_width
from .right_to_left import LEFT_TO_RIGHT, continued, has_right_to_left

PROBLEM = "#a33d00"
COLUMN_BREAK = Spacer(0, 0)
MOST_CELL_CHARS = 200
"""A row cannot be taller than a sheet."""

_CELL_PADDING = 3


def cover(plan: Plan, width: float, drawings: Sequence[tuple[str, ...]]) -> Iterator[Flowable]:
    """`width` is that of a column, in points. `drawings` lists each storey's name, scale and stations."""

    def sentence(text: str, size: float = 9.5, **style: Any) -> Paragraph:
        return _words(LEFT_TO_RIGHT + text, size, width, **style)

    yield sentence(f"Wireless base stations, {plan.settings.profile.name}", 11, colour=MUTED)
    yield _words(plan.settings.drawing_project or plan.site.building.name, 24, width, is_bold=True)
    yield from _heading("Checks on the model")
    for check in plan.checks:
        colour = PROBLEM if check.severity == "doubt" else INK
        yield sentence(f"{check.severity.capitalize()}. {check.message}", colour=colour)
    if not plan.checks:
        yield sentence(all_clear_text(plan))
    yield from (sentence(f"Warning. {warning}") for warning in other_warnings(plan))
    yield from _heading("Findings")
    for finding in headline(plan):
        colour = PROBLEM if finding.is_problem else INK
        yield sentence(_finding_title(finding), 11, is_bold=True, colour=colour, space_after=0)
        yield sentence(finding.detail)
    if exclusions := exclusions_text(plan.site):
        yield sentence(exclusions)
    if changes := changes_text(plan):
        yield sentence(f"Against the earlier plan: {changes}")
    yield COLUMN_BREAK
    yield from _heading("Bill of materials")
    bill = bill_of_materials(plan)
    yield _table(bill, width, (5, 1.4, 1.7, 1.9)[: len(bill[0])], numeric=(1, 2, 3))
    if note := bill_note(plan):
        yield Spacer(0, 2 * mm)
        yield sentence(note, 8.5)
    yield from _heading("Ceiling plans")
    yield _table([("Storey", "Scale", "Stations"), *drawings], width, (5, 1.5, 1.5), numeric=(1, 2))
    yield from _heading("Notes for the installer")
    notes = [
        "Dimensions run to the station's centre, square to a wall's face or a grid line. Mark the point on the floor "
        "and plumb it up. Heights are above the floor of the station's room.",
        "A ceiling plan shows only the stations on its own storey. Each has a detail after the plans.",
        f"Cables: {'. '.join(cables_text(plan))} Agree the routes on site.",
        accuracy_text(plan),
    ]
    yield from map(sentence, notes)


def station_schedule(plan: Plan, measurements: Mapping[str, Sequence[Measurement]], width: float) -> Flowable:
    rows = [
        (
            "Station",
            "Storey",
            "Room",
            "Setting out, mm",
            "Mounted on",
            "Height, mm",
            "Channel",
            "Sensors",
            "Cable, m",
            "World x, m",
            "World y, m",
        )
    ]
    for each in plan.stations:
        setting_out = "; ".join(one.text(plan.site.building.north_rad) for one in measurements[each.id])
        rows.append(
            (
                each.id + ("" if each.is_ours else " (existing)"),
                level_name(plan.site, each.mount.level),
                each.room or "-",
                setting_out or "By world coordinates",
                each.ceiling if each.ceiling not in (None, "space top") else "check on site",
                f"{each.mounting_height_m * 1000:.0f}",
                str(each.channel),
                str(each.sensors),
                "-" if each.cable_m is None else f"{each.cable_m:.1f}",
                f"{each.x:.3f}",
                f"{each.y:.3f}",
            )
        )
    shares = [2, 3, 4, 8, 3, 2.2, 2.3, 2.3, 2, 2.5, 2.5]
    shown = [column for column, name in enumerate(rows[0]) if name != "Channel" or shows_channels(plan.settings)]
    cells = [[row[column] for column in shown] for row in rows]
    return _table(cells, width, [shares[column] for column in shown], numeric=range(5, len(shown)))


def room_schedule(plan: Plan, width: float) -> Flowable:
    rows = [("Room", "Storey", "Station", "Margin, dB", "Battery life")]
    for service in by_room(plan):
        worst = service.links[0]
        life = years_text(worst.battery_years) if worst.covered else "NOT COVERED"
        storey = level_name(plan.site, service.host.level)
        rows.append((service.host.room.label, storey, ", ".join(service.stations), f"{worst.margin_db:.1f}", life))
    rows += [(room.label, room.storey.name, "excluded", "-", "-") for room in excluded_rooms(plan.site)]
    return _table(rows, width, (5.5, 3, 2.4, 2.6, 2.7), numeric=(3, 4))


def _finding_title(finding: Finding) -> str:
    """Most figures say what they are about."""
    return (
        f"{finding.topic}: {finding.figure}" if finding.topic in ("Battery life", "On site", "Cost") else finding.figure
    )


def _heading(text: str) -> Iterator[Flowable]:
    yield Spacer(0, 4 * mm)
    yield _Heading(text, ParagraphStyle("", fontName="Helvetica-Bold", fontSize=14, leading=21))


class _Heading(Paragraph):
    """It does not fit at the very foot of a column, so it stays with what follows."""

    def wrap(self, availWidth: float, availHeight: float) -> tuple[float, float]:
        width, height = super().wrap(availWidth, availHeight)
        return width, height if availHeight > 25 * mm else availHeight + 1

    def split(self, availWidth: float, availHeight: float) -> list[Flowable]:
        return []


def _words(
    text: str,
    size: float,
    width: float,
    *,
    colour: str = INK,
    is_bold: bool = False,
    is_right: bool = False,
    space_after: float = 5,
) -> Paragraph:
    lines = _lines(text, size, width, is_bold) if has_right_to_left(text) else [text]
    markup = "<br/>".join(
        "".join(f'<font name="{font}">{escape(piece)}</font>' for font, piece in font_runs(line, is_bold))
        for line in lines
    )
    style = ParagraphStyle("", fontSize=size, leading=1.3 * size, textColor=HexColor(colour), spaceAfter=space_after)
    style.alignment = TA_RIGHT if is_right else TA_LEFT
    return Paragraph(markup, style)


def _lines(text: str, size: float, width: float, is_bold: bool) -> list[str]:
    """Text is broken into lines before it is reordered, or a right-to-left name would be read from the bottom up."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size, is_bold) < width:
            lines[-1] += f" {word}"
        else:
            lines.append(continued(word, text))
    return lines


def _table(rows: Sequence[Sequence[str]], width: float, shares: Sequence[float], numeric: Sequence[int]) -> Flowable:
    widths = [width * share / sum(shares) for share in shares]
    cells = [
        [
            _words(
                cell[:MOST_CELL_CHARS],
                8.5,
                widths[column] - 2 * _CELL_PADDING,
                is_bold=not row,
                is_right=column in numeric,
            )
            for column, cell in enumerate(texts)
        ]
        for row, texts in enumerate(rows)
    ]
    style: list[Any] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, "#c5cacf"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.7, INK),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", (0, 0), (-1, -1), _CELL_PADDING) for side in ("LEFT", "RIGHT")),
    ]
    return LongTable(cells, widths, style=style, repeatRows=1)
