"""SOS: Cheng and Prayogo, Computers & Structures 139, 2014.

Every trial is selected at once and may change the best organism b, so a batch holds one or two
points. Each phase writes its trials into U and whom they challenge into `target`: with so few
points, a new array would cost more than the arithmetic.
"""

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.compiled import kernel
from clquatre_cli.base.random import Stream, draw, draw_below, draw_other, fill_permutation
from clquatre_cli.optimizers.operators.repair import clipped
from clquatre_cli.optimizers.operators.selection import copy_row, index_of_best, select
from clquatre_cli.optimizers.optimizer import Optimizer, Search
from clquatre_cli.optimizers.parameters import whole


class Sos(Optimizer):
    """Symbiotic organisms search (Cheng and Prayogo 2014)."""

    population: int = whole(50, "ecosystem size", 2)

    def search(self) -> Search:
        X, f = yield from self.start(self.population)
        two, one = ((np.empty((n, self.D)), np.empty(n, dtype=np.int64)) for n in (2, 1))
        phases = ((_mutualism, *two), (_commensalism, *one), (_parasitism, *one))
        while True:
            for i in range(self.population):
                for phase, U, target in phases:
                    phase(self.stream, X, f, i, self.lattice.box, U, target)
                    _select(X, f, target, U, (yield U))


@kernel
def _select(X: Floats, f: Floats, target: Indices, U: Floats, fU: Floats) -> None:
    """`select` without handing its mask back to Python, which costs more than selecting."""
    select(X, f, target, U, fU, False)


@kernel
def _mutualism(
    stream: Stream, X: Floats, f: Floats, i: int, box: Floats, U: Floats, target: Indices
) -> None:
    """x + U (b - B m) for both x_i and x_j, with m their mean and B drawn from {1, 2}."""
    j, b = draw_other(stream, len(X), i), X[index_of_best(f)]
    target[0], target[1] = i, j
    for k in range(2):
        x, B = X[target[k]], 1 + draw_below(stream, 2)
        for d in range(len(box)):
            m = 0.5 * (X[i, d] + X[j, d])
            U[k, d] = clipped(x[d] + draw(stream) * (b[d] - B * m), box[d, 0], box[d, 1])


@kernel
def _commensalism(
    stream: Stream, X: Floats, f: Floats, i: int, box: Floats, U: Floats, target: Indices
) -> None:
    """x_i + (2U - 1)(b - x_j), against x_i."""
    j, b = draw_other(stream, len(X), i), X[index_of_best(f)]
    target[0] = i
    for d in range(len(box)):
        U[0, d] = clipped(X[i, d] + (2 * draw(stream) - 1) * (b[d] - X[j, d]), box[d, 0], box[d, 1])


@kernel
def _parasitism(
    stream: Stream, X: Floats, f: Floats, i: int, box: Floats, U: Floats, target: Indices
) -> None:
    """A copy of x_i with 1 to D coordinates redrawn, against x_j."""
    target[0] = draw_other(stream, len(X), i)
    copy_row(X, i, U, 0)
    order = np.empty(len(box), np.int64)
    fill_permutation(stream, order)
    for d in order[: 1 + draw_below(stream, len(box))]:
        U[0, d] = min(box[d, 0] + draw(stream) * (box[d, 1] - box[d, 0]), box[d, 1])
