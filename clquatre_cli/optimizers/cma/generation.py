"""One generation of active CMA-ES. Equation numbers are those of Hansen's tutorial.

Steps are measured in widths of the box. C = RᵀR, and y = z R. A Cholesky factor in place of the
symmetric root costs a tenth as much and adapts as well (Krause, Arbonès and Igel 2016).
In the diagonal form, C and R have one row.
"""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, kernel
from clquatre_cli.base.jit.gaussian import fill_gaussian
from clquatre_cli.base.jit.random import Stream
from clquatre_cli.optimizers.operators.repair import clipped
from clquatre_cli.optimizers.operators.selection import ranked

# The rows of `vectors`. FLOOR is the least deviation, which keeps an integer variable moving.
MEAN, P_SIGMA, P_C, LOW, HIGH, FLOOR = range(6)
SMALLEST_STEP, LARGEST_STEP = 1e-15, 10.0
ROUND_OFF = 4e-16
_SINGULAR = 1e-15  # of a variance, what the other coordinates leave unexplained
_HOPELESS = 0.01  # recent change, as a share of the gap to the best of other runs


@kernel
def sample(
    stream: Stream,
    scalars: Any,
    vectors: Floats,
    R: Floats,
    Z: Floats,
    Y: Floats,
    free: Indices,
    X: Floats,
) -> None:
    """Eqs. 38-40. X gets the points, mirrored at the faces; Z and Y keep the unmirrored steps."""
    fill_gaussian(stream, Z.ravel())
    if len(R) > 1:
        np.dot(Z, R, Y)
    m, low, high, sigma = vectors[MEAN], vectors[LOW], vectors[HIGH], scalars[0].sigma
    for k in range(len(Z)):
        for j in range(len(m)):
            if len(R) == 1:
                Y[k, j] = Z[k, j] * R[0, j]
            width = high[j] - low[j]
            x = m[j] + sigma * Y[k, j] * width
            if not low[j] <= x <= high[j]:
                folded = abs((x - low[j]) / width) % 2
                x = clipped(low[j] + min(folded, 2 - folded) * width, low[j], high[j])
            X[k, free[j]] = x


@kernel
def learn(
    scalars: Any,
    vectors: Floats,
    C: Floats,
    R: Floats,
    Z: Floats,
    Y: Floats,
    w: Floats,
    f: Floats,
    rival: float,
) -> bool:
    """Says whether the run goes on. It is given up once it cannot reach the value `rival`."""
    s, order, n = scalars[0], ranked(f), Z.shape[1]
    means = np.zeros((2, n))
    y_w, z_w, weighted = means[0], means[1], np.empty(Y.shape)
    total = 0.0
    for rank in range(len(f)):
        k, weight = order[rank], w[rank]
        total += weight
        if weight > 0:
            for j in range(n):
                y_w[j] += weight * Y[k, j]  # Eq. 41
                z_w[j] += weight * Z[k, j]
        else:
            weight *= n / _squared(Z[k])  # Eq. 46
        for j in range(n):
            weighted[k, j] = s.c_mu * weight * Y[k, j]

    s.generation += 1
    m, p_sigma, p_c = vectors[MEAN], vectors[P_SIGMA], vectors[P_C]
    gain = math.sqrt(s.c_sigma * (2 - s.c_sigma) * s.mu_eff)
    for j in range(n):
        m[j] += s.sigma * y_w[j] * (vectors[HIGH, j] - vectors[LOW, j])  # Eq. 42
        p_sigma[j] = (1 - s.c_sigma) * p_sigma[j] + gain * z_w[j]  # Eq. 43
    length = math.sqrt(_squared(p_sigma) / n) / (1 - 1 / (4 * n) + 1 / (21 * n * n))
    s.sigma *= math.exp(min(1.0, s.c_sigma / s.d_sigma * (length - 1)))  # Eq. 44
    h = length < (1.4 + 2 / (n + 1)) * math.sqrt(1 - (1 - s.c_sigma) ** (2.0 * s.generation))
    gain = math.sqrt(s.c_c * (2 - s.c_c) * s.mu_eff) if h else 0.0
    for j in range(n):
        p_c[j] = (1 - s.c_c) * p_c[j] + gain * y_w[j]  # Eq. 45

    kept = 1 - s.c_1 - s.c_mu * total + (0.0 if h else s.c_1 * s.c_c * (2 - s.c_c))
    if len(C) == 1:  # Eq. 47, in either form
        for j in range(n):
            C[0, j] = kept * C[0, j] + s.c_1 * p_c[j] * p_c[j]
        for k in range(len(f)):
            for j in range(n):
                C[0, j] += weighted[k, j] * Y[k, j]
    else:
        rank_mu = np.dot(weighted.T, Y)
        for i in range(n):
            pull = s.c_1 * p_c[i]
            for j in range(n):
                C[i, j] = kept * C[i, j] + pull * p_c[j] + rank_mu[i, j]

    longest = 0.0
    for j in range(n):
        row = min(j, len(C) - 1)
        C[row, j] = max(C[row, j], (vectors[FLOOR, j] / s.sigma) ** 2)
        longest = max(longest, C[row, j])
    if (len(C) == 1 or s.generation % (1 + n // 12) == 0) and not _factorise(C, R):
        return False
    is_moving = SMALLEST_STEP < s.sigma * math.sqrt(longest) < LARGEST_STEP and s.sigma > 1e-100
    return _is_gaining(scalars, f, order, n, rival) and is_moving


@helper
def _squared(x: Floats) -> float:
    total = 0.0
    for value in x:
        total += value * value
    return total


@helper
def _factorise(C: Floats, R: Floats) -> bool:
    """Cholesky's, unless C is singular."""
    n = C.shape[1]
    if len(C) == 1:
        for j in range(n):
            R[0, j] = math.sqrt(max(C[0, j], 1e-300))
        return True
    for i in range(n):
        row, source = R[i, i:], C[i, i:]
        for j in range(len(row)):
            row[j] = source[j]
        for k in range(i):
            above = R[k, i:]
            factor = above[0]
            for j in range(len(row)):
                row[j] -= factor * above[j]
        if not row[0] > _SINGULAR * C[i, i]:
            return False
        scale = 1 / math.sqrt(row[0])
        for j in range(len(row)):
            row[j] *= scale
    return True


@helper
def _is_gaining(scalars: Any, f: Floats, order: Indices, n: int, rival: float) -> bool:
    """Only differences and ranks of f count, so that neither its offset nor its scale does."""
    s, best, median = scalars[0], f[order[0]], f[order[len(f) // 2]]
    s.recent[s.generation % len(s.recent)] = best
    s.idle = 0 if best < s.record or median < s.lowest_median else s.idle + 1
    s.record, s.lowest_median = min(s.record, best), min(s.lowest_median, median)
    if s.generation < len(s.recent):
        return True
    low = high = best
    for value in s.recent:
        low, high = min(low, value), max(high, value)
    is_flat = not max(high, median) - low > ROUND_OFF * abs(low)
    is_hopeless = high - low < _HOPELESS * (s.record - rival)
    return not (is_flat or is_hopeless or s.idle > 120 + 30 * n / len(f))
