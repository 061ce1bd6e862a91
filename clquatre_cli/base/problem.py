"""A function to minimise over a box."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown

MAX_DIMENSION = 100_000
# Leaves room for sums of several coordinates, which would otherwise overflow.
MAX_BOUND = 1e300


def as_bounds(bounds: Any) -> Floats:
    """A checked (D, 2) array from (low, high) pairs or a SciPy `Bounds`."""
    try:
        if hasattr(bounds, "lb"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        box = np.array(bounds, dtype=float, order="C")
    except (TypeError, ValueError):
        box = np.empty(0)
    if box.ndim != 2 or box.shape[1] != 2 or not 1 <= len(box) <= MAX_DIMENSION:
        raise InputError(
            f"bounds is {shown(bounds)}. Give one (low, high) pair for each of 1 to "
            f"{MAX_DIMENSION:,} variables, such as [(-5, 5), (0, 1)]."
        )
    sound = (np.abs(box) <= MAX_BOUND).all(axis=1) & (box[:, 0] <= box[:, 1])
    if not sound.all():
        i = int(np.argmin(sound))
        raise InputError(f"bounds[{i}] is {box[i].tolist()}. Give finite numbers, the lower first.")
    return box


class Problem(ABC):
    """Call it with one point (D,) for a number, or with a batch (N, D) for N numbers."""

    def __init__(self, bounds: Any, optimum: float | None = None) -> None:
        self.bounds = as_bounds(bounds)
        self.bounds.flags.writeable = False
        self.dimension = len(self.bounds)
        self.optimum = optimum

    def __call__(self, x: ArrayLike) -> Any:
        points = np.array(x, dtype=float, order="C")
        if points.ndim not in (1, 2) or points.shape[-1] != self.dimension:
            raise InputError(
                f"the points have shape {points.shape}. Give one point of shape "
                f"({self.dimension},) or a batch of shape (N, {self.dimension}), one point a row."
            )
        return float(self.evaluate(points[None])[0]) if points.ndim == 1 else self.evaluate(points)

    @abstractmethod
    def evaluate(self, X: Floats) -> Floats:
        """The values of a C-ordered (N, D) batch, which must be left unchanged."""
