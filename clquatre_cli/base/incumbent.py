"""The best point so far. NaN and infinities never become it."""

import math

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
def admit(X: Floats, values: Floats, best_x: Floats, best: float) -> float:
    """`keep_best`, after setting each value that is not finite to +inf, which always loses."""
    for i in range(len(values)):
        values[i] = values[i] if abs(values[i]) < math.inf else math.inf
    return keep_best(X, values, best_x, best)
