from dataclasses import replace

import pytest
from builder import PARTITION, Opening
from shapely import box
from support import building_of, one_storey

from bim_bspo import Settings
from bim_bspo.model.building import Sensor, Surface
from bim_bspo.site.build import site_in_own_frame

LOFT, OFFICE = box(0, 0, 10, 6), box(10, 0, 14, 6)


def site_with_loft(slope=0.16, opening=None, sensors=(), **options):
    """Its roof starts 0.2 m above the floor, and rises over 10 m."""
    model, storey = one_storey()
    model.room(storey, "1", "Loft", LOFT)
    model.room(storey, "2", "Office", OFFICE)
    model.wall(storey, (10, 0), (10, 6), PARTITION, 2.5, *filter(None, [opening]))
    overhead = Surface(LOFT, (0, 0, 0.2), (slope, 0.0)), Surface(OFFICE, (0, 0, 2.5))
    return site_in_own_frame(replace(building_of(model), overhead=overhead, sensors=sensors), Settings(**options))


def test_a_space_too_low_to_stand_in_is_left_out_with_a_note():
    site = site_with_loft()
    assert [each[1:] for each in site.skipped] == [("Loft 1", "too low to stand in")]
    (check,) = (each for each in site.checks if each.code == "crawl-spaces-left-out")
    assert (check.severity, check.elements) == ("note", (site.skipped[0].space,))
    assert "Loft 1 (1 space, 60 m²)" in check.message


@pytest.mark.parametrize(
    "reason",
    [
        {"opening": Opening((10, 3), height_m=1.5)},
        {"sensors": (Sensor("s", "Smoke", (8.0, 3.0, 1.3)),)},
        {"include_rooms": ["Loft"]},
        {"slope": 0.18},
    ],
)
def test_with_a_door_a_sensor_or_room_to_stand_it_is_served_but_holds_no_station_on_its_slope(reason):
    loft, _ = site_with_loft(**reason).rooms
    assert (loft.room.name, loft.permitted, loft.no_mount_reason) == ("Loft", (), "no clear ceiling")
