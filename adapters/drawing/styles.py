"""The pen of each layer. CAD layers are named in the manner of the US National CAD Standard."""

from typing import NamedTuple

INK, MUTED, WHITE = "#1d2329", "#59636e", "#ffffff"
STATION, DIMENSION, CABLE = "#c8102e", "#0b4f9c", "#7a2ea0"
ROUTE = "#00705a"


class Pen(NamedTuple):
    cad_layer: str | None
    """None for what only tidies the paper, and would hide the architect's plan in CAD."""
    stroke: str | None = None
    width_mm: float = 0.13
    fill: str | None = None
    """Of polygons and of text."""
    dash_mm: tuple[float, ...] = ()
    is_bold: bool = False


PENS = {
    "floor": Pen(None, fill="#f6f6f3"),
    "plate": Pen(None, "#8a9199", 0.13, "#ecede8"),
    "room": Pen("A-AREA", "#8a9199", 0.09),
    "unserved": Pen("A-AREA-UNSV", "#8a9199", 0.09, dash_mm=(0.8, 0.8)),
    "excluded": Pen("A-AREA-EXCL", "#b4bac0", 0.13),
    "stair": Pen("A-FLOR-STRS", "#8a9199", 0.09),
    "fixture": Pen("A-CLNG-FIXT", "#b4bac0", 0.09),
    "grid": Pen("S-GRID", "#8a9199", 0.13, dash_mm=(5, 1, 0.5, 1)),
    "door": Pen("A-DOOR", "#9b8455", 0.13, "#eadfc4"),
    "glass": Pen("A-GLAZ", "#30363c", 0.13, "#dcecf5"),
    "wall": Pen("A-WALL", "#30363c", 0.13, "#565d64"),
    "grid-bubble": Pen("S-GRID-IDEN", MUTED, 0.18, WHITE),
    "grid-name": Pen("S-GRID-IDEN", fill=INK),
    "room-name": Pen("A-AREA-IDEN", fill=INK),
    "cable": Pen("T-CABL", CABLE, 0.5, dash_mm=(1.6, 1)),
    "riser": Pen("T-CABL-RISR", CABLE, 0.35, WHITE),
    "comms": Pen("T-CABL-RACK", CABLE, 0.35, CABLE),
    "cable-name": Pen("T-CABL-IDEN", fill=CABLE),
    "own-route": Pen("T-MESH-EXST", "#7fb5a9", 0.09),
    "route": Pen("T-MESH", ROUTE, 0.35),
    "route-across": Pen("T-MESH-RISR", ROUTE, 0.35, dash_mm=(3, 0.7, 0.4, 0.7)),
    "route-arrow": Pen("T-MESH", ROUTE, 0.13, ROUTE),
    "far-end": Pen("T-MESH", ROUTE, 0.25),
    "route-name": Pen("T-MESH-IDEN", fill=ROUTE),
    "cut-off": Pen("T-MESH-CUTO", INK, 0.5),
    "cut-off-name": Pen("T-MESH-CUTO", fill=INK, is_bold=True),
    "mask": Pen(None, fill=WHITE),
    "leader": Pen("T-ANNO-LEAD", MUTED, 0.13),
    "dimension": Pen("T-ANNO-DIMS", DIMENSION, 0.18),
    "extension": Pen("T-ANNO-DIMS", DIMENSION, 0.13),
    "dimension-text": Pen("T-ANNO-DIMS", fill=DIMENSION),
    "tag": Pen("T-BSTN-IDEN", STATION, 0.18, WHITE),
    "station": Pen("T-BSTN", STATION, 0.25, STATION),
    "router": Pen("T-BSTN-ROUT", STATION, 0.25, STATION),
    "own-router": Pen("T-BSTN-ROUT-EXST", ROUTE, 0.18, WHITE),
    "facing": Pen("T-BSTN-FACE", STATION, 0.35),
    "existing": Pen("T-BSTN-EXST", MUTED, 0.25, MUTED),
    "station-centre": Pen(None, WHITE, 0.25),
    "station-name": Pen("T-BSTN-IDEN", fill=STATION, is_bold=True),
    "station-facts": Pen("T-BSTN-IDEN", fill=INK),
    "elsewhere": Pen(None, MUTED, 0.25),
    "elsewhere-name": Pen(None, fill=MUTED),
    "note": Pen("G-ANNO-NOTE", INK, 0.25, INK),
}
