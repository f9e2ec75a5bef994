"""A small plan of one floor round one point, as a PNG."""

import io

import numpy as np
import shapely
from PIL import Image, ImageDraw

from bim_bspo.model.geometry import polygons
from bim_bspo.results.plan import Plan
from bim_bspo.site.site import SiteRoom
from bim_bspo.support.arrays import Floats

SIZE_PX = (640, 480)
LEAST_WIDTH_M = 24.0
_PAPER, _ROOM, _LINE, _OWN_ROOM, _STATION, _MARK = range(6)
_PALETTE = bytes.fromhex("ffffff eeeeee 444444 ffe9b3 d55e00 0072b2")


def snapshot_png(plan: Plan, level: int, host: SiteRoom | None, target: Floats) -> bytes:
    """The floor's rooms and stations, with `host` tinted and a ring round `target`, which is in the middle."""
    reach_m = np.abs(shapely.get_coordinates(host.room.footprint) - target[:2]).max() if host else 0.0
    pixels_per_m = SIZE_PX[0] / max(LEAST_WIDTH_M, 3 * float(reach_m))
    image = Image.new("P", SIZE_PX, _PAPER)
    image.putpalette(_PALETTE)
    pen = ImageDraw.Draw(image)

    def pixels(xy: Floats) -> list[float]:
        return list(((xy - target[:2]) * (pixels_per_m, -pixels_per_m) + np.divide(SIZE_PX, 2)).ravel().tolist())

    def circle(xy: Floats, radius_px: int, fill: int | None, outline: int) -> None:
        x, y = pixels(xy)
        pen.ellipse((x - radius_px, y - radius_px, x + radius_px, y + radius_px), fill, outline, width=3)

    view = shapely.Point(target[:2]).buffer(SIZE_PX[0] / pixels_per_m)
    rooms = [each for each in plan.site.rooms if each.level == level and view.intersects(each.room.footprint)]
    # The largest first, so that a room's holes do not blank the rooms in them.
    for each in sorted(rooms, key=lambda each: -each.room.footprint.envelope.area):
        for part in polygons(each.room.footprint):
            fills = [_OWN_ROOM if each is host else _ROOM, *[_PAPER] * len(part.interiors)]
            for ring, fill in zip((part.exterior, *part.interiors), fills, strict=True):
                pen.polygon(pixels(shapely.get_coordinates(ring)), fill, _LINE)
    for station in plan.stations:
        if station.mount.level == level:
            circle(np.array(station.mount.position[:2]), 7, _STATION, _STATION)
    circle(target[:2], 18, None, _MARK)
    content = io.BytesIO()
    image.save(content, "PNG")
    return content.getvalue()
