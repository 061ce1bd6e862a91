"""The descent: from one point to the bottom of its basin, by BFGS on finite differences.

On a smooth basin it needs a tenth of the evaluations of CMA-ES. Elsewhere it soon fails, and ends.

Source: Nocedal and Wright, Numerical Optimization, ch. 6. We depart from it in three ways. The line
search uses values alone. A variable that presses against a bound is held there. And H starts far
too large, as BFGS mends that much sooner than an H that is too small.

u is the point in the unit box and g the gradient there, both (n,).
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.optimizers.cma.run import MOST_FOR_FULL_MATRIX
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search, Steps
from clquatre_cli.optimizers.relay.distribution import Distribution, as_shape
from clquatre_cli.optimizers.relay.inverse_hessian import (
    FullMatrix,
    LimitedMemory,
    dot,
    shows_curvature,
)
from clquatre_cli.optimizers.relay.line_search import line_search
from clquatre_cli.optimizers.relay.settings import SETTINGS
from clquatre_cli.optimizers.relay.unit_box import Point, UnitBox, along_line, largest_size

_SETTINGS = SETTINGS.descent
_LARGEST_VALUE = 1e290  # beyond it, a finite difference would overflow
_LARGEST_GRADIENT = 1e100  # times the first one: beyond it, the update of H would
_MOST_HOLDING_ROUNDS = 4
_ONCE = np.ones(1)


class Descent:
    """It can pause, and go on later with all that it has learned."""

    def __init__(self, optimizer: Optimizer, start: Point, shape: Floats | None = None) -> None:
        """`shape` is that of the basin, if an earlier stage has seen it."""
        self._optimizer, self._box = optimizer, UnitBox(optimizer, start.x)
        self._u, self.merit = self._box.start, start.merit
        self._shape = shape if self._box.n == len(optimizer.free) else None
        self.finished = self._box.n == 0 or not abs(start.merit) < _LARGEST_VALUE
        self._short_steps = 0
        self._differences = list(_SETTINGS.differences)  # the first is in use
        self._g: Floats | None = None
        self._unit = 0.0  # gradients are divided by it, so that their squares stay within range
        self._H: FullMatrix | LimitedMemory | None = None
        self._gains: list[float] = []
        self._gained = 0.0  # their sum
        self._step_lengths: list[float] = []

    @property
    def point(self) -> Point:
        return Point(self._box.points(self._u[None])[0], self.merit)

    @property
    def is_smooth(self) -> bool:
        """Whether it has gone as on a smooth basin, where only the last few steps are short."""
        most = _SETTINGS.last_steps + _SETTINGS.last_steps_per_variable * self._box.n
        return self.has_set_out and self._short_steps < most

    @property
    def recent_gain(self) -> float:
        return sum(self._gains[-_SETTINGS.recent_gains :])

    def until(self, end: float, to_beat: float, patience: float = math.inf) -> Search:
        """Go on until the optimizer has spent `end` evaluations, or the descent has finished.

        It also finishes once it has no hope of beating the value `to_beat`, and pauses after
        `patience` short steps.
        """
        most_short_steps = self._short_steps + patience
        while not self.finished and self._optimizer.evaluations < end:
            if self._short_steps >= most_short_steps:
                return
            if not (yield from self._step()) or self._needs_central_differences():
                self._change_differences()
            if len(self._gains) >= _SETTINGS.recent_gains:
                self.finished |= self._has_converged() or self._is_hopeless(self.merit - to_beat)

    def _needs_central_differences(self) -> bool:
        """The error of forward ones would soon be all that is left of the gradient."""
        is_forward = not self._differences[0].central
        return (
            is_forward
            and self.has_set_out
            and self._step_lengths[-1] < _SETTINGS.least_forward_step
        )

    def _has_converged(self) -> bool:
        return self.recent_gain <= _SETTINGS.least_gain * abs(self.merit)

    def _is_hopeless(self, gap: float) -> bool:
        """It stalls far above the best value, or it is ending at just that value."""
        is_repeat = gap > 0 and max(gap, self.recent_gain) < _SETTINGS.repeat_share * self._gained
        return is_repeat or self.recent_gain < _SETTINGS.hopeless_share * gap

    def distribution(self) -> Distribution | None:
        """None if it has made no step, or if there are integers, of which it learns nothing."""
        n = self._box.n
        if not self._step_lengths or n < len(self._optimizer.free):
            return None
        sigma = max(*self._step_lengths[-_SETTINGS.recent_steps :], _SETTINGS.least_sigma)
        if isinstance(self._H, FullMatrix) and n <= MOST_FOR_FULL_MATRIX:
            return Distribution(self.point.x, sigma, as_shape(self._H.H, _SETTINGS.shape_trust))
        return Distribution(self.point.x, sigma, None)

    @property
    def has_set_out(self) -> bool:
        """If not, it began at a minimum or on a plateau, and shows nothing of the function."""
        return len(self._gains) >= _SETTINGS.fewest_steps

    def _change_differences(self) -> None:
        failed = self._differences.pop(0)
        if not failed.central and not self.has_set_out:
            self._differences.insert(0, _SETTINGS.coarse_differences)
            self._H = None
        self._g = None  # gradients of two kinds differ by their errors, and teach nothing
        self.finished = not self._differences

    def _step(self) -> Steps[bool]:
        """Says whether it found a lower point."""
        u, f, g = self._u, self.merit, self._g
        if g is None:
            _, g = yield from self._value_and_gradient(u, f)
        if g is None or not largest_size(g):
            return False
        H = self._H = self._H or self._first_inverse_hessian(g)
        d = _direction(H, u, g)
        if not (slope := dot(g, d)) < 0:
            return False
        lengths = yield from line_search(self._box, u, f, d, slope * self._unit)
        if lengths is None:
            return False

        new_f, new_g = math.inf, None
        if lengths.proposed:
            new_u = along_line(u, d, lengths.proposed, _ONCE)[0]
            new_f, new_g = yield from self._value_and_gradient(new_u, None)
        if not new_f < f:
            new_u = along_line(u, d, lengths.best, _ONCE)[0]
            new_f, new_g = yield from self._value_and_gradient(new_u, lengths.value)

        s = new_u - u
        if new_g is not None and shows_curvature(s, y := new_g - g):
            H.learn(s, y)
        self._u, self.merit, self._g = new_u, new_f, new_g
        self._gains.append(f - new_f)
        self._gained += f - new_f
        self._step_lengths.append(largest_size(s))
        self._short_steps += self._step_lengths[-1] < _SETTINGS.short_step
        return new_g is not None

    def _first_inverse_hessian(self, g: Floats) -> FullMatrix | LimitedMemory:
        scale = _SETTINGS.first_scale / largest_size(g)
        if len(g) > _SETTINGS.most_for_full_matrix:
            return LimitedMemory(scale)
        return FullMatrix(scale * (np.eye(len(g)) if self._shape is None else self._shape))

    def _value_and_gradient(self, u: Floats, f: float | None) -> Steps[tuple[float, Floats | None]]:
        """f is the value at u, if that is known. The gradient is None if it is not finite."""
        places = _places(u, *self._differences[0])
        values = yield from self._box.along_axes(u, places, with_u=f is None)
        f = float(values[-1]) if f is None else f
        g, self._unit = _gradient(u, f, places, values, self._unit)
        return f, g


@kernel
def _places(u: Floats, h: float, is_central: bool) -> Floats:
    """Of each coordinate ahead, and for central differences then behind, within the box."""
    n = len(u)
    places = np.empty(2 * n if is_central else n)
    for j in range(n):
        if is_central:
            places[j], places[n + j] = min(u[j] + h, 1.0), max(u[j] - h, 0.0)
        else:
            places[j] = u[j] - h if u[j] + h > 1 else u[j] + h
    return places


@kernel
def _gradient(
    u: Floats, f: float, places: Floats, values: Floats, unit: float
) -> tuple[Floats | None, float]:
    """In that unit, or None if it is out of range. And the unit, which the first gradient sets."""
    if not largest_size(values) < _LARGEST_VALUE:
        return None, unit
    n = len(u)
    g = np.empty(n)
    for j in range(n):
        if len(places) > n:
            g[j] = (values[j] - values[n + j]) / (places[j] - places[n + j])
        else:
            g[j] = (values[j] - f) / (places[j] - u[j])
    largest = largest_size(g)
    unit = unit or largest
    if not largest < _LARGEST_GRADIENT * unit:
        return None, unit
    for j in range(n):
        g[j] /= unit
    return g, unit


@kernel
def _is_inside(u: Floats) -> bool:
    for j in range(len(u)):  # noqa: SIM110
        if not abs(u[j] - 0.5) < 0.5:
            return False
    return True


def _direction(H: FullMatrix | LimitedMemory, u: Floats, g: Floats) -> Floats:
    """A variable on a bound is held if the gradient or the step would take it outside."""
    if _is_inside(u):
        d = H.step(g, None)
    else:
        at_low, at_high = u <= 0, u >= 1
        is_held = (at_low & (g > 0)) | (at_high & (g < 0))
        for _ in range(_MOST_HOLDING_ROUNDS):
            d = H.step(g, is_held if is_held.any() else None)
            leaves = (at_low & (d < 0)) | (at_high & (d > 0))
            if not leaves.any():
                break
            is_held |= leaves
    length = largest_size(d)
    if length == math.inf:  # H has overflowed
        return np.zeros(len(d))
    return d * (_SETTINGS.longest_step / length) if length > _SETTINGS.longest_step else d
