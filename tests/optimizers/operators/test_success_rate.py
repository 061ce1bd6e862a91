"""L-SRTDE's steps against the paper's rules in plain NumPy."""

import numba
import numpy as np
import pytest

from clquatre_cli.optimizers.operators.success_rate import first_populations, replace, weighted_rank


@pytest.mark.parametrize("size", [12, 9])
def test_one_selection(size):
    rng = np.random.default_rng(size)
    (X, U), (f, fU) = rng.random((2, 12, 3)), rng.random((2, 12))
    populations = first_populations(X.copy(), f.copy(), memory_slots=2)
    parents = populations.parents[:] = rng.integers(12, size=12)
    Cr = populations.realised_Cr[:] = rng.random(12)
    replace(populations, U, fU, size, np.inf)

    won = fU <= f[parents]
    assert populations.state["success_rate"] == won.mean()
    weights = (f[parents] - fU)[won]
    lehmer = weights @ Cr[won] ** 2 / (weights @ Cr[won])
    assert populations.Cr_memory == pytest.approx([(1 + lehmer) / 2, 1])
    top = np.concatenate((X, U[won]))[np.concatenate((f, fU[won])).argsort()[:size]]
    assert np.array_equal(populations.pool[populations.top[:size]], top)
    X[: won.sum()], f[: won.sum()] = U[won], fU[won]
    assert np.array_equal(populations.newest[:size], X[np.sort(f.argsort()[:size])])


def test_ranks_are_drawn_with_their_weights():
    rank = numba.njit(lambda uniform: weighted_rank(uniform, 10))
    counts = np.bincount([rank(u) for u in np.linspace(0, 1, 10_000, endpoint=False)])
    weights = np.exp(-3 * np.arange(10) / 10)
    assert counts / 10_000 == pytest.approx(weights / weights.sum(), abs=2e-4)
