"""The population stage, which looks over the whole box for the best basin.

It is L-SRTDE, whose selection `operators/success_rate.py` has, with the trials of `trials.py`.
Unlike L-SRTDE, it ends once it has converged, and a trial without a finite value never succeeds.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import helper, kernel
from clquatre_cli.base.jit.random import Stream
from clquatre_cli.base.model.allowance import Allowance, try_to_spend
from clquatre_cli.optimizers.cma.run import MOST_FOR_FULL_MATRIX
from clquatre_cli.optimizers.cma.termination import ROUND_OFF
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.operators.success_rate import Populations, first_populations, replace
from clquatre_cli.optimizers.relay.distribution import Distribution, as_shape
from clquatre_cli.optimizers.relay.settings import SETTINGS
from clquatre_cli.optimizers.relay.trials import Mutation, trials

_SETTINGS = SETTINGS.population
_HIGHEST_FINITE = sys.float_info.max
_NEEDS_VALUES, _PAUSED, _CONVERGED = range(3)  # why compiled code returns


class Course(NamedTuple):
    """How a population shrinks, and when it ends."""

    last_size: int
    span: float  # the evaluations in which t, the share of the stage that is over, goes to 1
    converged: float  # the distance of the best point from the median one, in widths of the box


class Population:
    """One run of the stage."""

    def __init__(
        self, optimizer: Optimizer, X: Floats, f: Floats, mutation: Mutation, course: Course
    ) -> None:
        """X is the first population, (N, D), and f holds its values."""
        self.size, self.t = len(X), 0.0
        self.has_converged = False
        self._optimizer, self._X = optimizer, X
        self.shape: Floats | None = None  # of the basin, once it is too small to show one
        self._populations = first_populations(X, f, _SETTINGS.Cr_memory_slots)
        # Numba takes a microsecond to recognise a named tuple, so the kernel gets plain ones.
        self._arrays = tuple(self._populations)
        self._settings = tuple(map(float, mutation)), tuple(map(float, course))
        n = len(optimizer.free)
        is_full = n <= MOST_FOR_FULL_MATRIX
        self._fewest_for_shape = _SETTINGS.shape_points_per_variable * n if is_full else 0

    def go_on(self, until: float) -> Search:
        """For one generation or more, but for none after t has reached `until`."""
        optimizer, U, fU = self._optimizer, self._X[:0], np.empty(0)
        pause = float(until), float(self._fewest_for_shape)
        fixed = optimizer.stream, optimizer.box, self._arrays, self._settings, pause
        while True:
            U, self.t, reason = optimizer.run_ahead(_generations, *fixed, U, fU, self.t)
            optimizer.X = self._X[: len(U)]
            if reason != _NEEDS_VALUES:
                break
            fU = yield U
        self.has_converged = reason == _CONVERGED
        self.size = int(self._populations.state["size"][0])
        if self.size < self._fewest_for_shape <= len(U):
            points = np.concatenate((optimizer.X, self.top(self.size)))
            covariance = np.cov(_in_box_widths(optimizer, points).T)
            self.shape = as_shape(np.atleast_2d(covariance), _SETTINGS.shape_trust)

    def top(self, count: int) -> Floats:
        """The best points so far, the very best first."""
        return self._populations.pool[self._populations.top[:count]]

    @property
    def best_merit(self) -> float:
        return float(self._populations.f_pool[self._populations.top[0]])

    def distribution(self) -> Distribution:
        top = self.top(self.size)
        sigma = float(_in_box_widths(self._optimizer, top).std(axis=0).mean())
        return Distribution(top[0], max(sigma, _SETTINGS.least_sigma), self.shape)


def _in_box_widths(optimizer: Optimizer, X: Floats) -> Floats:
    """The free variables of X."""
    return X[:, optimizer.free] / (optimizer.high - optimizer.low)[optimizer.free]


@kernel
def _generations(
    allowance: Allowance,
    stream: Stream,
    box: Floats,
    arrays: tuple[Any, ...],
    settings: tuple[Any, Any],
    pause: tuple[float, float],
    U: Floats,
    fU: Floats,
    t: float,
) -> tuple[Floats, float, int]:
    """Select among the last trials U, if any, and go on. Returns the latest trials, t and why.

    It pauses at the t, and below the size, that `pause` gives.
    """
    p, mutation, course = Populations(*arrays), Mutation(*settings[0]), Course(*settings[1])
    state, (until, least_size) = p.state[0], pause
    while True:
        if len(U):
            size = round(course.last_size + (len(p.newest) - course.last_size) * (1 - t))
            if state.oldest >= state.size:  # the population has shrunk past it
                state.oldest = 0
            replace(p, U, fU, size, _HIGHEST_FINITE)
            t += len(U) / course.span
            if _has_converged(p, size, box, course.converged):
                return U, t, _CONVERGED
            if t >= until or size < least_size <= len(U):
                return U, t, _PAUSED
        U = trials(stream, p, mutation, t, box)
        is_spent, fU = try_to_spend(allowance, U)
        if not is_spent:
            return U, t, _NEEDS_VALUES


@helper
def _has_converged(p: Populations, size: int, box: Floats, converged: float) -> bool:
    """The top population, in place or in value."""
    best, median = p.top[0], p.top[size // 2]
    if p.f_pool[median] - p.f_pool[best] <= ROUND_OFF * abs(p.f_pool[best]) < math.inf:
        return True
    for j in range(box.shape[1]):
        if abs(p.pool[best, j] - p.pool[median, j]) > converged * (box[1, j] - box[0, j]):
            return False
    return True
