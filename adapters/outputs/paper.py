"""The layout of a sheet, in millimetres from its lower left corner. All sheets are landscape."""

from typing import NamedTuple

BORDER_MM = 10.0
BLOCK_MM = 30.0
"""The height of the strip along the bottom that holds the legend and the title block."""

HEADING_MM = 7.0
"""Over a ceiling plan."""

_SIZES_MM = {
    "A4": (297.0, 210.0),
    "A3": (420.0, 297.0),
    "A2": (594.0, 420.0),
    "A1": (841.0, 594.0),
    "A0": (1189.0, 841.0),
    "letter": (279.4, 215.9),
    "tabloid": (431.8, 279.4),
}


class Paper(NamedTuple):
    name: str

    @property
    def size_mm(self) -> tuple[float, float]:
        return _SIZES_MM[self.name]

    @property
    def field_mm(self) -> tuple[float, float]:
        """The size of what the border and the strip leave for the drawing."""
        return self.size_mm[0] - 2 * BORDER_MM, self.size_mm[1] - 2 * BORDER_MM - BLOCK_MM

    @property
    def plan_mm(self) -> tuple[float, float]:
        return self.field_mm[0], self.field_mm[1] - HEADING_MM
