import math

import numpy as np
import pytest
from builder import CONCRETE
from support import hall, link, site_of, small_office

from bim_bspo import InputError, Settings
from bim_bspo.radio.antenna import loss_by_degree
from bim_bspo.radio.propagation import Propagation
from bim_bspo.site.site import Mount

DOWNWARDS = [[0, 9], [45, 0], [90, 0], [180, -9]]
"""A fifth of a dB more for each degree under 45, and a tenth less for each over 90."""


def antenna_db(path):
    return [round(each.loss_db, 2) for each in path.crossings if each.kind == "antenna"]


def test_only_the_shape_counts_and_reflections_fill_the_nulls():
    ceiling, whip = (loss_by_degree(Settings(antenna=name)) for name in ("ceiling", "whip"))
    sideways_db = (0.85 * 20 - 0.9 * 10 + (1.8 - 1.7) / 2) / 31
    assert ceiling[[0, 60, 120, 180]] == pytest.approx(sideways_db - np.array([0.5, 1.8, -5.2, -9.4]))
    assert whip[60:91].mean() == pytest.approx(0, abs=1e-9)
    assert list(whip[[0, 180]]) == [10, 10]
    weaker = Settings(antenna={str(angle): gain_db - 4 for angle, gain_db in DOWNWARDS})
    assert loss_by_degree(weaker) == pytest.approx(loss_by_degree(Settings(antenna=DOWNWARDS)))


@pytest.mark.parametrize("propagation", ["paths", "walls", "floors"])
@pytest.mark.parametrize(
    ("source", "change_db"), [((8, 3, 1), -9), ((9, 3, 1.7), 0), ((8, 3, 4.5), 9), ((10, 3, 4.7), 4.5)]
)
def test_a_link_changes_by_the_gain_in_its_direction(propagation, source, change_db):
    site = site_of(small_office())
    plain, shaped = (
        link(site, source, (8, 3, 2.7), propagation=propagation, antenna=each) for each in ("isotropic", DOWNWARDS)
    )
    assert shaped.loss_db - plain.loss_db == pytest.approx(change_db, abs=1e-4)
    assert (antenna_db(plain), antenna_db(shaped)) == ([], [change_db])


def test_a_bent_route_takes_the_gain_of_the_leg_that_leaves_the_station():
    model = hall(((5, 0), (5, 8), CONCRETE, 3.0))
    options = {"wall_types": {"Core*": 60}, "antenna": [[0, 0], [90, 0], [180, -9]]}
    path = link(model, (8, 5, 0.5), (4.5, 7.5, 0.5), **options)
    x, y, z = path.bends[-1]
    rise_deg = math.degrees(math.atan2(z - 0.47, math.hypot(x - 4.5, y - 7.5)))
    assert rise_deg > 30
    assert antenna_db(path) == [pytest.approx(rise_deg / 10, abs=0.01)]


def test_a_ceiling_unit_on_a_wall_faces_the_room_and_a_whip_stays_upright():
    site = site_of(small_office())
    mount, found = site.mount_at((5.055, 4.0, 2.2)), {}
    for name in ("ceiling", "whip"):
        radio = Propagation(site, Settings(antenna=name))
        targets = radio.point_targets(np.array([(8, 4, 2.2), (2, 4, 2.2)]), np.zeros(2))
        before, behind = (antenna_db(radio.explain(targets, index, mount))[0] for index in range(2))
        found[name] = behind - before
    assert found == pytest.approx({"ceiling": 0.5 + 9.4, "whip": 0}, abs=0.02)


@pytest.fixture(scope="module")
def scattered():
    """Stations anywhere in an office whose heavy partitions make routes bend."""
    site, random = site_of(small_office()), np.random.default_rng(3)
    points = random.uniform((0.5, 0.5, 0.3), (20.5, 5.5, 2.7), (60, 3)) + np.outer(np.arange(60) % 2, (0, 0, 3.5))
    radio = Propagation(
        site, Settings(antenna=[[0, 15], [50, 12], [60, 0], [95, 0], [130, 12]], wall_types={"Stud*": 30})
    )
    return radio, [Mount(tuple(each), index % 2, None) for index, each in enumerate(points)]


@pytest.mark.parametrize("most_db", [45, 55, 65, 75])
def test_no_bound_prunes_a_link_that_a_gain_brings_into_reach(scattered, most_db):
    radio, mounts = scattered
    every, within = (radio.station_links(mounts, mounts, each) for each in (1000, most_db))
    assert len(every.area) == 60 * 60
    expected = {each for each in zip(*every, strict=True) if each[2] <= most_db}
    assert set(zip(*within, strict=True)) == expected
    assert len(expected) > 100


def test_a_link_between_stations_has_both_antennas_and_its_parts_add_up(scattered):
    radio, mounts = scattered
    targets, bent = radio.station_targets(mounts), 0
    for source, mount, loss_db in zip(*radio.station_links(mounts, mounts[:4], 1000), strict=True):
        path = radio.explain(targets, source, mounts[mount])
        assert path.loss_db == pytest.approx(loss_db, abs=1e-4)
        assert len(antenna_db(path)) == 2
        bent += bool(path.bends)
    assert bent > 20
    site = site_of(small_office())
    below, above = site.mount_at((8, 3, 2.7)), site.mount_at((8, 3, 6.2))
    plain, shaped = (
        Propagation(site, Settings(antenna=each)).station_links([below], [above], 200).loss_db[0]
        for each in ("isotropic", [[0, -1], [60, 0], [90, 0], [180, -6]])
    )
    assert shaped - plain == pytest.approx(7)


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ("dish", "one of 'isotropic', 'ceiling', 'whip'"),
        ([[0, 1]], "two or more angles"),
        ([1, 2], "two or more angles"),
        ({"22": {"5": 1.0}, "90": 0}, "Write them as"),
        ({"-90": 0, "90": 1}, "an angle of antenna must be a number from 0 to 180"),
        ([[0, 1], [0, 2]], "two gains at 0 degrees"),
        ([[0, 1], [90, "high"]], "gain of antenna at 90 degrees"),
    ],
)
def test_a_bad_antenna_is_refused(value, said):
    with pytest.raises(InputError, match=said):
        Settings(antenna=value)
