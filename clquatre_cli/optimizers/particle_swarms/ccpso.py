"""ccPSO: Eberhart and Shi, IEEE Congress on Evolutionary Computation, 2000.

X holds the positions, V the velocities, P the personal bests and g the best of those.
"""

import numpy as np

from clquatre_cli.base.jit.random import uniform
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer, real
from clquatre_cli.optimizers.operators.repair import clip, redraw
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, fittest, select
from clquatre_cli.optimizers.operators.velocity import pull

_REDRAW_SHARE = 0.25  # of the range, next to the bound, into which a particle outside is put


class CcPso(Optimizer):
    """Particle swarm with a constriction coefficient (Eberhart and Shi 2000)."""

    population: int = integer(100, "swarm size", 2)
    K: float = real(0.7298, "constriction coefficient")
    c1: float = real(2.05, "pull of the personal best")
    c2: float = real(2.05, "pull of the global best")

    def search(self) -> Search:
        N, stream = self.population, self.stream
        X, fP = yield from self.start(N)
        limit = (self.high - self.low) / 2
        V = limit * (2 * uniform(stream, N, self.D) - 1)
        P, everyone = X.copy(), np.arange(N)
        while True:
            g = P[fittest(fP, 1)]
            V = self.K * (V + pull(stream, self.c1, P, X) + pull(stream, self.c2, g, X))
            X += clip(V, -limit, limit)
            redraw(stream, X, self.low, self.high, _REDRAW_SHARE)
            fX = yield X
            select(P, fP, everyone, X, fX, PARENT_WINS_TIES)
