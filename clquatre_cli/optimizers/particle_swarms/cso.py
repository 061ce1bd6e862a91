"""CSO: Cheng and Jin, IEEE Transactions on Cybernetics 45(2), 2015.

X holds the positions and V the velocities; x and v are the losers' rows.
"""

import numpy as np

from clquatre_cli.base.jit.random import uniform
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer, real
from clquatre_cli.optimizers.operators.repair import clip
from clquatre_cli.optimizers.operators.selection import compete
from clquatre_cli.optimizers.operators.velocity import centroid, pull


class Cso(Optimizer):
    """Competitive swarm optimizer (Cheng and Jin 2015)."""

    population: int = integer(100, "m, the swarm size", 2)
    phi: float = real(0.0, "pull of the swarm's mean position")

    def search(self) -> Search:
        stream = self.stream
        X, f = yield from self.start(self.population)
        V = np.zeros_like(X)
        while True:
            winners, losers = compete(stream, f)
            x, v = X.take(losers, axis=0), V.take(losers, axis=0)
            v *= uniform(stream, len(losers), self.D)
            v += pull(stream, 1.0, X.take(winners[: len(losers)], axis=0), x)
            if self.phi:
                v += pull(stream, self.phi, centroid(X), x)
            x = clip(x + v, self.low, self.high)
            X[losers], V[losers] = x, v
            f[losers] = yield x
