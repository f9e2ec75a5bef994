"""The reliability problem on small random cases, against trying every choice."""

import itertools

import numpy as np
import pytest

from bim_bspo.optimise.effort import Effort
from bim_bspo.optimise.failure_bound import failing_bound
from bim_bspo.optimise.failures import failing_share, failures_of, surest_sites
from bim_bspo.optimise.matrix import lines_of

ROWS, SITES = 9, 11


@pytest.mark.parametrize("seed", range(12))
def test_bound_optimum_and_plan_are_in_order(seed):
    chance = np.random.default_rng(seed)
    strength = chance.exponential(2, (ROWS, SITES, 1)) * [3, 1, 0.3] * (chance.random((ROWS, SITES, 1)) < 0.7)
    weight, covers = chance.dirichlet(np.ones(3 * ROWS)).reshape(ROWS, 3), strength[:, :, 1] > 0.7
    need = np.minimum(chance.integers(0, 3, ROWS), covers.sum(axis=1) // 3)
    row, site = np.nonzero(strength[:, :, 0])
    crowding = lines_of(np.array([9, 10]), np.array([10, 9]), SITES)
    problem = failures_of(row, site, covers[row, site].astype(float), strength[row, site], weight, need, crowding)

    def failing(sites):
        is_sound = (covers[:, sites].sum(axis=1) >= need).all() and not {9, 10} <= set(sites)
        return (weight * np.exp(-strength[:, sites].sum(axis=1))).sum() if is_sound else np.inf

    fixed, count = seed % 2, 4 + seed % 3
    choices = itertools.combinations(range(fixed, SITES), count - fixed)
    optimum = min(failing([*range(fixed), *free]) for free in choices)
    sites = surest_sites(problem, np.arange(fixed), count, fixed, 0.0, 60, Effort())
    assert failing(sites.tolist()) == pytest.approx(failing_share(problem, sites)) == pytest.approx(optimum)
    assert 0.2 * optimum < failing_bound(problem, count, fixed, sites, optimum, Effort()) <= optimum
