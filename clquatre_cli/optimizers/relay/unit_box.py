"""The coordinates in which the descents work, so that no variable's unit matters."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.core.optimizer import Optimizer


class UnitBox:
    """The n continuous variables that are not fixed, each scaled to [0, 1].

    The other variables keep the values that they have in x.
    """

    def __init__(self, optimizer: Optimizer, x: Floats) -> None:
        self._x = x.copy()
        self._columns = optimizer.free[~optimizer.integers.is_integer[optimizer.free]]
        self._low, self._high = optimizer.low[self._columns], optimizer.high[self._columns]
        self._width = self._high - self._low
        self.n = len(self._columns)
        self.start = (x[self._columns] - self._low) / self._width  # x, in these coordinates

    def points(self, U: Floats) -> Floats:
        """The (N, D) points for (N, n) coordinates, clipped to the box."""
        # On small arrays, this takes half the time of `np.clip`.
        inside = np.minimum(np.maximum(self._low + U * self._width, self._low), self._high)
        if self.n == len(self._x):
            return inside
        X = np.tile(self._x, (len(U), 1))
        X[:, self._columns] = inside
        return X
