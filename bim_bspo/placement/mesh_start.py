"""A first cover for a mesh, within the capacities. It need only be quick, since every network is searched again."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ..mesh.problem import taken_by
from ..optimise.assignment import service_of
from ..optimise.cover import Cover
from ..optimise.matrix import CostMatrix
from ..support.arrays import Ints
from .candidates import Candidates

MOST_WITH_BACKUPS = 500
"""Up to so many areas, the star's search for backups is quick, and its bound is far better."""


def first_cover(candidates: Candidates) -> Cover:
    """It holds the pins, and at least one station."""
    scoring, pins = candidates.scoring, np.array(candidates.pins, dtype=np.int64)
    effort = replace(scoring.effort.part(0.25), work=scoring.effort.work / 50)
    is_searched = candidates.need.max() > 1 and scoring.goal.area_count <= MOST_WITH_BACKUPS
    cover = candidates.cover(effort, is_constrained=is_searched)
    if not len(cover.sites):  # nothing is in reach, and one station will do what little it can
        return Cover(np.array([len(candidates.mains)]), 1)
    if is_searched or not scoring.problem.is_constrained:
        return cover
    matrix = candidates.matrix(covering=True)
    sites = min((_swept(matrix, start) for start in (cover.sites, pins)), key=len)
    by_load = math.ceil(matrix.all_rules.load.sum() / matrix.all_rules.capacity)
    return Cover(sites, min(len(sites), max(cover.lower_bound, by_load)))


def _swept(matrix: CostMatrix, start: Ints) -> Ints:
    """Go through the rows in order, and give each that lacks a station the one that helps most with the next few."""
    rules, service, sites = matrix.all_rules, service_of(matrix, start), start.tolist()
    lacking, is_waiting = rules.need - service.reach, (rules.load > 0) & (service.slot < 0)
    for slot in np.flatnonzero(service.load > rules.capacity):
        own = np.flatnonzero((service.slot == slot) & (rules.load > 0))
        is_waiting[own[rules.load[own].cumsum() > rules.capacity]] = True
    columns, is_taken = matrix.columns, taken_by(matrix, sites)
    serves = csr_array((np.ones(len(columns.other)), columns.other, columns.start), (matrix.site_count, len(lacking)))
    per_site = min(rules.capacity, len(columns.other) / len(is_waiting))
    for row in range(matrix.row_count):
        while lacking[row] > 0 or is_waiting[row]:
            options = matrix.rows.other[matrix.rows.start[row] : matrix.rows.start[row + 1]]
            if not len(options := options[~is_taken[options]]):
                break
            is_open = ((lacking > 0) | is_waiting) & (np.arange(len(lacking)) >= row)
            site = int(options[(serves[options] @ (is_open / (per_site + is_open.cumsum()) ** 2)).argmax()])
            served = columns.other[columns.start[site] : columns.start[site + 1]]
            seated = served[is_waiting[served] & (served >= row)]
            is_waiting[seated[rules.load[seated].cumsum() <= rules.capacity]] = False
            lacking[served] -= 1
            is_taken |= taken_by(matrix, [site])
            sites.append(site)
    return np.array(sites, dtype=np.int64)
