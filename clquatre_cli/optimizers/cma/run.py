"""One run of CMA-ES over the variables that are not fixed."""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.cma import generation
from clquatre_cli.optimizers.cma.generation import FLOOR, HIGH, LOW, MEAN
from clquatre_cli.optimizers.cma.rates import weights_and_rates
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search

MOST_FOR_FULL_MATRIX = 200  # variables; above, it would take too long both to use and to learn
_INTEGER_FLOOR = 0.25  # in steps, for one integer variable; with more it is lower


class CmaRun:
    def __init__(
        self, owner: Optimizer, mean: Floats, sigma: float, size: int, shape: Floats | None = None
    ) -> None:
        """`sigma` is in widths of the box. `shape` is a first C, for the free variables."""
        self.finished = False
        self._owner, free = owner, owner.free
        n = len(free)
        diagonal = n > MOST_FOR_FULL_MATRIX
        self._w, self._scalars = weights_and_rates(n, size, diagonal)
        self._scalars["sigma"] = sigma
        self._vectors = vectors = np.zeros((FLOOR + 1, n))
        vectors[[MEAN, LOW, HIGH]] = mean[free], owner.low[free], owner.high[free]
        if (whole := owner.integers.is_integer[free]).any():
            least = _INTEGER_FLOOR * whole.sum() ** -0.1
            vectors[FLOOR] = whole * least / np.maximum(vectors[HIGH] - vectors[LOW], 1)
        self._C = np.ones((1, n)) if diagonal else np.eye(n) if shape is None else shape.copy()
        self._R: Any = self._C.copy() if diagonal else np.linalg.cholesky(self._C).T.copy()
        self._X = np.tile(mean, (size, 1))

    def until(self, evaluations: float, rival: float = math.inf) -> Search:
        """Go on until the owner has spent this many, or the run ends or cannot reach `rival`."""
        owner, scalars, vectors, C, R, X = (
            self._owner,
            self._scalars,
            self._vectors,
            self._C,
            self._R,
            self._X,
        )
        Z, Y = np.empty((2, len(X), len(owner.free)))
        owner.X = X
        while not self.finished and owner.evaluations < evaluations:
            generation.sample(owner.stream, scalars, vectors, R, Z, Y, owner.free, X)
            f = yield X
            self.finished = not generation.learn(scalars, vectors, C, R, Z, Y, self._w, f, rival)
