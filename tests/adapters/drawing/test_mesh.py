import io
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from shapely import box
from support import building_of, one_storey, small_office

from bim_bspo import Settings, evaluate
from bim_bspo.adapters.drawing.ceiling_plan import Draughtsman
from bim_bspo.adapters.drawing.legend import mesh_and_wall_keys
from bim_bspo.adapters.drawing.shapes import Dimension, Figure, Marker, Text, plain
from bim_bspo.adapters.drawing.stack import stacked_view
from bim_bspo.adapters.outputs.dxf import dxf_files
from bim_bspo.results.heatmap import heatmaps

A3 = (400.0, 240.0)


def pinned(model, points, **options):
    pins = [{"x": x, "y": y, "z": z, "id": f"BS-{number:02d}"} for number, (x, y, z) in enumerate(points, 1)]
    return evaluate(building_of(model), Settings(pins=pins, **options))


def meshed(star, parents, own=()):
    """`parents` gives each router's parent by number, or None for one that is cut off."""

    def hops(number):
        return 0 if number not in parents else parents[number] and 1 + hops(parents[number])

    def recast(number, station):
        parent = parents[number] and f"BS-{parents[number]:02d}"
        return replace(station, role="router", parent=parent, hops=hops(number), cable=None, is_ours=number not in own)

    stations = (recast(number, each) if number in parents else each for number, each in enumerate(star.stations, 1))
    return replace(star, stations=tuple(stations))


@pytest.fixture(scope="module")
def chain():
    """A gateway, a router beside it, one upstairs that routes through that, and one that is cut off."""
    points = [(2.5, 3, 2.7), (9, 4, 2.7), (15, 2, 6.2), (2, 2, 6.2)]
    return meshed(pinned(small_office(), points, comms_rooms=["103"]), {2: 1, 3: 2, 4: None})


def parts(shapes, layer):
    figures = (shape for shape in plain(shapes) if isinstance(shape, Figure) and shape.layer == layer)
    return [part for figure in figures for part in shapely.get_parts(figure.geometry)]


def words(shapes, layer):
    return [" ".join(shape.lines) for shape in plain(shapes) if isinstance(shape, Text) and shape.layer == layer]


def in_world(drawing, geometry):
    return drawing.view.on_site(shapely.get_coordinates(geometry)) + 0.1


def assert_legible(shapes, size_mm):
    texts = [shape for shape in plain(shapes) if isinstance(shape, Text)]
    boxes = [text.outline for text in texts]
    assert shapely.union_all(boxes).area == pytest.approx(sum(each.area for each in boxes))
    figures = [part for shape in shapes if isinstance(shape, Figure) for part in shapely.get_parts(shape.geometry)]
    assert (np.abs(shapely.total_bounds([*boxes, *figures])).reshape(2, 2) <= np.divide(size_mm, 2) + 1e-6).all()


def test_roles_differ_in_shape_and_a_route_points_to_the_parent(chain):
    ground, _ = Draughtsman(chain).storeys(A3)
    (gateway,), (router,) = parts(ground.shapes, "station"), parts(ground.shapes, "router")
    assert (len(router.exterior.coords) - 1, len(gateway.exterior.coords) > 20) == (3, True)
    assert in_world(ground, parts(ground.shapes, "route")) == pytest.approx(np.array([(9, 4), (2.5, 3)]))
    arrow = min(parts(ground.shapes, "route-arrow"), key=lambda each: each.distance(gateway))
    tip = shapely.Point(arrow.exterior.coords[0])
    assert tip.distance(gateway) < arrow.centroid.distance(gateway)
    assert [each.split(", ", 1)[1][6:] for each in words(ground.shapes, "station-facts")] == [
        "gateway",
        "router, 1 hop",
    ]


def test_a_link_that_changes_floors_can_be_followed_from_both_sheets(chain):
    ground, upper = Draughtsman(chain).storeys(A3)
    assert words(ground.shapes, "route-name") == ["From BS-03, up on Level 1"]
    assert words(upper.shapes, "route-name") == ["To BS-02, down on Level 0"]
    for drawing, far in ((ground, (15, 2)), (upper, (9, 4))):
        assert in_world(drawing, parts(drawing.shapes, "route-across")) == pytest.approx(np.array([(15, 2), (9, 4)]))
        assert in_world(drawing, parts(drawing.shapes, "far-end")[0].centroid)[0] == pytest.approx(far)
        assert_legible(drawing.shapes, A3)


def test_a_router_that_is_cut_off_is_ringed_and_named(chain):
    ground, upper = Draughtsman(chain).storeys(A3)
    assert not parts(ground.shapes, "cut-off")
    assert in_world(upper, shapely.union_all(parts(upper.shapes, "cut-off")).centroid)[0] == pytest.approx((2, 2))
    assert words(upper.shapes, "cut-off-name") == ["BS-04 is cut off"]
    assert len(list(mesh_and_wall_keys(chain))) == 4


def test_many_of_the_models_own_routers_get_small_rings_and_only_the_routes_that_carry_ours_stand_out():
    lights = [(1 + 1.3 * step, 5, 2.7) for step in range(14)]
    star = pinned(small_office(), [(2, 2, 2.7), (19, 2, 2.7), *lights])
    mesh = meshed(star, {2: 10} | dict.fromkeys(range(3, 17), 1), own=range(3, 17))
    draughtsman = Draughtsman(mesh)
    shapes = draughtsman.storeys(A3)[0].shapes
    assert [len(parts(shapes, layer)) for layer in ("own-router", "own-route", "route")] == [14, 13, 2]
    assert words(shapes, "station-name") == ["BS-01", "BS-02"]
    assert (draughtsman.measurements["BS-03"], sum(isinstance(each, Dimension) for each in shapes)) == ((), 4)


def test_the_dxf_has_a_block_for_routers_and_their_routes(chain):
    ground, _ = (ezdxf.read(io.StringIO(content.decode())) for _, content in dxf_files(chain))
    found = [
        (each.dxf.name, *map(each.get_attrib_text, ("ID", "ROLE", "PARENT")))
        for each in ground.modelspace().query("INSERT")
    ]
    assert found == [("BASE_STATION", "BS-01", "gateway", ""), ("MESH_ROUTER", "BS-02", "router", "BS-01")]
    (across,) = ground.modelspace().query('LWPOLYLINE[layer=="T-MESH-RISR"]')
    assert np.array(across.get_points("xy")) == pytest.approx(np.array([(15, 2), (9, 4)]))
    assert not ground.audit().has_errors


@pytest.mark.parametrize(
    ("y", "said"),
    [(4.5, "1400 along the wall from corner to the north"), (1.85, "400 along the wall from door to the south")],
)
def test_a_wall_mount_is_dimensioned_along_its_wall_with_its_height(y, said):
    on_wall = pinned(small_office(), [(5.055, y, 2.2)], mounting="wall")
    draughtsman = Draughtsman(on_wall)
    assert [each.text(0.0) for each in draughtsman.measurements["BS-01"]] == [said]
    detail = draughtsman.detail(on_wall.stations[0], (120, 100))
    (dimension,) = (each for each in detail.shapes if isinstance(each, Dimension))
    (x0, y0), (x1, y1) = detail.view.on_site([dimension.start, dimension.end]) + 0.1
    assert (x0, y0, abs(y1 - y0) * 1000) == pytest.approx((x1, y, int(said.split()[0])))
    assert x0 > 5.2
    assert in_world(detail, parts(detail.shapes, "facing")[0])[1] == pytest.approx((5.055 + 0.17, y))
    assert words(detail.shapes, "station-facts") == ["H 2200, ch 15 on the wall"]
    assert next(each for each in detail.shapes if isinstance(each, Marker)).facts["MOUNT"] == "wall"


def test_the_stacked_view_joins_stations_and_racks_across_storeys(chain):
    view = stacked_view(chain, A3)
    assert view.plates[0].bounds[3] < view.plates[1].bounds[1]
    assert all(view.plates[each.mount.level].contains(shapely.Point(view.places[each.id])) for each in chain.stations)
    (across,) = parts(view.shapes, "route-across")
    assert list(across.coords) == [view.places["BS-03"], view.places["BS-02"]]
    (cable,), (rack,) = parts(view.shapes, "cable"), parts(view.shapes, "comms")
    assert view.plates[1].contains(rack)
    assert cable.intersects(rack)
    assert cable.distance(shapely.Point(view.places["BS-01"])) < 0.02
    assert words(view.shapes, "room-name") == ["Level 0 1 gateway 1 router", "Level 1 2 routers"]
    assert words(view.shapes, "cut-off-name") == ["BS-04 is cut off"]
    assert_legible(view.shapes, A3)


@pytest.mark.parametrize("size_mm", [A3, (250.0, 150.0)])
def test_thirty_storeys_keep_every_name_apart(size_mm):
    model, ground = one_storey()
    for level in range(30):
        model.room(
            model.add_storey(f"Level {level}", 3.5 * level) if level else ground, f"{level}", "Hall", box(0, 0, 40, 30)
        )
    points = [(x, 15, 3.5 * level + 2.44) for level in range(30) for x in (5, 20, 35)]
    view = stacked_view(meshed(pinned(model, points), {number: number - 3 for number in range(4, 91)}), size_mm)
    assert (len(words(view.shapes, "room-name")), len(words(view.shapes, "station-name"))) == (30, 90)
    assert min(each.size_mm for each in view.shapes if isinstance(each, Text)) >= 1.8
    assert_legible(view.shapes, size_mm)


def test_a_router_that_is_cut_off_adds_nothing_to_the_heatmap(chain):
    shown, without = (heatmaps(each, 1.0)[1].loss_db for each in (chain, replace(chain, stations=chain.stations[:3])))
    assert np.array_equal(shown, without, equal_nan=True)
