"""SCA: Mirjalili, Knowledge-Based Systems 96, 2016. P is the best point. Every agent moves."""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, fill_uniform
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer, real
from clquatre_cli.optimizers.operators.repair import clip


class Sca(Optimizer):
    """Sine cosine algorithm (Mirjalili 2016)."""

    population: int = integer(30, "number of agents", 2)
    a: float = real(2.0, "the first r1, which falls to 0")

    def search(self) -> Search:
        X, _ = yield from self.start(self.population)
        while True:
            _move(self.stream, X, self.best_x, self.a * (1 - self.t))  # Eq. 3.4
            yield clip(X, self.low, self.high)


@kernel
def _move(stream: Stream, X: Floats, P: Floats, r1: float) -> None:
    """Eq. 3.3. The sine and the cosine of a uniform angle have one distribution, which is also
    that of the sine over a half turn. So r4, which chooses between them, need not be drawn."""
    r = np.empty((2, len(P)))
    for x in X:
        fill_uniform(stream, r.ravel())
        for j in range(len(x)):
            r2, r3 = math.pi * (r[0, j] - 0.5), 2 * r[1, j]
            x[j] += r1 * math.sin(r2) * abs(r3 * P[j] - x[j])
