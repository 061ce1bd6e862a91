"""The descent: from one point to the bottom of its basin, by BFGS on finite differences.

On a smooth basin it needs a tenth of the evaluations of CMA-ES. Elsewhere it soon fails, and ends.

Source: Nocedal and Wright, Numerical Optimization, ch. 6, whose equation numbers these are. We
depart from it in three ways. The line search uses values alone, as a gradient costs n of them. A
variable that presses against a bound is held there. And H is scaled up whenever it proves too
small, which BFGS is slow to mend by itself (Al-Baali 1998).

u is the point in the unit box and g the gradient there, both (n,). H is (n, n), and estimates the
inverse of the Hessian.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.cma.termination import ROUND_OFF
from clquatre_cli.optimizers.core.optimizer import Optimizer, Steps
from clquatre_cli.optimizers.relay.distribution import Distribution, as_shape
from clquatre_cli.optimizers.relay.line_search import vertex
from clquatre_cli.optimizers.relay.revision_1.settings import BFGS as _SETTINGS
from clquatre_cli.optimizers.relay.settings import Differences
from clquatre_cli.optimizers.relay.unit_box import UnitBox

_STEP_MULTIPLES = np.array(_SETTINGS.step_multiples)
_LARGEST_VALUE = 1e290  # beyond it, a finite difference would overflow


def descend(optimizer: Optimizer, x: Floats, f: float, end: float) -> Steps[Distribution | None]:
    """From x, whose value is f.

    Returns what it has learned of the basin. That is None if the basin cannot beat the best point,
    if no curvature was seen, or if there are integer variables, of which it learns nothing.
    """
    box, f_best = UnitBox(optimizer, x), optimizer.incumbent.merit
    if box.n == 0 or not abs(f) < _LARGEST_VALUE:
        return None
    u, H, gradient_scale = box.start, None, None
    gains: list[float] = []
    step_lengths: list[float] = []
    for differences in _SETTINGS.differences:
        last_u = last_g = None  # gradients of two kinds differ by their errors, and teach nothing
        while optimizer.evaluations + 2 * box.n < end:
            g = yield from gradient(box, u, f, differences)
            if g is None:
                break
            if gradient_scale is None:  # so that squares of gradients stay within range
                gradient_scale = np.abs(g).max()
            g /= gradient_scale
            if last_u is not None and last_g is not None:
                H = updated_inverse_hessian(H, u - last_u, g - last_g)
            last_u, last_g, last_f = u, g, f
            u, f = yield from line_search(box, u, f, _direction(H, u, g))
            gains.append(last_f - f)
            step_lengths.append(float(np.abs(u - last_u).max()))
            if _is_hopeless(gains, f - f_best):
                return None
            is_small_gain = gains[-1] <= _SETTINGS.least_gain * ROUND_OFF * abs(f)
            if is_small_gain or step_lengths[-1] < _SETTINGS.least_step * differences.step:
                break
    if H is None or box.n < len(optimizer.free):
        return None
    sigma = max(*step_lengths[-_SETTINGS.recent_steps :], _SETTINGS.least_sigma)
    return Distribution(box.points(u[None])[0], sigma, as_shape(H, _SETTINGS.shape_trust))


def _is_hopeless(gains: list[float], gap_to_best: float) -> bool:
    if len(gains) < _SETTINGS.recent_gains:
        return False
    return sum(gains[-_SETTINGS.recent_gains :]) < _SETTINGS.hopeless_share * gap_to_best


def gradient(box: UnitBox, u: Floats, f: float, differences: Differences) -> Steps[Floats | None]:
    """From one batch of n points, or 2n, inside the box. None if it is zero or not finite."""
    n, h = len(u), differences.step
    if differences.central:
        ahead, behind = np.minimum(u + h, 1), np.maximum(u - h, 0)
    else:
        ahead, behind = np.where(u + h > 1, u - h, u + h), u
    U = np.empty((2 * n if differences.central else n, n))
    U[:] = u
    U[:n].flat[:: n + 1] = ahead  # the diagonal
    if differences.central:
        U[n:].flat[:: n + 1] = behind
    values = yield box.points(U)
    if not np.abs(values).max() < _LARGEST_VALUE:
        return None
    g = (values[:n] - (values[n:] if differences.central else f)) / (ahead - behind)
    return g if g.any() else None


def updated_inverse_hessian(H: Floats | None, s: Floats, y: Floats) -> Floats | None:
    """After the step s, which changed the gradient by y. H is None until a step shows curvature."""
    sy = s @ y
    if not sy > _SETTINGS.least_curvature * math.sqrt((s @ s) * (y @ y)) > 0:
        return H
    if H is None:
        H = np.eye(len(s)) * (sy / (y @ y))  # Eq. 6.20
    Hy = H @ y
    shortfall = sy / (y @ Hy)
    if shortfall > 1:
        H, Hy = H * shortfall, Hy * shortfall
    # Eq. 6.17, multiplied out as a matrix and its transpose. That takes n² operations, not n³.
    half = np.outer(s, (1 + y @ Hy / sy) / 2 * s - Hy) / sy
    return H + half + half.T


def _direction(H: Floats | None, u: Floats, g: Floats) -> Floats:
    is_held = ((u <= 0) & (g > 0)) | ((u >= 1) & (g < 0))
    g = np.where(is_held, 0, g)
    if H is None:
        return g * (-_SETTINGS.first_step / (np.abs(g).max() or 1))
    return np.where(is_held, 0, -(H @ g))


def line_search(box: UnitBox, u: Floats, f: float, d: Floats) -> Steps[tuple[Floats, float]]:
    """The best point found along u + α d, and its value. That may be u itself.

    It brackets the minimum, and then tries the vertex of the parabola through the bracket. Beside
    a gradient, these points cost little.
    """
    value_at, alphas = {0.0: f}, _STEP_MULTIPLES
    for _ in range(_SETTINGS.most_rescalings):
        values = yield box.points(u + alphas[:, None] * d)
        value_at.update(zip(alphas.tolist(), values.tolist(), strict=True))
        tried = sorted(value_at)
        best = tried.index(min(tried, key=value_at.__getitem__))
        if best == 0:
            alphas = _STEP_MULTIPLES * (tried[1] / _SETTINGS.rescaling)
        elif best == len(tried) - 1:
            alphas = _STEP_MULTIPLES * (tried[-1] * _SETTINGS.rescaling)
        else:
            bracket = tried[best - 1 : best + 2]
            alpha = vertex(bracket, [value_at[length] for length in bracket])
            if alpha is not None:
                values = yield box.points(u[None] + alpha * d)
                value_at[alpha] = float(values[0])
            break
    alpha = min(value_at, key=value_at.__getitem__)
    return np.minimum(np.maximum(u + alpha * d, 0), 1), value_at[alpha]
