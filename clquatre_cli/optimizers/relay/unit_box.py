"""The coordinates in which the descents work, so that no variable's unit matters."""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import inlined, kernel
from clquatre_cli.optimizers.core.optimizer import Optimizer, Steps

_MOST_COORDINATES = 4_000_000  # in one batch of points along the axes: 32 MB


class Point(NamedTuple):
    x: Floats
    merit: float


def best_of(X: Floats, f: Floats) -> Point:
    return Point(X[f.argmin()].copy(), float(f.min()))


class UnitBox:
    """The n continuous variables that are not fixed, each scaled to [0, 1].

    The other variables keep the values that they have in x.
    """

    def __init__(self, optimizer: Optimizer, x: Floats) -> None:
        self._x = x.copy()
        self._columns = optimizer.free[~optimizer.integers.is_integer[optimizer.free]]
        low, high = optimizer.low[self._columns], optimizer.high[self._columns]
        self._box = np.array([low, high])
        self.n = len(self._columns)
        self.start = (x[self._columns] - low) / (high - low)  # x, in these coordinates

    def points(self, U: Floats) -> Floats:
        """The (N, D) points for (N, n) coordinates, clipped to the box."""
        return _points(U, self._x, self._columns, self._box)

    def along_axes(self, u: Floats, places: Floats, with_u: bool = False) -> Steps[Floats]:
        """The values of u with one coordinate changed, for each of `places` in turn.

        `places` is flat, and runs through the n coordinates once or more. The value of u itself
        comes last, if it is asked for. With thousands of variables it takes several batches.
        """
        count, rows = len(places) + with_u, max(1, _MOST_COORDINATES // len(self._x))
        parts = []
        for first in range(0, count, rows):
            last = min(first + rows, count)
            X = _changed_copies(u, places, first, last, self._x, self._columns, self._box)
            parts.append((yield X))
        return parts[0] if len(parts) == 1 else np.concatenate(parts)


# A step of the descent has only about n points, so NumPy's own calls would take most of its time.


@inlined
def _unscaled(u: float, box: Floats, j: int) -> float:
    low, high = box[0, j], box[1, j]
    return min(max(low + u * (high - low), low), high)  # type: ignore[no-any-return]


@kernel
def _points(U: Floats, x: Floats, columns: Indices, box: Floats) -> Floats:
    X = np.empty((len(U), len(x)))
    for i in range(len(U)):
        for j in range(len(x)):
            X[i, j] = x[j]
        for j in range(len(columns)):
            X[i, columns[j]] = _unscaled(U[i, j], box, j)
    return X


@kernel
def _changed_copies(
    u: Floats, places: Floats, first: int, last: int, x: Floats, columns: Indices, box: Floats
) -> Floats:
    """The points of `along_axes` from `first` up to `last`."""
    X, centre = np.empty((last - first, len(x))), np.empty(len(x))
    for j in range(len(x)):
        centre[j] = x[j]
    for j in range(len(u)):
        centre[columns[j]] = _unscaled(u[j], box, j)
    for i in range(first, last):
        for j in range(len(x)):
            X[i - first, j] = centre[j]
        if i < len(places):
            axis = i % len(u)
            X[i - first, columns[axis]] = _unscaled(places[i], box, axis)
    return X


@kernel
def along_line(u: Floats, d: Floats, length: float, multiples: Floats) -> Floats:
    """A row u + length × multiple × d for each of `multiples`, clipped to the unit box."""
    U = np.empty((len(multiples), len(u)))
    for i in range(len(multiples)):
        for j in range(len(u)):
            U[i, j] = min(max(u[j] + length * multiples[i] * d[j], 0.0), 1.0)
    return U


@kernel
def largest_size(v: Floats) -> float:
    """Of its elements. A NaN among them gives infinity."""
    largest = 0.0
    for element in v:
        largest = max(largest, abs(element) if element == element else np.inf)
    return largest
