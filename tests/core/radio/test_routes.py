"""The `paths` model. Losses are worked out by hand, at 2,440 MHz."""

import itertools
import math

import numpy as np
import pytest
from builder import CONCRETE, PARTITION, Opening
from layouts import office
from shapely import box
from support import hall, link, site_of

from bim_bspo import Settings
from bim_bspo.radio.propagation import Propagation
from bim_bspo.site.site import Mount
from bim_bspo.tables.material_classes import MATERIAL_CLASSES

SHIELDED = {"class_loss_db": {"concrete": 60}}


def parts(path):
    return [(each.kind, round(each.loss_db, 2)) for each in path.crossings]


def test_the_heaviest_wall_counts_in_full_and_others_as_the_root_of_the_squares():
    model = hall(((3, -40), (3, 50), PARTITION, 3), ((6, -40), (6, 50), CONCRETE, 3))
    assert parts(link(model, (1, 5, 1.2), (9, 5, 2.4))) == [("wall", 0.4), ("wall", 14.76)]


def test_a_route_goes_round_the_end_of_a_heavy_wall():
    path = link(hall(((5, -40), (5, 6), CONCRETE, 3)), (1, 2.25, 1.54), (9, 2.25, 1.54), **SHIELDED)
    assert path.bends[0][:2] == pytest.approx((5, 6.25), abs=0.01)
    assert parts(path) == [("bend", 6), ("detour", 8 + 3.01)]  # the route is longer by the root of 2


def test_a_route_goes_through_a_door_and_pays_for_it_once():
    model = hall(((5, -40), (5, 50), CONCRETE, 3, Opening((5, 8))))
    path = link(model, (1, 2, 1.2), (9, 2, 2.4), **SHIELDED)
    assert path.bends[0][:2] == pytest.approx((5, 8), abs=0.05)
    assert [part for part in parts(path) if part[0] != "detour"] in (
        [("door", 3.23), ("bend", 6)],
        [("bend", 6), ("door", 3.23)],
    )
    assert (path.walls_crossed, path.floors_crossed) == (1, 0)


@pytest.mark.parametrize(
    ("doors", "least_db", "most_db"), [((), 60, 60), ((Opening((4, 7), name="Steel door"),), 24.8, 50)]
)
def test_a_shielded_room_stays_shielded(doors, least_db, most_db):
    corners = [(4, 8), (4, 4), (8, 4), (8, 8), (4, 8)]
    walls = [
        (*ends, CONCRETE, 3, *(doors if not place else ())) for place, ends in enumerate(itertools.pairwise(corners))
    ]
    site = site_of(hall(*walls))
    for x, y in np.random.default_rng(0).uniform((0, 0), (3.5, 10), (20, 2)):
        path = link(site, (6, 5, 1.2), (x, y, 2.4), **SHIELDED)
        assert least_db - 1e-6 <= path.loss_db - path.distance_loss_db <= most_db + 1e-6


def two_floors(plate):
    model = hall(((0, 0), (0, 10), PARTITION, 3))
    storey = model.add_storey("Upper", 3.0)
    model.slab(storey, plate)
    model.room(storey, "2", "Hall", box(0, 0, 10, 10))
    return model


def test_a_slab_takes_more_at_a_slant():
    model, options = two_floors(box(0, 0, 10, 10)), {"class_loss_db": {"concrete_floor": 20}}
    assert parts(link(model, (1, 5, 1.2), (1, 5, 5.4), **options)) == [("slab", 20)]
    slanted = link(model, (1, 5, 2.6), (1 + 0.8 * math.sqrt(99), 5, 3.4), **options)
    assert parts(slanted) == [("slab", 20), ("slant", 6)]


def test_a_route_takes_the_stair_well_through_a_sealed_floor():
    options = {"class_loss_db": {"concrete_floor": 80}}
    sealed, holed = (
        link(two_floors(plate), (1, 5, 1.2), (2, 5, 5.4), **options)
        for plate in (box(0, 0, 10, 10), box(0, 0, 10, 10) - box(6, 4, 8, 6))
    )
    assert sealed.loss_db > 130 > 105 > holed.loss_db
    assert ("void", 12) in parts(holed)
    assert holed.floors_crossed == 1


@pytest.fixture(scope="module")
def scattered():
    site = site_of(office())
    points = np.random.default_rng(1).uniform((0, 0, 0.3), (54, 16, 10.5), (150, 3))
    level = np.array([site.locate(tuple(point))[1] for point in points])
    return (
        site,
        points,
        level,
        [Mount(tuple(point), int(each), None) for point, each in zip(points, level, strict=True)],
    )


def test_a_loss_is_the_same_both_ways_and_at_any_budget_and_never_above_the_straight_one(scattered):
    site, points, level, mounts = scattered
    radio = Propagation(site, Settings())
    targets = radio.point_targets(points, level)
    loss_db = radio.loss_matrix(targets, mounts, 1000.0)
    straight_db = radio.loss_matrix(radio.point_targets(points, level, may_bend=False), mounts, 1000.0)
    assert loss_db == pytest.approx(loss_db.T, abs=1e-5)
    assert (loss_db <= straight_db).all()
    assert (loss_db < straight_db - 1).sum() > 100
    assert (radio.loss_matrix(targets, mounts, 84.0) == np.where(loss_db <= 84, loss_db, np.inf)).all()
    for start, end in np.argwhere(loss_db < straight_db)[::20]:
        assert radio.explain(targets, start, mounts[end]).loss_db == pytest.approx(loss_db[start, end], abs=1e-5)


def test_concrete_is_linear_in_its_thickness():
    losses_db = [MATERIAL_CLASSES["concrete"].loss_db(2440, thickness_m) for thickness_m in (0.1, 0.2, 0.4)]
    assert losses_db == pytest.approx([8.1, 14.8, 27.9], abs=0.15)


def test_losses_calibrated_with_release_1_keep_their_model():
    site = site_of(hall(((5, 0), (5, 10), CONCRETE, 3)))
    assert Propagation(site, Settings()).kind == "paths"
    assert Propagation(site, Settings(calibrated_mhz=2440)).kind == "walls"


@pytest.mark.parametrize("options", [{}, {"extra_floor_loss_db": 1}, {"class_loss_db": {"concrete": 40}}])
def test_the_slabs_alone_rule_out_no_link_that_is_within_the_budget(scattered, options):
    site, points, level, mounts = scattered
    radio = Propagation(site, Settings(**options))
    targets = radio.point_targets(points, level, may_bend=False)
    area, mount = np.nonzero(np.abs(level[:, None] - level) > 1)
    loss_db = radio.pair_losses(targets, area, mounts, mount)[0]
    assert len(loss_db) > 1000
    for most_db in np.quantile(loss_db, (0.02, 0.2, 0.6)) + 1e-4:
        found_db = radio.pair_losses(targets, area, mounts, mount, most_db)[0]
        assert (found_db == np.where(loss_db <= most_db, loss_db, np.inf)).all()
