"""The descent under constraints: sequential quadratic programming on finite differences.

It follows Nocedal and Wright, Numerical Optimization, ch. 18. u is the point in the unit box.
c holds f and then the constraints, each divided by the first length of its gradient. J holds their
gradients, and B the Hessian of the Lagrangian.
"""

import math
from collections.abc import Generator
from typing import TypeVar

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.core.optimizer import Optimizer
from clquatre_cli.optimizers.relay.chart import Chart
from clquatre_cli.optimizers.relay.quadratic import INSIDE, quadratic_step

_DIFFERENCE = 1e-8
_MOST_BACKTRACKS = 8
_SUSPICIOUS_BACKTRACKS = 4
_MOST_FAILURES = 3
_CONVERGED = 1e-6

Result = TypeVar("Result")
Steps = Generator[Floats, Floats, Result]


class Sqp:
    def __init__(self, owner: Optimizer, x: Floats) -> None:
        assert owner.constrained_batch
        self.has_converged = False  # to a feasible point, by steps that became short
        self._owner, self._chart = owner, Chart(owner, x)
        self._scale = np.ones(1 + owner.constrained_batch[1].shape[1])
        self._penalties = np.zeros(len(self._scale) - 1)
        self._walls = np.repeat([[0.0], [1.0]], self._chart.size, axis=1)

    def until(self, end: float, reach: float) -> Steps[None]:
        """`reach` is the length of the first step, where no constraint is in its way."""
        u, n = self._chart.start, self._chart.size
        c = (yield from self._assess(u[None]))[0]
        B, before, failures = np.eye(n) / reach, None, 0
        for iteration in range(40 + 6 * n if n else 0):
            h = np.where(u + _DIFFERENCE > 1, -_DIFFERENCE, _DIFFERENCE)
            J = ((yield from self._assess(u + np.diag(h))) - c).T / h
            if np.isnan(J).any():
                return
            if iteration == 0:
                lengths = np.linalg.norm(J, axis=1)
                self._scale = 1 / np.where(lengths > 0, lengths, np.maximum(np.abs(c), 1e-50))
                c, J = c * self._scale, J * self._scale[:, None]
            if before:
                B = _updated(B, u - before[0], np.append(1, before[2]) @ (J - before[1]))
            if (solution := quadratic_step(B, J, c[1:], self._walls - u)) is None:
                return
            d, multipliers = solution
            self._penalties = (
                np.maximum(1.5 * multipliers, (self._penalties + multipliers) / 2) + 1e-6
            )
            before = u, J, multipliers
            if found := (yield from self._line_search(u, c, J, B, d)):
                u, c = found
            else:
                B, before, failures = np.eye(n) / reach, None, failures + 1
            if np.abs(d).max() < _CONVERGED and c[1:].max() < _CONVERGED:
                self.has_converged = True
            if (
                failures >= _MOST_FAILURES
                or self._owner.evaluations >= end
                or np.abs(d).max() < 1e-10
            ):
                return

    def _assess(self, U: Floats) -> Steps[Floats]:
        yield self._chart.points(U)
        told = self._owner.constrained_batch
        if not told or told[1].shape[1] != len(self._penalties):
            return np.full((len(U), len(self._scale)), math.nan)
        rows = np.column_stack(told)
        return np.where(np.abs(rows) < 1e100, rows, math.nan) * self._scale

    def _merit(self, c: Floats) -> Floats:
        return c[..., 0] + np.maximum(c[..., 1:] + INSIDE, 0) @ self._penalties

    def _line_search(
        self, u: Floats, c: Floats, J: Floats, B: Floats, d: Floats
    ) -> Steps[tuple[Floats, Floats] | None]:
        stride, step = 1.0, d
        for attempt in range(_MOST_BACKTRACKS):
            trial = np.clip(u + step, *self._walls)
            found = (yield from self._assess(trial[None]))[0]
            if self._merit(found) < self._merit(c):
                return trial, found
            if attempt == _SUSPICIOUS_BACKTRACKS and (
                yield from self._find_wall(u, c, J, trial - u)
            ):
                return u, c
            # Curved constraints can spoil a good step, which a second-order correction saves.
            bent = found[1:] - J[1:] @ d
            if attempt == 0 and (solution := quadratic_step(B, J, bent, self._walls - u)):
                step = solution[0]
            else:
                stride /= 4
                step = stride * d
        return None

    def _find_wall(self, u: Floats, c: Floats, J: Floats, step: Floats) -> Steps[bool]:
        """A short step can fail at a jump in one variable, as at a price break. Bound it there."""
        if np.abs(step).max() < 100 * _DIFFERENCE:
            return False
        rises = self._merit((yield from self._assess(u + np.diag(step)))) - self._merit(c)
        smooth = 10 * np.append(1, self._penalties) @ np.abs(J * step).sum(axis=1)
        if (jumps := ~(rises <= smooth)).sum() != 1:
            return False
        j, trial = int(jumps.argmax()), u.copy()
        near, far = u[j], u[j] + step[j]
        while abs(far - near) > _DIFFERENCE:
            trial[j] = (near + far) / 2
            rise = self._merit((yield from self._assess(trial[None]))[0]) - self._merit(c)
            near, far = (trial[j], far) if rise <= smooth else (near, trial[j])
        self._walls[int(step[j] > 0), j] = near - math.copysign(2 * _DIFFERENCE, step[j])
        return True


def _updated(B: Floats, s: Floats, y: Floats) -> Floats:
    """Powell's damped BFGS, Procedure 18.2."""
    Bs = B @ s
    if not (sBs := s @ Bs) > 1e-200:
        return B
    theta = 1 if s @ y >= 0.2 * sBs else 0.8 * sBs / (sBs - s @ y)
    r = theta * y + (1 - theta) * Bs
    return B - np.outer(Bs, Bs) / sBs + np.outer(r, r) / (s @ r)
