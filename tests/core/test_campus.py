"""Several buildings in one model. Each has levels of its own, at the same heights as the others'."""

import pytest
from copies import side_by_side_copies
from layouts import office
from support import building_of, site_of

from bim_bspo import plan
from bim_bspo.radio.waypoints import find_waypoints


@pytest.fixture(scope="module")
def texts():
    text = office().text()
    return text, side_by_side_copies(text, 2)


def test_a_building_has_no_waypoints_in_its_distant_neighbour(texts):
    one, two = (find_waypoints(site, [10.0] * len(site.building.walls)) for site in map(site_of, texts))
    assert len(two.points) == 2 * len(one.points) > 0


def test_two_distant_copies_need_twice_what_one_does(texts):
    one, two = (plan(building_of(text)) for text in texts)
    assert len(two.stations) == 2 * len(one.stations)
    assert two.total_power_w == pytest.approx(2 * one.total_power_w, rel=0.02)
