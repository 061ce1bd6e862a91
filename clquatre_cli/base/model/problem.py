"""A function to minimise over a box."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.integers import as_integrality

if TYPE_CHECKING:
    from clquatre_cli.base.model.allowance import CompiledFunction

MAX_DIMENSION = 100_000
# Leaves room for sums of several coordinates, which would otherwise overflow.
MAX_BOUND = 1e300


def as_bounds(bounds: Any) -> Floats:
    """A checked (D, 2) array from (low, high) pairs or a SciPy `Bounds`."""
    try:
        if hasattr(bounds, "lb"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        box = np.array(bounds, dtype=float, order="C")
    except OverflowError:
        raise InputError(f"bounds has a number beyond the limit of ±{MAX_BOUND:g}.") from None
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
        fix = "Give finite numbers, the lower first."
        if np.isfinite(box[i]).all() and box[i, 0] <= box[i, 1]:
            fix = f"The limit is ±{MAX_BOUND:g}, as sums of larger numbers overflow. Narrow it."
        raise InputError(f"bounds[{i}] is {box[i].tolist()}. {fix}")
    return box


def users_bounds(bounds: Any) -> Floats:
    """`as_bounds`, refusing [lows, highs] in two variables, which also reads as two fixed ones."""
    box = as_bounds(bounds)
    fixed = (box[:, 0] == box[:, 1]).all()
    if fixed and len(box) == 2 and box[0, 0] < box[1, 0] and not hasattr(bounds, "lb"):
        raise InputError(
            f"bounds is {box.tolist()}, which fixes every variable. Give a (low, high) pair for "
            f"each, as in {box.T.tolist()}."
        )
    return box


class Problem(ABC):
    """Call it with one point (D,) for a number, or with a batch (N, D) for N numbers."""

    constrained = False
    is_cheap_and_pure = False  # so that a search may evaluate points that it then does not use
    noisy = False  # so that a run ends with a mean of fresh evaluations
    x0: Floats | None = None  # (K, D): points to start from
    rng: np.random.Generator | None = None  # for noise; a run sets it from its seed

    def __init__(self, bounds: Any, optimum: float | None = None, integrality: Any = None) -> None:
        self.bounds = as_bounds(bounds)
        self.bounds.flags.writeable = False
        self.dimension = len(self.bounds)
        self.optimum = optimum
        self.integrality = as_integrality(integrality, self.dimension)

    def __call__(self, x: ArrayLike) -> Any:
        points = self._checked(x)
        return float(self.evaluate(points[None])[0]) if points.ndim == 1 else self.evaluate(points)

    def constraints(self, x: ArrayLike) -> Floats:
        """(M,) for a point, and (N, M) for a batch. Feasible is where all are at most 0."""
        points = self._checked(x)
        return (
            self.evaluate_constraints(points[None])[0]
            if points.ndim == 1
            else self.evaluate_constraints(points)
        )

    def _checked(self, x: ArrayLike) -> Floats:
        points = np.array(x, dtype=float, order="C")
        if points.ndim not in (1, 2) or points.shape[-1] != self.dimension:
            raise InputError(
                f"the points have shape {points.shape}. Give one point of shape "
                f"({self.dimension},) or a batch of shape (N, {self.dimension}), one point a row."
            )
        return points

    @abstractmethod
    def evaluate(self, X: Floats) -> Floats:
        """The values of a C-ordered (N, D) batch, which must be left unchanged."""

    def _as_compiled(self) -> "CompiledFunction | None":
        """For a problem that is one kernel, and has no constraints, integers or noise."""
        return None

    def evaluate_constraints(self, X: Floats) -> Floats:
        """The constraints' values for such a batch."""
        return np.empty((len(X), 0))

    def evaluate_both(self, X: Floats) -> tuple[Floats, Floats]:
        """The values and the constraints, for a problem whose values depend on those."""
        return self.evaluate(X), self.evaluate_constraints(X)
