"""The sweep: each variable of the best point in turn is tried over its whole range.

It frees a variable that sits in the wrong valley, and helps only where valleys lie along the axes.
It is a coordinate search of our own, and has no source. The optimizer keeps the best point, so each
variable starts from the gains of those before it.
"""

import numpy as np

from clquatre_cli.base.jit.random import permutation, rand
from clquatre_cli.optimizers.core.optimizer import Optimizer, Steps
from clquatre_cli.optimizers.operators.selection import ranking
from clquatre_cli.optimizers.relay.settings import SETTINGS

_SETTINGS = SETTINGS.sweep


def sweep(optimizer: Optimizer, end: float) -> Steps[bool]:
    """Says whether a variable has moved to another valley."""
    n = len(optimizer.free)
    patience = max(_SETTINGS.least_patience, n / _SETTINGS.patience_divisor)
    has_moved, failures = False, 0
    for _ in range(_SETTINGS.passes):
        for j in optimizer.free[permutation(optimizer.stream, n, n)].tolist():
            if optimizer.evaluations >= end or failures >= patience:
                return has_moved
            before, span = optimizer.best_x[j], optimizer.high[j] - optimizer.low[j]
            cell = span / _SETTINGS.grid_points
            if optimizer.integers.is_integer[j] and span < _SETTINGS.grid_points:
                yield from _try_every_integer(optimizer, j)
            else:
                yield from _try_grid(optimizer, j, cell)
            if abs(optimizer.best_x[j] - before) > _SETTINGS.far_move * cell:
                has_moved, failures, patience = True, 0, n
            else:
                failures += 1
    return has_moved


def _try_every_integer(optimizer: Optimizer, j: int) -> Steps[None]:
    integers = np.arange(np.ceil(optimizer.low[j]), optimizer.high[j])
    X = np.tile(optimizer.best_x, (len(integers), 1))
    X[:, j] = integers
    yield X


def _try_grid(optimizer: Optimizer, j: int, cell: float) -> Steps[None]:
    """A grid at a random offset. Its best few points then step to either side, by ever less.

    Several are refined, because a grid point on the slope of the deepest valley may be higher than
    one at the bottom of another.
    """
    low, high = optimizer.low[j], optimizer.high[j]
    X = np.tile(optimizer.best_x, (_SETTINGS.grid_points, 1))
    X[:, j] = np.minimum(low + (np.arange(len(X)) + rand(optimizer.stream)) * cell, high)
    f = yield X

    best = ranking(f)[: _SETTINGS.refined_points]
    places, values = X[best, j].tolist(), f[best].tolist()  # so few are quicker in lists
    X, step = X[: 2 * len(best)], cell / 2
    for _ in range(_SETTINGS.halvings):
        tried = [min(max(place + move, low), high) for move in (-step, step) for place in places]
        X[:, j] = tried
        f = yield X
        for row, value in enumerate(f.tolist()):
            k = row % len(places)
            if value < values[k]:
                places[k], values[k] = tried[row], value
        step /= 2
