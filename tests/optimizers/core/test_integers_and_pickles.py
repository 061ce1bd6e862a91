"""Integers, constraints and pickling, for every registered algorithm."""

import pickle

import numpy as np
import pytest

from clquatre_cli import get_optimizer
from clquatre_cli.optimizers.registry import ALGORITHMS

pytestmark = pytest.mark.parametrize("name", ALGORITHMS)
BOX = [(-5, 5), (0.5, 3.2), (0, 1)]


def finish(optimizer, stop=None):
    asked = []
    while not optimizer.done and len(asked) != stop:
        asked.append(X := optimizer.ask())
        optimizer.tell(((X - 1.4) ** 2).sum(axis=1), np.maximum(0, X[:, 0] + 1))
    return np.concatenate(asked)


def test_whole_numbers_and_feasible_points_win(name):
    optimizer = get_optimizer(name, BOX, 3000, 1, integrality=[False, True, True])
    X = finish(optimizer)
    assert set(X[:, 1]) <= {1, 2, 3}
    assert set(X[:, 2]) <= {0, 1}
    assert optimizer.violation == 0
    assert optimizer.best == ((X[X[:, 0] <= -1] - 1.4) ** 2).sum(axis=1).min()
    assert optimizer.best_x == pytest.approx([-1, 1, 1], abs=0.1)


@pytest.mark.parametrize("batches", [1, 9])
def test_a_pickled_optimizer_goes_on_exactly(name, batches):
    optimizer = get_optimizer(name, BOX, 2000, integrality=[False, True, False])
    finish(optimizer, batches)
    optimizer.ask()
    twin = pickle.loads(pickle.dumps(optimizer))
    assert np.array_equal(finish(twin), finish(optimizer))
