"""One generation of active CMA-ES: sample from a normal distribution, and move it to the best.

Source: Hansen, "The CMA Evolution Strategy: A Tutorial", 2016, whose equation numbers these are.
`state` has the symbols and their shapes. We depart from it in four ways:

- A Cholesky factor takes the place of the symmetric root of C. It costs a tenth as much, and adapts
  as well (Krause, Arbonès and Igel 2016).
- A point outside the box is mirrored into it, and the distribution learns from the unmirrored step.
- σ grows by at most the factor e in a generation.
- An integer variable keeps a least deviation, so that rounding cannot freeze it.

Sums are written as loops, as NumPy's own would each create an array. The `arrays` of a `State` come
in a plain tuple, because Numba takes a microsecond to recognise a named one.
"""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined, kernel
from clquatre_cli.base.jit.gaussian import fill_gaussian
from clquatre_cli.base.jit.random import Stream
from clquatre_cli.optimizers.cma.state import HIGH, LEAST_DEVIATION, LOW, MEAN, P_C, P_SIGMA, State
from clquatre_cli.optimizers.cma.termination import has_useful_steps, note_progress
from clquatre_cli.optimizers.operators.repair import clipped
from clquatre_cli.optimizers.operators.selection import ranked

_SINGULAR = 1e-15  # the share of a variance that the other coordinates must leave unexplained
_LEAST_VARIANCE = 1e-300
# C changes slowly, and factorising it takes n³ operations. So that is done one generation more
# seldom for each so many variables.
_VARIABLES_PER_DELAY = 12


@kernel
def sample(stream: Stream, arrays: tuple[Any, ...], free: Indices, X: Floats) -> None:
    """Eqs. 38-40. X is (λ, D), and gets the points in its n columns `free`."""
    state = State(*arrays)
    Z, Y, R, vectors = state.Z, state.Y, state.R, state.vectors
    mean, low, high, sigma = vectors[MEAN], vectors[LOW], vectors[HIGH], state.scalars[0].sigma
    is_diagonal = len(R) == 1
    fill_gaussian(stream, Z.ravel())
    if not is_diagonal:
        np.dot(Z, R, Y)
    for k in range(len(Z)):
        for j in range(len(mean)):
            if is_diagonal:
                Y[k, j] = Z[k, j] * R[0, j]
            x = mean[j] + sigma * Y[k, j] * (high[j] - low[j])
            X[k, free[j]] = x if low[j] <= x <= high[j] else _mirrored(x, low[j], high[j])


@inlined
def _mirrored(x: float, low: float, high: float) -> float:
    """In both bounds, as often as it takes."""
    widths = abs((x - low) / (high - low)) % 2
    return clipped(low + min(widths, 2 - widths) * (high - low), low, high)


@kernel
def learn(arrays: tuple[Any, ...], weights: Floats, f: Floats, to_beat: float) -> bool:
    """From the values f of the last sample, with a weight for each rank. Says whether to go on."""
    state = State(*arrays)
    s, C, Z, Y, p_c = state.scalars[0], state.C, state.Z, state.Y, state.vectors[P_C]
    n, by_rank = Z.shape[1], ranked(f)
    s.generation += 1

    # The weighted means of the better steps, and every step times its weight in the update of C.
    y_mean, z_mean, weighted_Y = np.zeros(n), np.zeros(n), np.empty(Y.shape)
    total_weight = 0.0
    for rank in range(len(f)):
        k, weight = by_rank[rank], weights[rank]
        total_weight += weight
        if weight > 0:
            for j in range(n):
                y_mean[j] += weight * Y[k, j]  # Eq. 41
                z_mean[j] += weight * Z[k, j]
        else:
            weight *= n / _squared_length(Z[k])  # Eq. 46
        for j in range(n):
            weighted_Y[k, j] = s.c_mu * weight * Y[k, j]

    h_sigma = _update_mean_and_paths(state, y_mean, z_mean)

    # Eq. 47.
    decay = 1 - s.c_1 - s.c_mu * total_weight + (0.0 if h_sigma else s.c_1 * s.c_c * (2 - s.c_c))
    is_diagonal = len(C) == 1
    if is_diagonal:
        for j in range(n):
            C[0, j] = decay * C[0, j] + s.c_1 * p_c[j] * p_c[j]
        for k in range(len(f)):
            for j in range(n):
                C[0, j] += weighted_Y[k, j] * Y[k, j]
    else:
        rank_mu = np.dot(weighted_Y.T, Y)
        for i in range(n):
            rank_one = s.c_1 * p_c[i]
            for j in range(n):
                C[i, j] = decay * C[i, j] + rank_one * p_c[j] + rank_mu[i, j]

    largest_variance = 0.0
    for j in range(n):
        row = 0 if is_diagonal else j
        C[row, j] = max(C[row, j], (state.vectors[LEAST_DEVIATION, j] / s.sigma) ** 2)
        largest_variance = max(largest_variance, C[row, j])
    is_due = is_diagonal or s.generation % (1 + n // _VARIABLES_PER_DELAY) == 0
    if is_due and not factorise(C, state.R):
        return False
    is_gaining = note_progress(state.scalars, f, by_rank, n, to_beat)
    return is_gaining and has_useful_steps(s.sigma, math.sqrt(largest_variance))


@inlined
def _update_mean_and_paths(state: State, y_mean: Floats, z_mean: Floats) -> bool:
    """And σ. Returns h_σ, which is false while σ is growing fast, and then holds p_c back."""
    s, vectors, n = state.scalars[0], state.vectors, len(y_mean)
    mean, p_sigma, p_c = vectors[MEAN], vectors[P_SIGMA], vectors[P_C]
    rate = math.sqrt(s.c_sigma * (2 - s.c_sigma) * s.mu_eff)
    for j in range(n):
        mean[j] += s.sigma * y_mean[j] * (vectors[HIGH, j] - vectors[LOW, j])  # Eq. 42
        p_sigma[j] = (1 - s.c_sigma) * p_sigma[j] + rate * z_mean[j]  # Eq. 43

    # The path's length over E‖N(0, I)‖, its length if the selection were random.
    length = math.sqrt(_squared_length(p_sigma) / n) / (1 - 1 / (4 * n) + 1 / (21 * n * n))
    s.sigma *= math.exp(min(1.0, s.c_sigma / s.d_sigma * (length - 1)))  # Eq. 44

    warm_up = math.sqrt(1 - (1 - s.c_sigma) ** (2.0 * s.generation))
    h_sigma = length < (1.4 + 2 / (n + 1)) * warm_up
    rate = math.sqrt(s.c_c * (2 - s.c_c) * s.mu_eff) if h_sigma else 0.0
    for j in range(n):
        p_c[j] = (1 - s.c_c) * p_c[j] + rate * y_mean[j]  # Eq. 45
    return h_sigma


@helper
def _squared_length(x: Floats) -> float:
    total = 0.0
    for value in x:
        total += value * value
    return total


@helper
def factorise(C: Floats, R: Floats) -> bool:
    """Write the Cholesky factor of C into the upper triangle of R. False if C is singular.

    Numba's own would create an array, and raise an error where a run should only end. This one
    works along rows, so that its loops vectorise.
    """
    n = C.shape[1]
    if len(C) == 1:
        for j in range(n):
            R[0, j] = math.sqrt(max(C[0, j], _LEAST_VARIANCE))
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
