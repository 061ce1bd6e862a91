"""GWO: Mirjalili, Mirjalili and Lewis, Advances in Engineering Software 69, 2014.

Every wolf moves, for better or worse. The leaders α, β and δ are the best three points ever seen,
as in the paper. The authors' program forgets a leader when a better one takes its place.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, fill_uniform
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer
from clquatre_cli.optimizers.operators.repair import clip
from clquatre_cli.optimizers.operators.selection import copy_row


class Gwo(Optimizer):
    """Grey wolf optimizer (Mirjalili, Mirjalili and Lewis 2014)."""

    population: int = integer(30, "pack size", 3)

    def search(self) -> Search:
        X, f = yield from self.start(self.population)
        leaders, f_leaders = X[:3].copy(), np.full(3, math.inf)
        while True:
            _update_leaders(leaders, f_leaders, X, f)
            _move_wolves(self.stream, X, leaders, 2 * (1 - self.t))
            f = yield clip(X, self.low, self.high)


@kernel
def _update_leaders(leaders: Floats, f_leaders: Floats, X: Floats, f: Floats) -> None:
    """Keep the best three points, (3, D), in order."""
    for i in range(len(f)):
        for rank in (2, 1, 0):
            if f[i] < f_leaders[rank]:
                if rank < 2:
                    copy_row(leaders, rank, leaders, rank + 1)
                    f_leaders[rank + 1] = f_leaders[rank]
                copy_row(X, i, leaders, rank)
                f_leaders[rank] = f[i]


@kernel
def _move_wolves(stream: Stream, X: Floats, leaders: Floats, a: float) -> None:
    """Each wolf goes to the mean of three points, one about each leader. a falls from 2 to 0."""
    r, total = np.empty((2, X.shape[1])), np.empty(X.shape[1])
    for x in X:
        total[:] = 0
        for leader in leaders:
            fill_uniform(stream, r.ravel())
            for j in range(len(x)):
                A, C = a * (2 * r[0, j] - 1), 2 * r[1, j]  # Eqs. 3.3 and 3.4
                total[j] += leader[j] - A * abs(C * leader[j] - x[j])  # Eqs. 3.5 and 3.6
        for j in range(len(x)):
            x[j] = total[j] / 3  # Eq. 3.7
