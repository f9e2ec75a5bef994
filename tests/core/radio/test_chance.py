import numpy as np
import pytest
from scipy import stats

from bim_bspo.radio import chance
from bim_bspo.radio.normal import log_cdf, mean_above


def test_the_table_is_the_normal_distribution():
    z = np.linspace(-11.9, 11.9, 5001)
    assert log_cdf(z) == pytest.approx(stats.norm.logcdf(z), abs=2e-6)
    assert mean_above(np.array([-40.0, 0, 2, 40])) == pytest.approx([0, 0.79788, 2.37322, 40.025], rel=2e-3, abs=1e-9)


def test_one_station_gives_the_chance_of_its_link():
    margin_db = np.linspace(-20, 28, 49)
    assert chance.failure_chance(margin_db[:, None], 7) == pytest.approx(stats.norm.sf(margin_db / 7), rel=0.01)
    assert chance.lone_failure(margin_db, 7) == pytest.approx(stats.norm.sf(margin_db / 7), rel=1e-5)


def test_two_stations_with_no_margin_both_fail_one_time_in_three():
    # Sheppard's formula: 1/4 + asin(correlation) / 2 pi. Independent links would give one in four.
    assert chance.failure_chance(np.zeros((1, 2)), 7) == pytest.approx([1 / 3], abs=0.002)


@pytest.mark.parametrize("margins_db", [[10, 10], [14, 9, 3], [5, 4, 3, 2, -6]])
def test_the_nodes_agree_with_a_simulation(margins_db):
    random, part = np.random.default_rng(0), chance.SHARED_PART
    errors = part**0.5 * random.normal(size=(400_000, 1)) + (1 - part) ** 0.5 * random.normal(size=(400_000, 5))
    failed = (7 * errors[:, : len(margins_db)] > margins_db).all(axis=1).mean()
    assert chance.failure_chance(np.array([margins_db], dtype=float), 7) == pytest.approx([failed], rel=0.05)


def test_another_station_never_lowers_the_chance():
    random = np.random.default_rng(0)
    margin_db = np.where(random.random((500, 8)) < 0.3, -np.inf, random.uniform(-90, 90, (500, 8)))
    scatter_db = random.uniform(1, 10, 500)
    chances = np.array([chance.connect_probability(margin_db[:, :count], scatter_db) for count in range(9)])
    assert (chances[0] == 0).all()
    assert (np.diff(chances, axis=0) >= 0).all()
    assert chances.max() <= 1


def test_the_scatter_may_differ_by_area_or_by_link():
    margin_db = np.array([[7.0, -np.inf], [-np.inf, 7.0]])
    assert chance.connect_probability(margin_db, [7, 3.5]) == pytest.approx([0.8413, 0.9772], abs=1e-3)
    assert chance.connect_probability(margin_db, [[7, 1], [1, 7]]) == pytest.approx([0.8413, 0.8413], abs=1e-3)


def test_links_add_up_at_the_nodes():
    margin_db = np.array([[12.0, -np.inf, 3.0], [-np.inf, -np.inf, -np.inf]])
    summed_logs = chance.log_failure_at_nodes(margin_db, 7).sum(axis=1)
    assert chance.failure_from_logs(summed_logs) == pytest.approx(chance.failure_chance(margin_db, 7))
