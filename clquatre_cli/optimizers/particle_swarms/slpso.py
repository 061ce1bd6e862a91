"""SL-PSO: Cheng and Jin, Information Sciences 291, 2015.

X holds the positions and V the velocities; x and v are the learners' rows. Rank 0 is the worst.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw_below, uniform
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer, real
from clquatre_cli.optimizers.operators.repair import clip
from clquatre_cli.optimizers.operators.selection import ranking
from clquatre_cli.optimizers.operators.velocity import by_coordinate, centroid, pull


class SlPso(Optimizer):
    """Social learning particle swarm (Cheng and Jin 2015)."""

    population: int = integer(100, "M, the swarm size", 2)
    c3: float = real(0.005, "pull of the swarm's mean position")

    def search(self) -> Search:
        N, D, stream = self.population, self.D, self.stream
        X, f = yield from self.start(N)
        V = np.zeros_like(X)
        # Each rank's learning probability, which is 1 for all up to 100 variables.
        PL = (1 - np.arange(N - 1) / N) ** (0.5 * math.log(math.ceil(D / 100)))
        while True:
            by_rank = ranking(f)[::-1].copy()
            ranks = (uniform(stream, 1, N - 1)[0] < PL).nonzero()[0]  # the best never learns
            learners = by_rank[ranks]
            x, v = X.take(learners, axis=0), V.take(learners, axis=0)
            v *= uniform(stream, len(learners), D)
            v += pull(stream, 1.0, by_coordinate(X, _demonstrators(stream, by_rank, ranks, D)), x)
            v += pull(stream, self.c3, centroid(X), x)
            x = clip(x + v, self.low, self.high)
            X[learners], V[learners] = x, v
            f[learners] = yield x


@kernel
def _demonstrators(stream: Stream, by_rank: Indices, ranks: Indices, D: int) -> Indices:
    """For each learner and coordinate, a random particle of higher rank."""
    out = np.empty((len(ranks), D), np.int64)
    for k in range(len(ranks)):
        better = by_rank[ranks[k] + 1 :]
        for j in range(D):
            out[k, j] = better[draw_below(stream, len(better))]
    return out
