"""The sweep: each coordinate of the best point is tried over its whole range.

It frees a coordinate that sits in the wrong valley, and helps only along the axes.
"""

from collections.abc import Generator

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.random import permutation, rand
from clquatre_cli.optimizers.core.optimizer import Optimizer
from clquatre_cli.optimizers.operators.selection import ranking

PASSES, GRID, REFINED, HALVINGS = 3, 60, 4, 7


def sweep(owner: Optimizer, end: float) -> Generator[Floats, Floats, bool]:
    """Says whether a gain moved a coordinate far."""
    n, moved, failures = len(owner.free), False, 0
    for _ in range(PASSES):
        for j in owner.free[permutation(owner.stream, n, n)].tolist():
            if owner.evaluations >= end or failures >= (n if moved else max(4, n / 3)):
                return moved
            before, cell = owner.best_x[j], (owner.high[j] - owner.low[j]) / GRID
            yield from _along(owner, j, cell)
            is_far = abs(owner.best_x[j] - before) > cell / 4
            moved, failures = moved or is_far, 0 if is_far else failures + 1
    return moved


def _along(owner: Optimizer, j: int, cell: float) -> Generator[Floats, Floats, None]:
    low, high, X = owner.low[j], owner.high[j], np.tile(owner.best_x, (GRID, 1))
    if owner.integers.is_integer[j] and high - low < GRID:
        every = np.arange(np.ceil(low), high)
        X[: len(every), j] = every
        yield X[: len(every)]
        return
    X[:, j] = np.minimum(low + (np.arange(GRID) + rand(owner.stream)) * cell, high)
    f = yield X
    best = ranking(f)[:REFINED]
    places, values = X[best, j].tolist(), f[best].tolist()
    X, step = X[: 2 * REFINED], cell / 2
    for _ in range(HALVINGS):
        tried = [min(max(x + move, low), high) for move in (-step, step) for x in places]
        X[:, j] = tried
        for k, value in enumerate((yield X).tolist()):
            if value < values[k % REFINED]:
                places[k % REFINED], values[k % REFINED] = tried[k], value
        step /= 2
