"""The order of Relay's stages, and each one's share of the budget B. docs/relay.md says why."""

import math
from collections.abc import Generator

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.random import rand, uniform
from clquatre_cli.optimizers.cma.rates import usual_size
from clquatre_cli.optimizers.cma.run import MOST_FOR_FULL_MATRIX, CmaRun
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import choice, integer, real
from clquatre_cli.optimizers.relay.descent import descend
from clquatre_cli.optimizers.relay.population import FINAL_SIZE, evolve
from clquatre_cli.optimizers.relay.sqp import Sqp
from clquatre_cli.optimizers.relay.sweep import sweep

_FEWEST_GENERATIONS = 20
_NEAR = 0.02  # SQP's first step from a good point, in widths of the box


class Relay(Optimizer):
    """Our own: a drifting L-SRTDE, then BFGS or SQP, CMA-ES, a sweep and restarts."""

    population: int | None = integer(None, "initial size; set by D and the budget", FINAL_SIZE)
    drift: float = real(0.35, "pull from the worse half of the population to the better")
    without: str = choice(
        "nothing", "a stage to leave out", ("nothing", "descent", "polish", "sweep", "restarts")
    )

    def search(self) -> Search:
        n, B = max(1, len(self.free)), self.budget
        ample = min(max(math.log10(B / n) - 3, 0), 1)  # 0 up to 1,000 D, and 1 from 10,000 D
        end = (0.4 + 0.48 * ample**2) * B
        size = max(FINAL_SIZE, round(min((8 + 13 * ample) * n, end / _FEWEST_GENERATIONS)))
        A, fA = yield from self.start(self.population or size)
        while not len(self.free):
            yield A
        self.points = usual_size(n)
        self.descends = self.without != "descent" and n <= MOST_FOR_FULL_MATRIX

        spread = yield from evolve(self, A, fA, end, ample, self.drift)
        sqp_helps = yield from self.descent()
        polish = CmaRun(self, spread.centre, spread.sigma, 2 * self.points, spread.shape)
        polish.finished = self.without == "polish"
        yield from polish.until(self.after(0.1) if sqp_helps else 0.8 * B, self.incumbent.merit)
        if self.without != "sweep" and (yield from sweep(self, self.after(0.25))):
            if self.descends and not self.constrained_batch:
                yield from descend(self, self.best_x, self.incumbent.merit, self.after(0.03))
            polish = CmaRun(self, self.best_x, 1e-4, self.points)
        yield from polish.until(self.after(0.05) if sqp_helps else B, self.incumbent.merit)
        while self.without == "restarts":
            yield from CmaRun(self, self.best_x, 1e-8, self.points).until(B)
        while True:
            yield from self.constrained_restart() if sqp_helps else self.restart()

    def after(self, share: float) -> float:
        return self.evaluations + share * self.budget

    def descent(self) -> Generator[Floats, Floats, bool]:
        """From the best point. Says whether there are constraints that SQP can follow."""
        if self.descends and self.constrained_batch and self.constrained_batch[1].shape[1]:
            sqp = Sqp(self, self.best_x)
            yield from sqp.until(self.after(0.2), _NEAR)
            return sqp.has_converged or (yield from self.sqp_converges_from_afar())
        if self.descends:
            basin = yield from descend(self, self.best_x, self.incumbent.merit, self.after(0.2))
            if basin:  # finite differences end short of the last digits
                finish = CmaRun(self, basin.centre, basin.sigma, self.points, basin.shape)
                yield from finish.until(self.after(0.25))
        return False

    def sqp_converges_from_afar(self) -> Generator[Floats, Floats, bool]:
        """If not in three tries, the problem is taken to be noisy or stepped."""
        for _ in range(3):
            sqp = Sqp(self, self.random_points(1)[0])
            yield from sqp.until(self.after(0.05), 1.0)
            if sqp.has_converged:
                return True
        return False

    def restart(self) -> Search:
        """From a random point. It is given up once it cannot reach the best."""
        if self.descends and not self.constrained_batch and rand(self.stream) < 0.5:
            X = self.random_points(len(self.free))
            f = yield X
            yield from descend(self, X[f.argmin()], f.min(), self.after(0.05))
        else:
            sigma = 0.2 * 10 ** (-1.3 * rand(self.stream))
            size = int(self.points * 4 ** rand(self.stream) ** 2)
            run = CmaRun(self, self.random_points(1)[0], sigma, size)
            yield from run.until(self.budget, self.incumbent.merit)

    def constrained_restart(self) -> Search:
        """From a random point, or from the best with a few coordinates drawn anew."""
        x, reach = self.random_points(1)[0], 1.0
        if rand(self.stream) < 0.7:
            keeps = uniform(self.stream, 1, self.D)[0] > 2 / len(self.free)
            nearby = self.best_x + np.rint(3 * uniform(self.stream, 1, self.D)[0] - 1.5)
            nearby = self.integers.rounded(np.where(self.integers.is_integer, nearby, x))
            x, reach = np.where(keeps, self.best_x, nearby), _NEAR
        yield from Sqp(self, x).until(self.after(0.2), reach)
