"""The compiled helpers against the equations in plain NumPy."""

import numpy as np
import pytest
from scipy import stats

from clquatre_cli.base.jit import random
from clquatre_cli.optimizers.operators.crossover import binomial_mask, cross, evolution_matrix
from clquatre_cli.optimizers.operators.mutation import distinct_donors, mutate
from clquatre_cli.optimizers.operators.repair import repair
from clquatre_cli.optimizers.operators.selection import best_few, compete, ranked


@pytest.fixture
def stream():
    return random.new_stream(np.random.default_rng(1))


def test_random_numbers_have_their_distributions(stream):
    assert stats.kstest(random.uniform(stream, 200, 100).ravel(), "uniform").pvalue > 0.001
    assert stats.kstest(random.normal(stream, 20_000), "norm").pvalue > 0.001
    orders = np.array([random.permutation(stream, 4, 4) for _ in range(6000)])
    counts = np.unique(orders, axis=0, return_counts=True)[1]
    assert len(counts) == 24
    assert stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("count", [1, 2, 30, 100, 101, 150])
def test_the_best_few_begin_a_stable_sort(count):
    f = np.random.default_rng(count).choice([-1, 0, 0.5, 2, np.inf], 150)
    assert best_few(f, count).tolist() == f.argsort(kind="stable")[:count].tolist()


@pytest.mark.parametrize("size", [1, 7, 250, 251, 600])
def test_a_ranking_is_a_stable_sort(size):
    f = np.random.default_rng(size).choice([-np.inf, -1, -0.0, 0, 0.5, 2, np.inf], size)
    assert ranked(f).tolist() == f.argsort(kind="stable").tolist()


def test_evolution_matrix_is_a_shuffled_stack_of_triangles(stream):
    samples = np.array([evolution_matrix(stream, 12, 5) for _ in range(3000)])
    assert (np.sort(samples.sum(axis=2)) == sorted(i % 5 + 1 for i in range(12))).all()
    assert samples.mean(axis=0) == pytest.approx(33 / 60, abs=0.04)


def test_binomial_crossover_forces_one_coordinate(stream):
    assert (binomial_mask(stream, 50, 8, 0.0).sum(axis=1) == 1).all()
    assert binomial_mask(stream, 5000, 10, 0.3).mean() == pytest.approx(0.37, abs=0.01)


def test_mutation_and_crossover_follow_the_equations(stream):
    rng = np.random.default_rng(0)
    X, F, (target, best, *r) = rng.normal(size=(9, 4)), 0.7, rng.integers(9, size=(7, 6))
    x, g, (a, b, c, d, e) = X[target], X[best], X[r]
    for strategy, B in {
        "best/1": g + F * (a - b),
        "rand/1": a + F * (b - c),
        "target/1": x + F * (a - b),
        "target-to-best/1": x + F * (g - x) + F * (a - b),
        "best/2": g + F * (a - b) + F * (c - d),
        "rand/2": a + F * (b - c) + F * (d - e),
        "target/2": x + F * (a - b) + F * (c - d),
    }.items():
        assert np.array_equal(mutate(strategy, X, F, target, best, r), B), strategy
        M = evolution_matrix(stream, 6, 4)
        assert np.array_equal(cross(M, B, X, target), np.where(M, B, x))


def test_donors_differ_from_each_other_and_the_target(stream):
    r = np.vstack([np.arange(4), distinct_donors(stream, 4, (4, 4, 4))])
    assert (np.arange(4) == np.sort(r, axis=0).T).all()


@pytest.mark.parametrize("size", [2, 7, 100])
def test_each_loser_lost_to_its_partner(stream, size):
    f = np.random.default_rng(size).random(size)
    winners, losers = compete(stream, f)
    assert sorted([*winners, *losers]) == list(range(size))
    assert (f[winners[: len(losers)]] < f[losers]).all()


@pytest.mark.parametrize(
    ("method", "expected"),
    [("midpoint", [1, 5, 9]), ("clip", [0, 5, 10]), ("reflect", [3, 5, 6])],
)
def test_repairs(stream, method, expected):
    U, parent = np.array([[-3.0, 5, 14]]), np.array([[2.0, 1, 8]])
    box = np.zeros(3), np.full(3, 10.0)
    assert repair(method, stream, U, *box, parent, np.zeros(1, int)).tolist() == [expected]
