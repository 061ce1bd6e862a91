"""The real variables that are not fixed, scaled to [0, 1], with the others held at one point."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.core.optimizer import Optimizer


class Chart:
    def __init__(self, owner: Optimizer, x: Floats) -> None:
        self._columns = owner.free[~owner.integers.is_integer[owner.free]]
        self._x, self._low, self._high = (
            x.copy(),
            owner.low[self._columns],
            owner.high[self._columns],
        )
        self._width = self._high - self._low
        self.size = len(self._columns)
        self.start = (x[self._columns] - self._low) / self._width

    def points(self, U: Floats) -> Floats:
        inside = np.minimum(np.maximum(self._low + U * self._width, self._low), self._high)
        if self.size == len(self._x):
            return inside
        X = np.tile(self._x, (len(U), 1))
        X[:, self._columns] = inside
        return X
