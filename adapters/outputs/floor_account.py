"""The floor account as JSON, for `inspect` and for a plan."""

from typing import Any

from bim_bspo.site.account import FloorRow, middle_of
from bim_bspo.site.site import Site


def floor_account_json(site: Site) -> list[dict[str, Any]]:
    """A row for each storey. Its parts add up to `floor_m2` as they are printed."""
    return [_row(row, site) for row in site.floor_account]


def _row(row: FloorRow, site: Site) -> dict[str, Any]:
    skipped = [{"reason": reason, "area_m2": round(area_m2, 2)} for reason, area_m2 in row.skipped]
    unexplained = []
    for place in row.unexplained:
        x, y = middle_of(place, site.building.origin_m)
        unexplained.append({"x": round(x, 2), "y": round(y, 2), "area_m2": round(place.footprint.area, 2)})
    parts_m2 = {
        "served_m2": round(row.served_m2, 2),
        "skipped_m2": round(sum((round(area_m2, 2) for _, area_m2 in row.skipped), 0.0), 2),
        "unexplained_m2": round(sum((each["area_m2"] for each in unexplained), 0.0), 2),
    }
    floor_m2 = round(sum(parts_m2.values()), 2)
    return {"storey": row.storey, "floor_m2": floor_m2, **parts_m2, "skipped": skipped, "unexplained": unexplained}
