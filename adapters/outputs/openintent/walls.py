"""A floor's walls, doors and windows as the lines that an engineer would trace: along their middles, and joined up."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Region, Wall
from bim_bspo.model.geometry import polygons
from bim_bspo.radio.materials import Classifier
from bim_bspo.support.arrays import Floats

from ...drawing.section import Section
from .materials import Material, material_of

SHORTEST_M = 0.02
JOINT_M = 0.05
"""A wall that stops this near another's face is joined to it."""

WIDEST_COLUMN_M = 1.5
LEAST_SINE = 0.3
"""Of the angle at which two walls form a corner."""


class WallLine(NamedTuple):
    wall: Wall
    line: shapely.LineString
    material: Material
    loss_db: float


def wall_lines(section: Section, classifier: Classifier, frame: shapely.Polygon) -> Iterator[WallLine]:
    """Without what takes nothing from a signal, and without a coat of insulation, which would double its wall."""
    walls = [
        each
        for each in section.panels
        if each.length_m >= SHORTEST_M and not each.construction.is_coat and classifier.attenuation(each).loss_db > 0
    ]
    for wall, ends in zip(walls, _joined(walls, section.columns), strict=True):
        line, attenuation = shapely.LineString(ends) & frame, classifier.attenuation(wall)
        if isinstance(line, shapely.LineString) and line.length >= SHORTEST_M:
            yield WallLine(wall, line, material_of(wall.construction.kind, attenuation), attenuation.loss_db)


def _joined(walls: Sequence[Wall], columns: Region) -> Floats:
    """Each wall's two ends. One that butts against a wall or a column goes on to its middle, to leave no leak."""
    ends = np.reshape([(wall.start, wall.end) for wall in walls], (-1, 2, 2))
    length_m = np.array([wall.length_m for wall in walls])
    reach_m = np.array([wall.thickness_m / 2 + JOINT_M for wall in walls])
    along = (ends[:, 1] - ends[:, 0]) / length_m[:, None]
    tree, joined = shapely.STRtree(np.asarray(shapely.linestrings(ends))), ends.copy()
    for side, outwards in enumerate((-along, along)):
        tips = np.asarray(shapely.points(ends[:, side]))
        own, other = tree.query(tips, "dwithin", 2 * reach_m.max(initial=0))
        met = own[(own != other) & (shapely.distance(tips[own], tree.geometries[other]) < 0.001)]
        sine = _cross(outwards[own], along[other])
        is_corner = (np.abs(sine) > LEAST_SINE) & ~np.isin(own, met)
        own, other, sine = own[is_corner], other[is_corner], sine[is_corner]
        apart = ends[other, 0] - ends[own, side]
        ahead_m, at_m = _cross(apart, along[other]) / sine, _cross(apart, outwards[own]) / sine
        is_butting = (ahead_m > 0) & (ahead_m * np.abs(sine) <= reach_m[other])
        is_butting &= (at_m >= -reach_m[own]) & (at_m <= length_m[other] + reach_m[own])
        gap_m = np.where(np.isin(np.arange(len(walls)), met), 0.0, _to_columns_m(ends[:, side], outwards, columns))
        np.maximum.at(gap_m, own[is_butting], ahead_m[is_butting])
        joined[:, side] += outwards * gap_m[:, None]
    return joined


def _to_columns_m(tips: Floats, outwards: Floats, columns: Region) -> Floats:
    """How far ahead of each tip lies the middle of a column that it touches. 0 where there is none."""
    parts, ahead_m = polygons(columns), np.zeros(len(tips))
    own, column = shapely.STRtree(parts).query(shapely.points(tips), "dwithin", JOINT_M)
    middles = shapely.get_coordinates(shapely.centroid(np.array(parts, dtype=object)[column]))
    np.maximum.at(ahead_m, own, ((middles - tips[own]) * outwards[own]).sum(axis=1))
    return np.where(ahead_m <= WIDEST_COLUMN_M / 2, ahead_m, 0.0)


def _cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])
