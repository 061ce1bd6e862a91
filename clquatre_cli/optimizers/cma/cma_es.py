"""CMA-ES: Hansen, "The CMA Evolution Strategy: A Tutorial", 2016, with negative weights.

The restarts are IPOP (Auger and Hansen 2005) and BIPOP (Hansen 2009).
"""

import math

from clquatre_cli.base.jit.random import rand
from clquatre_cli.optimizers.cma.rates import usual_size
from clquatre_cli.optimizers.cma.run import CmaRun
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import choice, integer, real

MOST_DOUBLINGS = 9


class CmaEs(Optimizer):
    """Covariance matrix adaptation evolution strategy, with restarts (Hansen 2016)."""

    population: int | None = integer(None, "λ at first; 4 + 3 ln D if not set", 4)
    sigma: float = real(0.2, "first step size, as a share of the range", 1e-12, 1)
    restarts: str = choice("bipop", "once a run has converged", ("bipop", "ipop", "none"))

    def search(self) -> Search:
        X, _ = yield from self.start(1)
        while not len(self.free):
            yield X
        first = self.population or usual_size(len(self.free))
        yield from CmaRun(self, X[0], self.sigma, first).until(math.inf)
        while self.restarts == "none":  # the budget is exact, so what is left goes near the best
            yield from CmaRun(self, self.best_x, 1e-8, first).until(math.inf)
        doublings, small_runs_lead = 0, 0
        while True:
            is_small = self.restarts == "bipop" and small_runs_lead < 0
            if is_small:
                size = int(first * 2 ** ((doublings - 1) * rand(self.stream) ** 2))
                sigma = self.sigma * 10 ** (-2 * rand(self.stream))
            else:
                doublings = min(doublings + 1, MOST_DOUBLINGS)
                size, sigma = first * 2**doublings, self.sigma
            before = self.evaluations
            yield from CmaRun(self, self.random_points(1)[0], sigma, size).until(math.inf)
            small_runs_lead += (self.evaluations - before) * (1 if is_small else -1)
