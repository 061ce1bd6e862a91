"""PSO with an inertia weight: Shi and Eberhart, IEEE Congress on Evolutionary Computation, 1998.

X holds the positions, V the velocities, P the personal bests and g the best of those.
"""

import numpy as np

from clquatre_cli.base.jit.random import uniform
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer, real
from clquatre_cli.optimizers.operators.repair import clip
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, fittest, select
from clquatre_cli.optimizers.operators.velocity import pull


class Pso(Optimizer):
    """Particle swarm with a falling inertia weight (Shi and Eberhart 1998)."""

    population: int = integer(100, "swarm size", 2)
    w_max: float = real(0.9, "inertia weight at the start")
    w_min: float = real(0.4, "inertia weight at the end")
    c1: float = real(2.0, "pull of the personal best")
    c2: float = real(2.0, "pull of the global best")
    v_max: float = real(0.2, "speed limit, as a share of the range")

    def search(self) -> Search:
        N, stream = self.population, self.stream
        X, fP = yield from self.start(N)
        limit = self.v_max * (self.high - self.low)
        V = limit * (2 * uniform(stream, N, self.D) - 1)
        P, everyone = X.copy(), np.arange(N)
        while True:
            w = self.w_max - (self.w_max - self.w_min) * self.t
            g = P[fittest(fP, 1)]
            V = w * V + pull(stream, self.c1, P, X) + pull(stream, self.c2, g, X)
            X += clip(V, -limit, limit)
            clip(X, self.low, self.high)
            fX = yield X
            select(P, fP, everyone, X, fX, PARENT_WINS_TIES)
