import highspy
import numpy as np
import pytest

from bim_bspo.optimise import highs
from bim_bspo.optimise.assignment import best_assignment
from bim_bspo.optimise.effort import Effort
from bim_bspo.optimise.matrix import CostMatrix

TRIANGLE = CostMatrix.from_dense(np.array([[1, 1, np.inf], [np.inf, 1, 1], [1, np.inf, 1]]))


def cover():
    return highs.fewest_sites(TRIANGLE.rows, np.ones(3, dtype=int), 3, Effort(), 50)


@pytest.mark.parametrize(
    ("method", "answer"),
    [("getModelStatus", highspy.HighsModelStatus.kSolveError), ("setOptionValue", highspy.HighsStatus.kError)],
)
def test_a_solver_that_fails_proves_nothing(monkeypatch, method, answer):
    assert (len(cover().chosen), np.ceil(cover().lower_bound - 1e-6)) == (2, 2)
    monkeypatch.setattr(highspy.Highs, method, lambda *_: answer)
    assert cover() == (None, 0.0)


def test_the_assignment_keeps_to_the_time_limit(monkeypatch):
    options, real = {}, highspy.Highs.setOptionValue
    monkeypatch.setattr(highspy.Highs, "setOptionValue", lambda *given: options.update([given[1:]]) or real(*given))
    matrix = CostMatrix.from_dense(np.array([[1.0, 2.0], [1.0, 3.0]]))
    rules = matrix.all_rules._replace(load=np.array([2.0, 2.0]), capacity=2.0)
    service = best_assignment(CostMatrix(matrix.rows, matrix.fallback, 2, rules), Effort(time_limit_s=7))
    assert (service.slot.tolist(), 0 < options["time_limit"] <= 7) == ([1, 0], True)
