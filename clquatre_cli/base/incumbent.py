"""The best point so far. NaN and infinities never become it."""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.compiled import kernel


@kernel
def keep_best(X: Floats, values: Floats, best_x: Floats, best: float) -> float:
    """Return the new best value, and copy its point into `best_x` if it is in this batch."""
    winner = -1
    for i in range(len(values)):
        if -math.inf < values[i] < best:
            winner, best = i, values[i]
    if winner >= 0:
        for j in range(len(best_x)):
            best_x[j] = X[winner, j]
    return best


@kernel
def comparable(values: Floats) -> Floats:
    """A copy in which every value that is not finite is +inf, and so loses every comparison."""
    out = np.empty(len(values))
    for i in range(len(values)):
        out[i] = values[i] if abs(values[i]) < math.inf else math.inf
    return out
