"""Losses worked out by hand, at 2,440 MHz: 40.198 dB at 1 m."""

import itertools
import math

import numpy as np
import pytest
import shapely
from builder import CONCRETE, GLAZING, PARTITION, Opening
from shapely import box
from support import hall, link, one_storey, site_of

from bim_bspo import Settings
from bim_bspo.model.building import Construction, Slab, Surface, Wall
from bim_bspo.radio.law import law_of
from bim_bspo.radio.scene import build_scene
from bim_bspo.radio.tracer import LAYER_GAP_M, panels_crossed

PARTITION_DB, CONCRETE_DB, GLASS_DB, DOOR_DB = 3.44, 14.76, 2.488, 3.232
SLAB_DB = (11 + 2.7 * 2.44) * math.sqrt(0.25 / 0.2)


def crossed_db(model, source=(1, 5, 1.2), mount=(9, 5, 2.4), **options):
    """The link's loss less that of its distance in free space, by default in the `walls` model."""
    path = link(model, source, mount, **{"propagation": "walls"} | options)
    return pytest.approx(path.loss_db - 40.198 - 20 * math.log10(math.dist(source, mount)), abs=0.002)


def stack(storeys, void=None):
    model = hall(((0, 0), (0, 10), PARTITION, 3))
    for level in range(1, storeys):
        storey = model.add_storey(f"Level {level}", 3.0 * level)
        model.slab(storey, box(0, 0, 10, 10) - (void or shapely.Polygon()))
        model.room(storey, f"{level}1", "Hall", box(0, 0, 10, 10))
    return model


@pytest.mark.parametrize(
    ("buildup", "loss_db"), [(PARTITION, PARTITION_DB), (CONCRETE, CONCRETE_DB), (GLAZING, GLASS_DB)]
)
@pytest.mark.parametrize("propagation", ["walls", "paths"])
def test_one_wall(buildup, loss_db, propagation):
    assert crossed_db(hall(((5, -40), (5, 50), buildup, 3)), propagation=propagation) == loss_db


@pytest.mark.parametrize(
    ("opening", "loss_db"),
    [
        (Opening((5, 5)), DOOR_DB),
        (Opening((5, 5), name="Glastür"), GLASS_DB),
        (Opening((5, 5), kind=None), 0),
        (Opening((5, 5), 2, 1, 1, "IfcWindow", "Window"), GLASS_DB),
        (Opening((5, 5), height_m=1.5), CONCRETE_DB),
        (Opening((5, 7)), CONCRETE_DB),
    ],
)
def test_an_opening_counts_only_where_the_path_goes_through_it(opening, loss_db):
    assert crossed_db(hall(((5, 0), (5, 10), CONCRETE, 3, opening))) == loss_db


def test_a_curtain_wall_of_panes_has_no_gap_at_its_mullions():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 10, 10))
    for low, high in ((0, 4.97), (5.03, 10)):
        model.element("IfcPlate", storey, "Glazed panel", box(4.99, low, 5.01, high), 0, 3)
    assert crossed_db(model) == GLASS_DB


def test_two_walls_add_up():
    assert (
        crossed_db(hall(((3, 0), (3, 10), PARTITION, 3), ((6, 0), (6, 10), CONCRETE, 3))) == PARTITION_DB + CONCRETE_DB
    )


@pytest.mark.parametrize("offset_m", [0, 0.15, 0.25])
def test_duplicated_and_layered_walls_count_once_at_any_angle(offset_m):
    model = hall(((5, 0), (5, 10), PARTITION, 3), ((5 + offset_m, 0), (5 + offset_m, 10), CONCRETE, 3))
    assert crossed_db(model) == CONCRETE_DB
    assert crossed_db(model, (4.5, 1, 1.2), (5.8, 9, 2.4)) == CONCRETE_DB


def test_a_junction_of_four_walls_counts_once():
    model = hall(*(((5, 5), end, PARTITION, 3) for end in ((0, 5), (10, 5), (5, 0), (5, 10))))
    assert crossed_db(model, (1, 1, 1.2), (9, 9, 2.4)) == PARTITION_DB


def test_a_path_along_a_wall_in_pieces_does_not_multiply_it():
    model = hall(*(((x, 5), (x + 1, 5), PARTITION, 3) for x in range(2, 8)))
    assert crossed_db(model) == 0
    assert crossed_db(model, (1, 4.99, 1.2), (9, 5.01, 2.4)) == PARTITION_DB


def test_a_partition_below_the_path_does_not_count():
    assert crossed_db(hall(((5, 0), (5, 10), PARTITION, 1.5))) == 0


def test_a_bent_wall_counts_once_in_each_leg():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 10, 10))
    model.element("IfcWall", storey, "Drywall", shapely.LineString([(3, 0), (3, 8), (7, 8), (7, 0)]).buffer(0.05), 0, 3)
    assert crossed_db(model, mount=(5, 5, 2.4)) == PARTITION_DB
    assert crossed_db(model) == 2 * PARTITION_DB


def test_slabs():
    assert crossed_db(stack(2), mount=(9, 5, 5.4)) == SLAB_DB
    assert crossed_db(stack(3), mount=(9, 5, 8.4)) == SLAB_DB + 5.8
    assert crossed_db(stack(2), (1, 5, 4.2), (9, 5, 2.75)) == SLAB_DB  # to a station on its soffit
    assert crossed_db(stack(2), (1, 5, 1.2), (9, 5, 2.75)) == 0


def test_an_atrium_lets_the_signal_through():
    assert crossed_db(stack(3, void=box(2, 2, 8, 8)), mount=(9, 5, 8.4)) == 0


def test_the_floors_model_ignores_walls_and_atria():
    options = {"propagation": "floors", "path_loss_exponent": 2}
    assert crossed_db(hall(((5, 0), (5, 10), CONCRETE, 3)), **options) == 0
    assert crossed_db(stack(3, void=box(2, 2, 8, 8)), mount=(9, 5, 8.4), **options) == 18.7


def plain_crossings(walls, slabs, source, mount):
    """Each crossing's panel, place and speed, by shapely and with no index."""
    source, mount = np.array(source), np.array(mount)
    path, found = shapely.LineString([source[:2], mount[:2]]), []
    for panel, wall in enumerate(walls):
        along = np.subtract(wall.end, wall.start) / wall.length_m
        line = shapely.LineString([wall.start - along * 0.05, wall.end + along * 0.05])
        if (point := path & line).geom_type == "Point":
            t = path.project(point, normalized=True)
            (left, bottom, right, top), z = wall.outline.bounds, source[2] + t * (mount[2] - source[2])
            u = np.clip(line.project(point) - 0.05, left + 1e-6, right - 1e-6)
            if bottom - 0.03 < z < top + 0.03 and shapely.contains_xy(
                wall.outline, u, np.clip(z, bottom + 1e-6, top - 1e-6)
            ):
                found.append((panel, t, abs((mount - source)[:2] @ (-along[1], along[0]))))
    for panel, slab in enumerate(slabs, len(walls)):
        above = [end[2] - slab.top.height_at(end[:2]) for end in (source, mount)]
        t = above[0] / (above[0] - above[1])
        if 0 < t < 1 and slab.top.footprint.contains(path.interpolate(t, normalized=True)):
            found.append((panel, t, abs(above[0] - above[1]) / math.hypot(1, *slab.top.slope)))
    return found


@pytest.mark.parametrize("seed", range(6))
def test_the_tracer_against_plain_shapely_on_random_layouts(seed):
    random, origin = np.random.default_rng(seed), np.array([1e6, -2e6]) * (seed % 2)
    walls = []
    for start, end in origin + random.uniform(0, 40, (25, 2, 2)):
        bottom_m = random.uniform(0, 6)
        outline = box(0, bottom_m, math.dist(start, end), bottom_m + 4) - box(2, 0, 5, bottom_m + 2)
        walls.append(Wall("", tuple(start), tuple(end), 0.1, outline, Construction("wall")))
    plate = shapely.Point(origin + 20).buffer(18) - shapely.Point(origin + 15).buffer(6)
    slabs = [
        Slab("", Surface(plate, (*origin, z), slope), 0.1, Construction("slab"))
        for z, slope in ((3, (0, 0)), (5, (0.1, 0.02)))
    ]
    scene = build_scene(walls, slabs, np.ones(27))
    law, compared = law_of(site_of(hall()), Settings(), "walls"), 0
    for source, mount in random.uniform((-5, -5, 0), (45, 45, 11), (150, 2, 3)) + np.append(origin, 0):
        expected = plain_crossings(walls, slabs, source, mount)
        found = set(panels_crossed(scene, law, tuple(source), tuple(mount)))
        pairs = itertools.combinations(expected, 2)
        merged = {
            each[0]
            for pair in pairs
            for each in pair
            if abs(pair[0][1] - pair[1][1]) * max(pair[0][2], pair[1][2]) < 0.1 + LAYER_GAP_M
        }
        assert found - merged == {panel for panel, *_ in expected} - merged
        assert not merged or 0 < len(found & merged) < len(merged)
        compared += len(found)
    assert compared > 200
