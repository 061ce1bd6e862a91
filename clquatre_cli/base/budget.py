"""Holds a search to its budget, and records its progress at checkpoints."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.checkpoints import checkpoints
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.incumbent import keep_best
from clquatre_cli.base.problem import Problem


class BudgetSpent(BaseException):
    """Ends a plug-in's loop. It is no Exception, so `except Exception` lets it through."""


def diversity(X: Floats) -> float:
    """The mean distance of a population to its centroid; NaN without a population."""
    if len(X) < 2:
        return math.nan
    offsets = X - X.sum(axis=0) / len(X)
    return float(np.sqrt(np.einsum("ij,ij->i", offsets, offsets)).sum()) / len(X)


class BudgetedProblem(Problem):
    """A problem that allows exactly `budget` evaluations. This is what a plug-in receives."""

    def __init__(self, problem: Problem, budget: int) -> None:
        super().__init__(problem.bounds, problem.optimum)
        self.budget = budget
        self.evaluations = 0
        self.best = math.inf
        self.best_x = self.bounds.mean(axis=1)
        self.best_trace: list[float] = []
        self.diversity_trace: list[float] = []
        # Without this, diversity is that of the batch being evaluated.
        self.population: Callable[[], Floats] | None = None
        self._problem = problem
        self._pending = [budget + 1, *reversed(checkpoints(budget))]

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=float)
        if points.ndim in (1, 2) and points.shape[-1] == self.dimension:
            inside = (points >= self.bounds[:, 0]) & (points <= self.bounds[:, 1])
            if not inside.all():
                place = tuple(np.argwhere(~inside)[0])
                raise InputError(
                    f"a point left the box: coordinate {place[-1]} is {points[place]}, outside "
                    f"{self.bounds[place[-1]].tolist()}. Clip or repair points first."
                )
            if points.size == 0:
                raise InputError("a batch has no points. Send at least one.")
        return super().__call__(points)

    def evaluate(self, X: Floats) -> Floats:
        room = self.budget - self.evaluations
        if len(X) > room:
            if room:
                self.evaluate(X[:room])
            raise BudgetSpent
        values = self._problem.evaluate(X)
        start = self.evaluations
        self.evaluations += len(X)
        if self._pending[-1] <= self.evaluations:
            self._record(X, values, start)
        self.best = keep_best(X, values, self.best_x, self.best)
        return values

    def _record(self, X: Floats, values: Floats, start: int) -> None:
        """A checkpoint inside a batch sees only the evaluations up to it."""
        spread = diversity(self.population() if self.population else X)
        while self._pending[-1] <= self.evaluations:
            self.best = keep_best(X, values[: self._pending.pop() - start], self.best_x, self.best)
            self.best_trace.append(self.best)
            self.diversity_trace.append(spread)
