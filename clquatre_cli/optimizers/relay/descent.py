"""The descent: BFGS on finite differences (Nocedal and Wright, Numerical Optimization, ch. 6).

On a smooth basin it needs a tenth of the evaluations of CMA-ES. Elsewhere it soon fails, and ends.
u is the point in the unit box, g the gradient, and H the inverse of the Hessian.
"""

import math
from collections.abc import Generator

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.cma.generation import ROUND_OFF
from clquatre_cli.optimizers.core.optimizer import Optimizer
from clquatre_cli.optimizers.relay.chart import Chart
from clquatre_cli.optimizers.relay.spread import Spread, as_shape

# Forward differences until they no longer give a way down, and then central ones.
_DIFFERENCES = ((1e-9, False), (1e-7, True), (1e-9, True))
_STRIDES = np.array([0.3, 1.0, 3.0])
_MOST_RESCALINGS = 5
_HOPELESS = 0.01  # the last gains, as a share of the gap to the best point


def descend(
    owner: Optimizer, x: Floats, f: float, end: float
) -> Generator[Floats, Floats, Spread | None]:
    """From x, whose value is f. Returns what it learned of the basin, if all variables are real."""
    chart, rival, gains = Chart(owner, x), owner.incumbent.merit, []
    if not chart.size or not abs(f) < 1e290:
        return None
    u, H, strides, scale = chart.start, None, [0.0], 0.0
    for h, central in _DIFFERENCES:
        before = None
        while owner.evaluations + 2 * chart.size < end:
            g = yield from _gradient(chart, u, f, h, central)
            if g is None:
                break
            g /= (scale := scale or np.abs(g).max())  # so that its squares stay within range
            if before is not None:
                H = _updated(H, u - before[0], g - before[1])
            before = u, g
            d = _direction(H, u, g)
            u, value = yield from _line_search(chart, u, f, d)
            gain, f = f - value, value
            strides.append(float(np.abs(u - before[0]).max()))
            gains.append(gain)
            if len(gains) > 3 and sum(gains[-4:]) < _HOPELESS * (f - rival):
                return None
            if gain <= 4 * ROUND_OFF * abs(f) or strides[-1] < 0.01 * h:
                break
    if H is None or chart.size < len(owner.free):
        return None
    return Spread(chart.points(u[None])[0], max(*strides[-8:], 1e-10), as_shape(H, 0.9))


def _gradient(
    chart: Chart, u: Floats, f: float, h: float, central: bool
) -> Generator[Floats, Floats, Floats | None]:
    n = len(u)
    ahead = np.minimum(u + h, 1) if central else np.where(u + h > 1, u - h, u + h)
    behind = np.maximum(u - h, 0) if central else u
    U = np.empty((2 * n if central else n, n))
    U[:] = u
    U[:n].flat[:: n + 1] = ahead
    if central:
        U[n:].flat[:: n + 1] = behind
    values = yield chart.points(U)
    if not np.abs(values).max() < 1e290:
        return None
    g = (values[:n] - (values[n:] if central else f)) / (ahead - behind)
    return g if g.any() else None


def _updated(H: Floats | None, s: Floats, y: Floats) -> Floats | None:
    if not (sy := s @ y) > 1e-12 * math.sqrt((s @ s) * (y @ y)) > 0:
        return H
    if H is None:
        H = np.eye(len(s)) * (sy / (y @ y))  # Eq. 6.20
    Hy = H @ y
    # BFGS is slow to enlarge an H that is too small, so that is done by scaling (Al-Baali 1998).
    if (ratio := sy / (y @ Hy)) > 1:
        H, Hy = H * ratio, Hy * ratio
    half = np.outer(s, (1 + y @ Hy / sy) / 2 * s - Hy) / sy  # Eq. 6.17
    return H + half + half.T


def _direction(H: Floats | None, u: Floats, g: Floats) -> Floats:
    held = ((u <= 0) & (g > 0)) | ((u >= 1) & (g < 0))  # by a face of the box
    g = np.where(held, 0, g)
    if H is None:
        return g * (-1e-3 / (np.abs(g).max() or 1))
    return np.where(held, 0, -(H @ g))


def _line_search(
    chart: Chart, u: Floats, f: float, d: Floats
) -> Generator[Floats, Floats, tuple[Floats, float]]:
    """Bracket the minimum, and try the parabola's. Beside a gradient, these points cost little."""
    tried, strides = {0.0: f}, _STRIDES
    for _ in range(_MOST_RESCALINGS):
        values = yield chart.points(u + strides[:, None] * d)
        tried |= dict(zip(strides.tolist(), values.tolist(), strict=True))
        steps = sorted(tried)
        i = steps.index(min(steps, key=tried.__getitem__))
        if 0 < i < len(steps) - 1:
            a, b, c = steps[i - 1 : i + 2]
            left, right = (b - a) * (tried[c] - tried[b]), (c - b) * (tried[a] - tried[b])
            if 0 < left + right < 1e295:
                vertex = b + ((c - b) * right - (b - a) * left) / (2 * (left + right))
                tried[vertex] = float((yield chart.points(u[None] + vertex * d))[0])
            break
        strides = _STRIDES * (steps[-1] * 10 if i else steps[1] / 10)
    best = min(tried, key=tried.__getitem__)
    return np.minimum(np.maximum(u + best * d, 0), 1), tried[best]
