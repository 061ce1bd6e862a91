"""HHO: Heidari, Mirjalili, Faris, Aljarah, Mafarja and Chen, Future Generation Computer Systems
97, 2019.

E is the rabbit's energy and J its jump. A dive tries Y and, if that fails, Z. Each counts against
the budget. The Lévy flight has the paper's factor 0.01, which the authors' program leaves out.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Flags, Floats, Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.gaussian import fill_gaussian
from clquatre_cli.base.jit.random import Stream, draw, draw_below
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer
from clquatre_cli.optimizers.operators.repair import clipped
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, copy_row, select
from clquatre_cli.optimizers.operators.velocity import centroid

# The Lévy flight of Eq. 9.
_FLIGHT_SCALE = 0.01
_BETA = 1.5
_SIGMA = (
    math.gamma(1 + _BETA)
    * math.sin(math.pi * _BETA / 2)
    / (math.gamma((1 + _BETA) / 2) * _BETA * 2 ** ((_BETA - 1) / 2))
) ** (1 / _BETA)


class Hho(Optimizer):
    """Harris hawks optimization (Heidari et al. 2019)."""

    population: int = integer(30, "number of hawks", 2)

    def search(self) -> Search:
        X, f = yield from self.start(self.population)
        low, high = self.low, self.high
        Y, dives = np.empty_like(X), np.empty(len(X), np.bool_)
        while True:
            _besiege(self.stream, X, self.best_x, self.t, low, high, Y, dives)
            fY = yield Y
            failed = _accept(X, f, Y, fY, dives)
            if len(failed):
                Z = _levy_flights(self.stream, Y, failed, low, high)
                fZ = yield Z
                select(X, f, failed, Z, fZ, PARENT_WINS_TIES)


@kernel
def _besiege(
    stream: Stream,
    X: Floats,
    rabbit: Floats,
    t: float,
    low: Floats,
    high: Floats,
    Y: Floats,
    dives: Flags,
) -> None:
    """Write each hawk's next point into Y, (N, D), and into `dives` whether it is a dive.

    The rabbit is the best point. A hawk explores while |E| ≥ 1, and then besieges it: softly while
    |E| ≥ 1/2, and hard after that. One number q serves for both of the paper's coin tosses.
    """
    mean = centroid(X)[0]  # Eq. 2
    for i in range(len(X)):
        E, J = 2 * (2 * draw(stream) - 1) * (1 - t), 2 * (1 - draw(stream))  # Eq. 3
        q, r1, r2 = draw(stream), draw(stream), draw(stream)
        x, other = X[i], X[draw_below(stream, len(X))]
        dives[i] = abs(E) < 1 and q < 0.5
        for j in range(len(x)):
            if abs(E) >= 1 and q >= 0.5:  # Eq. 1
                y = other[j] - r1 * abs(other[j] - 2 * r2 * x[j])
            elif abs(E) >= 1:
                y = rabbit[j] - mean[j] - r1 * (low[j] + r2 * (high[j] - low[j]))
            elif q < 0.5:  # Eq. 7, or 12
                y = rabbit[j] - E * abs(J * rabbit[j] - (x[j] if abs(E) >= 0.5 else mean[j]))
            elif abs(E) >= 0.5:  # Eq. 4
                y = rabbit[j] - x[j] - E * abs(J * rabbit[j] - x[j])
            else:  # Eq. 6
                y = rabbit[j] - E * abs(rabbit[j] - x[j])
            Y[i, j] = clipped(y, low[j], high[j])


@kernel
def _accept(X: Floats, f: Floats, Y: Floats, fY: Floats, dives: Flags) -> Indices:
    """Only a dive must improve (Eq. 10). Returns the hawks whose dive did not."""
    failed, count = np.empty(len(X), np.int64), 0
    for i in range(len(X)):
        if dives[i] and not fY[i] < f[i]:
            failed[count] = i
            count += 1
        else:
            copy_row(Y, i, X, i)
            f[i] = fY[i]
    return failed[:count]


@kernel
def _levy_flights(stream: Stream, Y: Floats, hawks: Indices, low: Floats, high: Floats) -> Floats:
    """Eqs. 8 and 9."""
    Z, normals = np.empty((len(hawks), len(low))), np.empty((2, len(low)))
    for k in range(len(hawks)):
        fill_gaussian(stream, normals.ravel())
        for j in range(len(low)):
            flight = _FLIGHT_SCALE * normals[0, j] * _SIGMA * abs(normals[1, j]) ** (-1 / _BETA)
            Z[k, j] = clipped(Y[hawks[k], j] + draw(stream) * flight, low[j], high[j])
    return Z
