"""ABC: Karaboga and Basturk, Journal of Global Optimization 39(3), 2007.

X holds the food sources. The bees of a phase fly as one batch, where the authors' fly in turn.
"""

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_below, draw_other
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer
from clquatre_cli.optimizers.operators.repair import clipped
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, copy_row, select


class BeeColony(Optimizer):
    """Artificial bee colony (Karaboga and Basturk 2007)."""

    population: int = integer(30, "SN, the number of food sources: half the colony", 2)
    limit: int | None = integer(None, "failures after which a source is left; SN D if not set", 1)

    def search(self) -> Search:
        SN, stream = self.population, self.stream
        X, f = yield from self.start(SN)
        employed, failures = np.arange(SN), np.zeros(SN, np.int64)
        while True:
            V = _neighbours(stream, X, employed, self.low, self.high)
            fV = yield V
            _keep_better(X, f, failures, employed, V, fV)
            onlookers = _roulette(stream, f)
            V = _neighbours(stream, X, onlookers, self.low, self.high)
            fV = yield V
            _keep_better(X, f, failures, onlookers, V, fV)
            scout = failures.argmax()
            if failures[scout] > (self.limit or SN * self.D):
                X[scout], failures[scout] = self.random_points(1), 0
                f[scout : scout + 1] = yield X[scout : scout + 1]


@kernel
def _neighbours(stream: Stream, X: Floats, sources: Indices, low: Floats, high: Floats) -> Floats:
    """v_ij = x_ij + φ (x_ij - x_kj), in one coordinate j."""
    V = np.empty(X.shape)
    for bee, i in enumerate(sources):
        j = draw_below(stream, len(low))
        k = draw_other(stream, len(X), i)
        phi = 2 * draw(stream) - 1
        copy_row(X, i, V, bee)
        V[bee, j] = clipped(X[i, j] + phi * (X[i, j] - X[k, j]), low[j], high[j])
    return V


@kernel
def _roulette(stream: Stream, f: Floats) -> Indices:
    """In proportion to fitness, which is 1 / (1 + f), or 1 + |f| below 0."""
    edges, total = np.empty(len(f)), 0.0
    for i in range(len(f)):
        total += 1 / (1 + f[i]) if f[i] >= 0 else 1 - f[i]
        edges[i] = total
    chosen = np.zeros(len(f), np.int64)
    for bee in range(len(f)):
        mark = draw(stream) * total
        for edge in edges[:-1]:
            chosen[bee] += edge <= mark
    return chosen


@kernel
def _keep_better(
    X: Floats, f: Floats, failures: Indices, sources: Indices, V: Floats, fV: Floats
) -> None:
    for bee, improved in enumerate(select(X, f, sources, V, fV, PARENT_WINS_TIES)):
        failures[sources[bee]] = 0 if improved else failures[sources[bee]] + 1
