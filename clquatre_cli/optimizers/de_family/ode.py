"""ODE: Rahnamayan, Tizhoosh and Salama, IEEE Trans. Evolutionary Computation 12(1), 2008."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.random import rand
from clquatre_cli.optimizers.core.optimizer import Search
from clquatre_cli.optimizers.core.parameters import probability
from clquatre_cli.optimizers.de_family.de import De
from clquatre_cli.optimizers.operators.repair import clip
from clquatre_cli.optimizers.operators.selection import (
    PARENT_WINS_TIES,
    best_of_union,
    fittest,
    select,
)


class Ode(De):
    """Opposition-based DE (Rahnamayan, Tizhoosh and Salama 2008)."""

    Jr: float = probability(0.3, "jumping rate")

    def search(self) -> Search:
        N = self.population
        X, f = yield from self.start(N)
        everyone = np.arange(N)
        yield from self.oppose(X, f, self.low, self.high)
        while True:
            U = self.trials(X, self.F, everyone, fittest(f, N), self.donors())
            fU = yield U
            select(X, f, everyone, U, fU, PARENT_WINS_TIES)
            if rand(self.stream) < self.Jr:
                yield from self.oppose(X, f, X.min(axis=0), X.max(axis=0))

    def oppose(self, X: Floats, f: Floats, low: Floats, high: Floats) -> Search:
        """Keep the best N of the population and its opposites in [low, high]."""
        opposites = clip(low + high - X, self.low, self.high)  # clipped against rounding
        f_opposites = yield opposites
        X[:], f[:] = best_of_union(len(X), X, f, opposites, f_opposites)
