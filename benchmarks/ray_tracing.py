"""Our plans, ECPC's and a mesh's routes, judged by a ray tracer: python benchmarks/ray_tracing.py [plans|routes]

It needs the `raytrace` extra, and LLVM 19 named in DRJIT_LIBLLVM_PATH. The tracer shares our reading of the model,
and nothing of our radio model. With BIM_BSPO_PICTURES set to a folder, it also draws both heatmaps side by side.
"""

import itertools
import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import mitsuba
import numpy as np
import shapely
from common import Rows, corpus_model, run
from sionna import rt

from bim_bspo import Plan, Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.model.building import Slab, Wall
from bim_bspo.radio.link_budget import INSTALLATION_LOSS_DB
from bim_bspo.radio.materials import Classifier
from bim_bspo.radio.propagation import Propagation
from bim_bspo.results.plan import Station
from bim_bspo.site.areas import sensor_points
from bim_bspo.site.site import Site

BUDGET_DB = 94.0
"""The default radio's, between ideal antennas and with its fade margin."""

MOST_DB = 150.0
BELOW_CEILING_M = 0.05
"""A station's point is on its ceiling, from where a ray could start on either side."""

PROBE_RADIUS_M = 0.25
RAYS_TO_CELLS = 1_000_000
RAYS_TO_STATIONS = 300_000
RAYS_IN_DOUBT = 3_000_000
"""Few rays pass a concrete floor, so a link that seems to fail is traced again with more."""
ITU_MATERIALS = {
    **dict.fromkeys(("concrete", "concrete_floor", "earth"), "concrete"),
    **dict.fromkeys(("wood", "timber_floor"), "wood"),
    **dict.fromkeys(("metal", "coated_glass"), "metal"),
    **{"masonry": "brick", "partition": "plasterboard", "glass": "glass"},
}
SHEET_M = {"partition": 0.05, "glass": 0.012, "wood": 0.04, "timber_floor": 0.05}
"""The solid part of what is mostly air."""


def triangles(shape: shapely.Geometry) -> np.ndarray:
    parts = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    return shapely.get_coordinates(parts).reshape(-1, 4, 2)[:, :3]


def faces(element: Wall | Slab) -> np.ndarray:
    if isinstance(element, Slab):
        xy = triangles(element.top.footprint)
        return np.dstack([xy, element.top.height_at(xy.reshape(-1, 2)).reshape(-1, 3)])
    along_m, height_m = triangles(element.outline).transpose(2, 0, 1)
    if element.construction.kind == "wall":  # past its joints and into the slab above, or rays leak
        start_m, _, end_m, top_m = element.outline.bounds
        along_m = along_m + 0.15 * ((along_m > end_m - 1e-3) * 1.0 - (along_m < start_m + 1e-3))
        height_m = height_m + 0.3 * (height_m > top_m - 1e-3)
    along = np.subtract(element.end, element.start) / element.length_m
    return np.dstack([element.start + along_m[..., None] * along, height_m])


def mesh(corners: np.ndarray, folder: str, name: str) -> Path:
    points, index = np.unique(corners.reshape(-1, 3).round(4), axis=0, return_inverse=True)
    made = mitsuba.Mesh(name, len(points), len(corners))
    parameters = mitsuba.traverse(made)
    parameters["vertex_positions"], parameters["faces"] = points.ravel().astype("f"), index.ravel().astype("I")
    parameters.update()
    made.write_ply(str(path := Path(folder, f"{name}.ply")))
    return path


def scene_of(site: Site, folder: str) -> "rt.Scene":
    classifier, groups = Classifier(Settings()), defaultdict(list)
    for element in (*site.building.walls, *site.slabs):
        if (name := classifier.attenuation(element).material_class) in ITU_MATERIALS:
            groups[ITU_MATERIALS[name], SHEET_M.get(name, round(element.thickness_m, 2))].append(faces(element))
    scene = rt.load_scene()
    scene.edit(
        add=[
            rt.SceneObject(
                fname=str(mesh(np.vstack(parts), folder, f"part{place}")),
                name=f"part{place}",
                radio_material=rt.ITURadioMaterial(f"material{place}", material, max(thickness_m, 0.01)),
            )
            for place, ((material, thickness_m), parts) in enumerate(groups.items())
        ]
    )
    scene.frequency = 2.44e9
    scene.tx_array = scene.rx_array = rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="V")
    return scene


def cells(site: Site) -> tuple[np.ndarray, np.ndarray]:
    """The middles of 1 m cells at sensor height, at least 0.5 m inside the rooms, and their levels."""
    points, levels = [], []
    for host in site.rooms:
        left, bottom, right, top = host.room.footprint.bounds
        xy = np.mgrid[left + 0.51 : right : 1.0, bottom + 0.51 : top : 1.0].reshape(2, -1).T
        points.append(sensor_points(host, xy[shapely.contains_xy(host.room.footprint.buffer(-0.5), *xy.T)], Settings()))
        levels += [host.level] * len(points[-1])
    return np.vstack(points), np.array(levels)


def antenna_of(station: Station) -> np.ndarray:
    return np.subtract(station.mount.position, (0, 0, BELOW_CEILING_M))


def losses_from(
    scene: "rt.Scene", stations: Sequence[Station], probes: np.ndarray, rays: int, folder: str
) -> np.ndarray:
    """Stations by probes. A probe is some triangles of one size, over which the power is averaged."""
    surface, gains = rt.load_mesh(str(mesh(probes.reshape(-1, 3, 3), folder, "probes"))), []
    for station in stations:
        scene.add(rt.Transmitter("station", position=antenna_of(station).tolist()))
        found = rt.RadioMapSolver()(
            scene, measurement_surface=surface, samples_per_tx=rays, max_depth=20, diffraction=True
        )
        gains.append(found.path_gain.numpy().reshape(len(probes), -1).mean(axis=1))
        scene.remove("station")
    return -10 * np.log10(np.maximum(gains, 10 ** (-MOST_DB / 10)))


def traced_db(scene: "rt.Scene", points: np.ndarray, result: Plan, folder: str) -> np.ndarray:
    """Each cell's loss to its best station."""
    square = 0.5 * np.array([[(-1, -1, 0), (1, -1, 0), (1, 1, 0)], [(-1, -1, 0), (1, 1, 0), (-1, 1, 0)]])
    return losses_from(scene, result.stations, points[:, None, None] + square, RAYS_TO_CELLS, folder).min(axis=0)


def between_db(scene: "rt.Scene", stations: Sequence[Station], rays: int, folder: str) -> np.ndarray:
    """From each station to an octahedron that hangs from each. A flat cell would be edge on to level rays."""
    octahedron = PROBE_RADIUS_M * np.array([np.diag(signs) for signs in itertools.product((-1, 1), repeat=3)])
    middles = np.array([antenna_of(each) for each in stations]) - (0, 0, PROBE_RADIUS_M)
    return losses_from(scene, stations, middles[:, None, None] + octahedron, rays, folder)


def draw(result: Plan, points: np.ndarray, levels: np.ndarray, by_rays_db: np.ndarray, path: Path) -> None:
    from matplotlib import pyplot

    radio, mounts = Propagation(result.site, result.settings), [station.mount for station in result.stations]
    ours_db, _ = radio.best_links(radio.point_targets(points, levels), mounts, MOST_DB)
    figure, rows = pyplot.subplots(len(set(levels)), 2, figsize=(14, 14), squeeze=False, layout="constrained")
    for level, row in zip(sorted(set(levels)), rows, strict=True):
        for axes, title, loss_db in zip(row, ("paths", "ray-traced"), (ours_db, by_rays_db), strict=True):
            shown = axes.scatter(
                *points[levels == level, :2].T, c=loss_db[levels == level], marker="s", vmin=45, vmax=95, cmap="turbo"
            )
            axes.scatter(
                *np.reshape([each.position[:2] for each in mounts if each.level == level], (-1, 2)).T,
                c="white",
                edgecolors="black",
            )
            axes.set(title=f"{result.site.levels[level].storey.name}, {title}", aspect="equal")
    figure.colorbar(shown, ax=rows, label="Loss, dB")
    figure.savefig(path, dpi=90)


def building(name: str) -> Iterator[tuple[object, ...]]:
    model = read_ifc(corpus_model(name))
    ours = plan(model)
    points, levels = cells(ours.site)
    with tempfile.TemporaryDirectory() as folder:
        scene = scene_of(ours.site, folder)
        for label, result in (
            ("default", ours),
            ("ECPC", plan(model, Settings(method="ecpc", stations=len(ours.stations)))),
        ):
            loss_db = traced_db(scene, points, result, folder)
            figures = (f"{each:.1f} dB" for each in np.percentile(loss_db, (50, 95)))
            yield f"`{name}`", label, len(result.stations), f"{(loss_db <= BUDGET_DB).mean():.1%}", *figures
            if result is ours and (pictures := os.environ.get("BIM_BSPO_PICTURES")):
                draw(ours, points, levels, loss_db, Path(pictures, f"{name}.png"))


def plans() -> Rows:
    yield "Ray-traced", "Plan", "Stations", f"Floor within {BUDGET_DB:g} dB", "Median loss", "95th percentile"
    for name in ("digitalhub", "institute", "office_a"):
        yield from building(name)


def route_figures(scene: "rt.Scene", result: Plan, folder: str) -> Iterator[object]:
    """A link is traced both ways, and the worse way counts."""
    place = {station.id: index for index, station in enumerate(result.stations)}
    links = [each for each in result.mesh.links if each.is_route]
    start, end = np.array([(place[each.start], place[each.end]) for each in links]).T
    most_db = result.mesh.max_loss_db + INSTALLATION_LOSS_DB
    loss_db = between_db(scene, result.stations, RAYS_TO_STATIONS, folder)
    doubted = np.column_stack([start, end])[np.maximum(loss_db, loss_db.T)[start, end] > most_db]
    for pair in doubted:
        loss_db[np.ix_(pair, pair)] = between_db(scene, [result.stations[each] for each in pair], RAYS_IN_DOUBT, folder)
    up_db, down_db = loss_db[start, end], loss_db[end, start]
    worse_db, predicted_db = np.maximum(up_db, down_db), np.array([each.path_loss_db for each in links])
    yield f"{np.count_nonzero(worse_db <= most_db)} of {len(links)}"
    yield len(doubted)
    yield f"{worse_db.max():.1f} dB ({predicted_db[worse_db.argmax()]:.1f})"
    yield f"{(worse_db - predicted_db).mean():+.1f} dB"
    yield f"{np.abs(up_db - down_db).mean():.1f} dB"


def routes() -> Rows:
    yield (
        *("Ray-traced", "Thread plan", "Links that hold", "Traced again", "Worst link (predicted)"),
        *("Traced less predicted, mean", "Between the two ways, mean"),
    )
    for name in ("digitalhub", "institute"):
        model = read_ifc(corpus_model(name))
        for label, changes in (("default", {}), ("one gateway, 511 children", {"gateways": 1, "max_children": 511})):
            result = plan(model, Settings(mesh="thread", **changes))
            with tempfile.TemporaryDirectory() as folder:
                yield f"`{name}`", label, *route_figures(scene_of(result.site, folder), result, folder)


if __name__ == "__main__":
    run({"plans": plans, "routes": routes})
