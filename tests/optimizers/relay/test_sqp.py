import math

import numpy as np
import pytest
from scipy import optimize
from stages import run_stage

from clquatre_cli.optimizers.relay.quadratic import quadratic_step
from clquatre_cli.optimizers.relay.sqp import Sqp, updated_hessian


def to_the_end(optimizer, x, f):
    sqp = Sqp(optimizer, x)
    yield from sqp.until(math.inf, 1.0)
    return sqp.has_converged


@pytest.mark.parametrize("seed", range(10))
def test_the_quadratic_step_is_scipys(seed):
    rng = np.random.default_rng(seed)
    root, g, J = rng.normal(size=(4, 4)), 5 * rng.normal(size=4), rng.normal(size=(3, 4))
    B, c = root @ root.T + np.eye(4), J @ rng.uniform(-0.5, 0.5, 4) - 0.1
    reference = optimize.minimize(
        lambda d: d @ B @ d / 2 + g @ d,
        np.zeros(4),
        method="SLSQP",
        bounds=[(-1, 1)] * 4,
        constraints=optimize.LinearConstraint(J, ub=-c),
        tol=1e-13,
    )
    d, multipliers = quadratic_step(B, g, J, c, np.repeat([[-1.0], [1.0]], 4, axis=1))
    assert d == pytest.approx(reference.x, abs=1e-5)
    inside = np.abs(d) < 0.999  # where no bound has a multiplier of its own
    assert (B @ d + g + multipliers @ J)[inside] == pytest.approx(0, abs=1e-8)


def test_of_conflicting_constraints_the_violated_one_gives_way():
    at_least_2_and_at_most_1 = np.array([[-1.0], [1.0]]), np.array([2.0, -1.0])
    limits = np.array([[-9.0], [9.0]])
    step = quadratic_step(np.eye(1), np.zeros(1), *at_least_2_and_at_most_1, limits).step
    assert step == pytest.approx([1])


def test_the_hessian_stays_positive_definite():
    s, y = np.array([1.0, 2]), np.array([2.0, 3])
    assert updated_hessian(np.eye(2), s, y) @ s == pytest.approx(y)
    assert np.linalg.eigvalsh(updated_hessian(np.eye(2), s, -y)).min() > 0


def test_the_lowest_point_of_a_ball():
    def outside(X):
        return (X**2).sum(axis=1) - 3

    search = run_stage(to_the_end, lambda X: X.sum(axis=1), [(-5, 5)] * 3, [4, -2, 3], outside)
    assert (search.result, search.violation) == (True, 0)
    assert search.best == pytest.approx(-3, abs=1e-8)
    assert search.evaluations < 300


def test_it_stops_at_a_price_break_and_goes_on_in_the_other_variables():
    def cost(X):
        return -X[:, 0] + 900 * (X[:, 0] > 1.3) + (X[:, 1] - 0.5) ** 2 + X[:, 2] ** 2

    search = run_stage(to_the_end, cost, [(-5, 5)] * 3, [1.2999, 3, 3], lambda X: 1 - X[:, 2])
    assert search.best_x == pytest.approx([1.3, 0.5, 1], abs=1e-4)


def test_it_does_not_claim_to_converge_where_nothing_is_feasible():
    search = run_stage(to_the_end, lambda X: X[:, 0], [(-5, 5)] * 2, [1, 1], lambda X: 1 + X**2)
    assert search.result is False
