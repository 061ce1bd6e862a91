"""CMA-ES: Hansen, "The CMA Evolution Strategy: A Tutorial", 2016, with negative weights.

Each restart of IPOP (Auger and Hansen 2005) doubles the population. BIPOP (Hansen 2009) follows
each such run by runs with smaller populations and steps, until those have spent as much.
"""

import math

from clquatre_cli.base.jit.random import rand
from clquatre_cli.optimizers.cma.rates import usual_size
from clquatre_cli.optimizers.cma.run import CmaRun, stay_near_best
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search, Steps
from clquatre_cli.optimizers.core.parameters import choice, integer, real

MOST_DOUBLINGS = 9
SMALL_RUN_SIGMA_DECADES = 2  # below the first step size, over which those of small runs spread


class CmaEs(Optimizer):
    """Covariance matrix adaptation evolution strategy, with restarts (Hansen 2016)."""

    population: int | None = integer(None, "λ at first; 4 + 3 ln D if not set", 4)
    sigma: float = real(0.2, "first step size, as a share of the range", 1e-12, 1)
    restarts: str = choice("bipop", "once a run has converged", ("bipop", "ipop", "none"))

    def search(self) -> Search:
        X, _ = yield from self.start(1)
        if len(self.free) == 0:
            yield from self.repeat(X)
        first_size = self.population or usual_size(len(self.free))
        yield from CmaRun(self, X[0], self.sigma, first_size).until(math.inf)
        if self.restarts == "none":
            yield from stay_near_best(self, first_size)
        doublings = spent_on_large = spent_on_small = 0
        while True:
            if self.restarts == "bipop" and spent_on_small < spent_on_large:
                size = int(first_size * 2 ** ((doublings - 1) * rand(self.stream) ** 2))
                sigma = self.sigma * 10 ** (-SMALL_RUN_SIGMA_DECADES * rand(self.stream))
                spent_on_small += yield from self._restart(sigma, size)
            else:
                doublings = min(doublings + 1, MOST_DOUBLINGS)
                spent_on_large += yield from self._restart(self.sigma, first_size * 2**doublings)

    def _restart(self, sigma: float, size: int) -> Steps[int]:
        """From a random point. Returns the evaluations that it spent."""
        before = self.evaluations
        yield from CmaRun(self, self.random_points(1)[0], sigma, size).until(math.inf)
        return self.evaluations - before
