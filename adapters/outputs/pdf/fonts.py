"""A font for every character, so that a name in any script stays text.

Western European text is set in Helvetica, which every viewer has. Other scripts take the first installed font that
has them, and its glyphs are embedded. Where none has them, Chinese, Japanese and Korean name a font of the viewer's.
"""

import itertools
import os
import struct
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from ...drawing.shapes import printable
from .right_to_left import as_drawn

_FILES = (
    *("arial.ttf", "liberationsans-regular.ttf", "dejavusans.ttf", "segoeui.ttf"),
    *("yugothm.ttc", "meiryo.ttc", "msgothic.ttc", "msyh.ttc", "simsun.ttc", "msjh.ttc", "malgun.ttf"),
    *("leelawui.ttf", "nirmala.ttf", "nirmala.ttc", "ebrima.ttf", "sylfaen.ttf", "arial unicode.ttf"),
    *("ipaexg.ttf", "ipag.ttf", "wqy-microhei.ttc", "wqy-zenhei.ttc", "droidsansfallbackfull.ttf", "nanumgothic.ttf"),
    "notosans*-regular.ttf",
)
_VIEWER_FONTS = {"cp932": "HeiseiKakuGo-W5", "gbk": "STSong-Light", "euc_kr": "HYGothic-Medium"}


def font_runs(text: str, is_bold: bool = False) -> list[tuple[str, str]]:
    """The text from left to right, as pieces that each have one font: its name, and the piece."""
    drawn, helvetica = as_drawn(printable(text)), "Helvetica-Bold" if is_bold else "Helvetica"
    # One font for all the foreign letters of a name, if there is one, keeps them alike.
    foreign = "".join(sorted({char for char in drawn if not _encodes(char, "cp1252")}))
    shared = _font_for(foreign) if foreign else None
    fonts = [(shared or _font_for(char)) if char in foreign else helvetica for char in drawn]
    # A character that no font has shows its code, which a reader can at least look up.
    pieces = [
        (font, char) if font else (helvetica, f"[U+{ord(char):04X}]") for font, char in zip(fonts, drawn, strict=True)
    ]
    return [(font, "".join(char for _, char in run)) for font, run in itertools.groupby(pieces, lambda each: each[0])]


def text_width(text: str, size: float, is_bold: bool = False) -> float:
    """In the unit of `size`."""
    return sum(pdfmetrics.stringWidth(piece, font, size) for font, piece in font_runs(text, is_bold))


@cache
def _font_for(chars: str) -> str | None:
    for font in filter(None, map(_loaded, _installed())):
        if all(font.face.charToGlyph.get(ord(char)) for char in chars):
            pdfmetrics.registerFont(font)
            return str(font.fontName)
    for encoding, name in _VIEWER_FONTS.items():
        if _encodes(chars, encoding):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


def _encodes(chars: str, encoding: str) -> bool:
    return chars.encode(encoding, "ignore").decode(encoding) == chars


@cache
def _installed() -> list[Path]:
    found = sorted(path for folder in _folders() for path in folder.rglob("*.[tT][tT][fFcC]"))
    return [path for pattern in _FILES for path in found if Path(path.name.lower()).match(pattern)]


def _folders() -> Iterator[Path]:
    for variable, below in (
        ("WINDIR", "Fonts"),
        ("LOCALAPPDATA", "Microsoft/Windows/Fonts"),
        ("HOME", ".local/share/fonts"),
    ):
        if variable in os.environ:
            yield Path(os.environ[variable], below)
    yield from map(Path, ("/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"))


@cache
def _loaded(path: Path) -> TTFont | None:
    try:
        return TTFont(f"bspo-{_installed().index(path)}", str(path))
    except (TTFError, OSError, struct.error):  # damaged, or its licence forbids embedding
        return None
