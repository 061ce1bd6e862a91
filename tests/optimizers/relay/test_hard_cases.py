"""What `relay` and `cma-es` promise beyond the contract."""

import numpy as np
import pytest
from scipy import stats

from clquatre_cli import get_optimizer, minimize

both = pytest.mark.parametrize("name", ["relay", "cma-es"])


def ellipsoid(X):
    return ((X - 1.234) ** 2 * np.logspace(0, 4, X.shape[1])).sum(axis=1)


@both
@pytest.mark.parametrize(
    ("scale", "offset"), [(1, 0), (1, 1e6), (1e-200, 0), (1e200, 0), (1e-6, -1)]
)
def test_offset_and_scale_do_not_matter(name, scale, offset):
    result = minimize(lambda X: scale * ellipsoid(X) + offset, [(-5, 5)] * 6, name, 9000, 1, True)
    assert ellipsoid(result.x[None])[0] < 1e-8


@both
@pytest.mark.parametrize(
    ("D", "budget", "share"), [(1, 50, 0.05), (1000, 50, 1), (1000, 20_000, 0.1)]
)
def test_sizes(name, D, budget, share):
    x0 = np.full(D, -3.0)
    result = minimize(ellipsoid, [(-5, 5)] * D, name, budget, 1, True, x0=x0)
    assert result.nfev == budget
    assert result.fun <= share * ellipsoid(x0[None])[0]


@both
def test_integers_do_not_stall(name):
    whole = np.arange(10) % 2 == 0
    for seed in range(5):
        result = minimize(ellipsoid, [(-20, 20)] * 10, name, 20_000, seed, True, integrality=whole)
        assert result.x == pytest.approx(np.where(whole, 1, 1.234), abs=1e-3)


@both
def test_plateaus_nan_regions_and_fixed_variables(name):
    def terraces(X):
        return np.where(X[:, 0] > 2, np.nan, np.floor(np.abs(X - 1).sum(axis=1)))

    assert minimize(terraces, [(-50, 50)] * 4 + [(1, 1)], name, 8000, 1, True).fun == 0
    assert minimize(terraces, [(1, 1)] * 3, name, 50, 1, True).fun == 0


def test_the_end_values_of_an_integer_are_as_likely_as_the_others():
    optimizer = get_optimizer(
        "de", [(0, 3)], 10**5, 1, parameters={"population": 8000}, integrality=True
    )
    assert stats.chisquare(np.bincount(optimizer.ask()[:, 0].astype(int))).pvalue > 0.001
