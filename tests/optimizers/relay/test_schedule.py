"""The stages together: the polish, the restarts, and Relay's strength."""

import numpy as np
import pytest
from stages import rotated_ellipsoid, run_stage

from clquatre_cli import get_problem, minimize
from clquatre_cli.optimizers.relay.distribution import Distribution
from clquatre_cli.optimizers.relay.schedule import Relay


def values(function, bounds, budget, seeds, **parameters):
    options = {"vectorized": True, "parameters": parameters}
    return np.array([minimize(function, bounds, "relay", budget, s, **options).fun for s in seeds])


@pytest.mark.parametrize(("without", "is_solved"), [("sweep", True), ("polish", False)])
def test_the_polish_goes_to_the_bottom_of_the_basin_that_it_is_given(without, is_solved):
    def polish_and_sweep(relay, x, f):
        return relay._polish_and_sweep(Distribution(x, 0.01, None), sqp_works=False)

    def cone(X):
        return np.sqrt(rotated_ellipsoid(6, 1e4)[0](X))

    options = {"algorithm": Relay, "parameters": {"without": without}}
    search = run_stage(polish_and_sweep, cone, [(-5, 5)] * 6, np.full(6, 1.001), **options)
    assert (search.best < 1e-9) == is_solved


def test_restarts_find_a_narrow_basin_that_the_population_passes_over():
    def two_basins(X):
        wide, narrow = ((X - 2) ** 2).sum(axis=1), 40 * ((X + 4) ** 2).sum(axis=1) - 1
        return np.minimum(wide, narrow)

    search = two_basins, [(-5, 5)] * 2, 20_000, range(20)
    found, found_without = (
        (values(*search, without=s) < -0.99).sum() for s in ("nothing", "restarts")
    )
    assert found >= found_without + 8


def test_a_good_result_on_the_rotated_rastrigin_of_cec2017():
    """At D = 30, the published mean errors are 2.3 for L-SRTDE, and 8.6 for jSO."""
    problem = get_problem("cec2017", 5, 30)
    errors = values(problem, problem.bounds, 300_000, range(7)) - problem.optimum
    assert np.median(errors) < 5
