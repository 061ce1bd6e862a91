import math

import cma
import numpy as np
import pytest
from stages import rotated_ellipsoid, run_stage

from clquatre_cli import get_problem, minimize
from clquatre_cli.optimizers.cma.rates import usual_size, weights_and_rates
from clquatre_cli.optimizers.cma.run import CmaRun


def evaluations_to_the_end(function, D, start=0.0, to_beat=math.inf, shape=None):
    def stage(optimizer, x, f):
        return CmaRun(optimizer, x, 0.01, usual_size(D), shape).until(math.inf, to_beat)

    search = run_stage(stage, function, [(-5, 5)] * D, np.zeros(D) + start)
    return search.evaluations, search.best


@pytest.mark.parametrize("n", [2, 10, 40])
def test_the_size_and_the_parents_weights_are_hansens(n):
    theirs = cma.CMAEvolutionStrategy(np.zeros(n), 1, {"verbose": -9}).sp
    weights, scalars = weights_and_rates(n, usual_size(n), diagonal=False)
    assert len(weights) == theirs.popsize
    assert weights[weights > 1e-9] == pytest.approx(theirs.weights.positive_weights)
    assert scalars["mu_eff"] == pytest.approx(theirs.weights.mueff)


def test_the_shape_of_a_basin_spares_the_time_to_learn_it():
    function, hessian = rotated_ellipsoid(10, 1e6)
    shape = np.linalg.inv(hessian)
    start = 1 + 0.1 * np.linalg.eigh(hessian)[1][:, 0]  # on the valley's floor
    unaided, first_best = evaluations_to_the_end(function, 10, start)
    aided, second_best = evaluations_to_the_end(
        function, 10, start, shape=10 * shape / shape.trace()
    )
    assert max(first_best, second_best) < 1e-20
    assert aided < 0.85 * unaided


def test_a_run_ends_early_if_it_cannot_reach_a_better_basin_or_the_function_is_flat():
    function, _ = rotated_ellipsoid(5, 1)
    whole, _ = evaluations_to_the_end(function, 5)
    assert evaluations_to_the_end(function, 5, to_beat=-1)[0] < whole / 3
    assert evaluations_to_the_end(lambda X: np.ones(len(X)), 5)[0] < 100


@pytest.mark.parametrize("function", [1, 6, 10, 14])
def test_the_core_needs_as_many_evaluations_as_hansens(function):
    ours, theirs = [], []
    for seed in range(1, 6):
        problem = get_problem("bbob", function, 5, instance=seed)
        target = problem.optimum + 1e-8
        ours.append(minimize(problem, problem.bounds, "cma-es", 50_000, seed, target=target).nfev)
        start = np.random.default_rng(seed).uniform(-4, 4, 5)
        options = {"seed": seed, "ftarget": target, "verbose": -9}
        theirs.append(cma.fmin2(problem, start, 2, options)[1].countevals)
    assert np.median(ours) == pytest.approx(np.median(theirs), rel=0.3)
