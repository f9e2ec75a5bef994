"""Prisms as triangles, and holes through upright ones. Most floors are such a prism, and so are their openings."""

from collections.abc import Sequence, Sized
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Region
from bim_bspo.model.geometry import polygons
from bim_bspo.support.arrays import Floats, Ints

from .frames import UnsupportedError
from .rim import GRID_M
from .shadow import WELD_M, shadow
from .triangulation import area_vectors, fan, triangulation

LEVEL_M = 1e-7


class Prism(NamedTuple):
    plan: Region
    bottom_m: float
    top_m: float


def prism_indices(cap: Ints, loops: Sequence[Sized]) -> Ints:
    """Its triangles, as indices into the base's corners and then the top's."""
    sizes = tuple(map(len, loops))
    return _convex_prism(sizes[0]) if len(sizes) == 1 and cap is fan(sizes[0]) else _prism(cap, sizes)


def caps_of(lying: Floats) -> Floats | None:
    """The two halves of a body's lying triangles, if they are the level ends of an upright prism."""
    if len(lying) % 2 or not len(lying):
        return None
    caps = lying.reshape(2, -1, 3, 3)
    height_m = caps[:, 0, 0, 2]
    is_level = np.abs(caps[..., 2] - height_m[:, None, None]).max() < LEVEL_M < 0.001 < abs(height_m[0] - height_m[1])
    return caps if is_level and np.abs(caps[0, :, ::-1, :2] - caps[1, :, :, :2]).max() < LEVEL_M else None


def upright_prism(triangles: Floats) -> Prism:
    """Raises `UnsupportedError` for any other shape."""
    is_flat = np.ptp(triangles[:, :, 2], axis=1) < LEVEL_M
    caps = caps_of(triangles[is_flat])
    if caps is None or np.abs(area_vectors(triangles[~is_flat])[:, 2]).sum() > 1e-6:
        raise UnsupportedError("no upright prism")
    return Prism(shadow(caps[0, :, :, :2]), *sorted(caps[:, 0, 0, 2].tolist()))


def pierced(prism: Prism, holes: Sequence[Prism]) -> Floats:
    """The prism's triangles, less the holes. One that goes only part of the way through is unsupported."""
    plan, bottom_m, top_m = prism
    met = [each for each in holes if each.bottom_m < top_m - WELD_M and each.top_m > bottom_m + WELD_M]
    if any(each.bottom_m > bottom_m + WELD_M or each.top_m < top_m - WELD_M for each in met):
        raise UnsupportedError("a recess")
    # Grown by a hair, so that a hole which is flush with the rim leaves no sliver there.
    cut = shapely.union_all(shapely.buffer([each.plan for each in met], GRID_M, join_style="mitre"))
    parts = [_upright_triangles(part, bottom_m, top_m) for part in polygons(plan - cut)]
    return np.concatenate([np.zeros((0, 3, 3)), *parts])


def _upright_triangles(plan: shapely.Polygon, bottom_m: float, top_m: float) -> Floats:
    rings = shapely.get_rings(shapely.orient_polygons(plan))
    loops = [[(x, y, bottom_m) for x, y in shapely.get_coordinates(ring)[:-1].tolist()] for ring in rings]
    base = np.concatenate(loops)
    corners = np.concatenate([base, base + np.array([0, 0, top_m - bottom_m])])
    return np.asarray(corners[prism_indices(triangulation(loops), loops)])


def _prism(cap: Ints, loop_sizes: tuple[int, ...]) -> Ints:
    return np.concatenate([cap[:, ::-1], cap + sum(loop_sizes), _sides(loop_sizes)])


@cache
def _convex_prism(corners: int) -> Ints:
    return _prism(fan(corners), (corners,))


@cache
def _sides(loop_sizes: tuple[int, ...]) -> Ints:
    total = sum(loop_sizes)
    here = np.arange(total)
    following = np.concatenate([np.roll(loop, -1) for loop in np.split(here, np.cumsum(loop_sizes)[:-1])])
    return np.concatenate(
        [
            np.column_stack([here, following, following + total]),
            np.column_stack([here, following + total, here + total]),
        ]
    )
