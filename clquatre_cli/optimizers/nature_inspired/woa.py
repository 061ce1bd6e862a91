"""WOA: Mirjalili and Lewis, Advances in Engineering Software 95, 2016.

A, C, p and l are drawn once for each whale, and every whale moves. As in the paper, l is in [-1, 1]
and a search follows one random whale. The authors' program widens l to [-2, 1], and draws a whale
for each coordinate.
"""

import math

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_below
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer, real
from clquatre_cli.optimizers.operators.repair import clip


class Woa(Optimizer):
    """Whale optimization algorithm (Mirjalili and Lewis 2016)."""

    population: int = integer(30, "number of whales", 2)
    b: float = real(1.0, "shape of the spiral")

    def search(self) -> Search:
        X, _ = yield from self.start(self.population)
        while True:
            _swim(self.stream, X, self.best_x, 2 * (1 - self.t), self.b)
            yield clip(X, self.low, self.high)


@kernel
def _swim(stream: Stream, X: Floats, best: Floats, a: float, b: float) -> None:
    """Each whale encircles the best point or a random whale, or spirals in. a falls from 2 to 0."""
    for x in X:
        A, C = a * (2 * draw(stream) - 1), 2 * draw(stream)  # Eqs. 2.3 and 2.4
        if draw(stream) < 0.5:
            prey = best if abs(A) < 1 else X[draw_below(stream, len(X))]
            for j in range(len(x)):
                x[j] = prey[j] - A * abs(C * prey[j] - x[j])  # Eq. 2.2, or 2.8
        else:
            turn = 2 * draw(stream) - 1  # l
            spiral = math.exp(b * turn) * math.cos(2 * math.pi * turn)
            for j in range(len(x)):
                x[j] = abs(best[j] - x[j]) * spiral + best[j]  # Eq. 2.5
