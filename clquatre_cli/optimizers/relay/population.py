"""The population stage: L-SRTDE (Stanovov and Semenkin 2024), with a drift from losers to winners.

Learning from that difference is the idea of Liu, Pan and Chu's CL-QUATRE. A holds the newest
successful trials, T the top ones, U the trials, and SR is the success rate.
"""

import math
from collections.abc import Generator
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.gaussian import fill_gaussian
from clquatre_cli.base.jit.random import Stream, draw, draw_below, fill_uniform
from clquatre_cli.optimizers.cma.generation import ROUND_OFF
from clquatre_cli.optimizers.cma.run import MOST_FOR_FULL_MATRIX
from clquatre_cli.optimizers.core.optimizer import Optimizer
from clquatre_cli.optimizers.operators.crossover import either
from clquatre_cli.optimizers.operators.repair import clipped
from clquatre_cli.optimizers.operators.selection import copy_row, ranked, sort_by
from clquatre_cli.optimizers.relay.spread import Spread, as_shape

FINAL_SIZE = 4
CONVERGED = 1e-9  # the distance from T's best to its median, in widths of the box
_STATE = np.dtype(
    [
        ("drift", "f8"),
        ("midpoint", "f8"),  # the share of trials that are repaired by midpoint
        ("F_range", "f8"),  # what a high success rate adds to F
        ("pull", "f8"),  # towards the guide, as a share of F
        ("SR", "f8"),
        ("M_Cr", "f8", (5,)),
        ("slot", "i8"),  # of M_Cr, to be written next
        ("oldest", "i8"),  # the row of A to be written next
    ]
)


def evolve(
    owner: Optimizer, A: Floats, fA: Floats, end: float, ample: float, drift: float
) -> Generator[Floats, Floats, Spread]:
    """From the evaluated population A, until the owner has spent `end` evaluations.

    `ample` is 0 for a short budget and 1 for a long one, which affords more exploring.
    """
    N = first = len(A)
    state = np.zeros(1, _STATE)
    state["drift"], state["SR"], state["M_Cr"] = drift, 0.5, 1.0
    state["midpoint"], state["pull"] = 0.6 - 0.25 * ample, 0.92 - 0.11 * ample
    state["F_range"] = 0.28 + 0.1 * ample
    # T is the first N rows of `pool` in the order `top`. The other rows take new entrants.
    pool, f_pool = np.concatenate((A, A)), np.concatenate((fA, fA))
    top = np.concatenate((ranked(fA), np.arange(N, 2 * N)))
    parents, Cr, box = np.empty(N, np.int64), np.empty(N), owner.integers.search_box.T.copy()
    begin, shape, n = owner.evaluations, None, len(owner.free)
    width = (owner.high - owner.low)[owner.free]
    going = True
    while going and (t := (owner.evaluations - begin) / max(1, end - begin)) < 1:
        owner.X = A
        U = _trials(owner.stream, state, t, A, fA, pool, top, box, parents, Cr)
        size = round(FINAL_SIZE + (first - FINAL_SIZE) * (1 - t))
        going = _select(state, A, fA, pool, f_pool, top, box, parents, Cr, U, (yield U), size)
        if size < N:
            if size < 3 * n <= N and n <= MOST_FOR_FULL_MATRIX:
                members = np.concatenate((A, pool[top[:size]]))[:, owner.free] / width
                shape = as_shape(np.atleast_2d(np.cov(members.T)), 0.6)
            A, fA, N = A[:size], fA[:size], size
    T = pool[top[:N]]
    sigma = float((T[:, owner.free] / width).std(axis=0).mean())
    return Spread(T[0], max(sigma, 1e-12), shape)


@kernel
def _trials(
    stream: Stream,
    state: Any,
    t: float,
    A: Floats,
    fA: Floats,
    pool: Floats,
    top: Indices,
    box: Floats,
    parents: Indices,
    Cr: Floats,
) -> Floats:
    """v = A_i + pull F (guide - A_i) + F (A_r1 - T_r2) + drift, crossed with A_i."""
    s, (N, D), order, low, high = state[0], A.shape, ranked(fA), box[0], box[1]
    elite = max(2, int(0.7 * N * math.exp(-7 * s.SR)))
    means = np.zeros((2, D))
    drift, mean = means[0], means[1]
    share = s.drift * (1 + 0.4 * (2 * t - 1)) / (N // 2)
    for k in range(N // 2):
        winner, loser = A[order[k]], A[order[N - 1 - k]]
        for j in range(D):
            drift[j] += share * (winner[j] - loser[j])
    count = max(elite, N // 4)
    for k in range(count):
        member = pool[top[k]]
        for j in range(D):
            mean[j] += member[j] * (1 / count)

    U, noise = np.empty((N, D)), np.empty(2 * N)
    fill_uniform(stream, U.ravel())
    fill_gaussian(stream, noise)
    usual_F = 0.435 + s.F_range * math.tanh(5 * s.SR)
    for k in range(N):
        parents[k] = draw_below(stream, N)
        x, u = A[parents[k]], U[k]
        guide = mean if draw(stream) < 0.5 else pool[top[draw_below(stream, elite)]]
        # A rank has weight exp(-3 rank / N).
        rank = int(math.log(1 + draw(stream) * math.expm1(-3)) * (-N / 3))
        r1, r2 = A[order[min(rank, N - 1)]], pool[top[draw_below(stream, N)]]
        F = usual_F + 0.02 * noise[k]
        rate = max(0.0, s.M_Cr[draw_below(stream, len(s.M_Cr))] + 0.1 * noise[N + k])
        u[draw_below(stream, D)] = -1.0  # one coordinate is crossed for certain
        crossed, outside, pull = 0, False, s.pull * F
        for j in range(D):
            v = x[j] + pull * (guide[j] - x[j]) + F * (r1[j] - r2[j]) + drift[j]
            crossed += u[j] < rate
            u[j] = either(u[j] < rate, v, x[j])
            outside |= (u[j] < low[j]) | (u[j] > high[j])
        Cr[k] = crossed / D
        if outside:
            by_midpoint = draw(stream) < s.midpoint
            for j in range(D):
                bound = clipped(u[j], low[j], high[j])
                if bound != u[j]:
                    fresh = min(low[j] + draw(stream) * (high[j] - low[j]), high[j])
                    u[j] = 0.5 * (bound + x[j]) if by_midpoint else fresh
    return U


@kernel
def _select(
    state: Any,
    A: Floats,
    fA: Floats,
    pool: Floats,
    f_pool: Floats,
    top: Indices,
    box: Floats,
    parents: Indices,
    Cr: Floats,
    U: Floats,
    fU: Floats,
    size: int,
) -> bool:
    """Successful trials enter A and compete for T. Says whether T has yet to converge."""
    s, N = state[0], len(A)
    won, scratch = np.empty(N, np.int64), np.empty(2 * N, np.int64)
    wins, squares, plain = 0, 0.0, 0.0
    for k in range(N):
        before = fA[parents[k]]
        won[wins] = k
        wins += fU[k] <= before and fU[k] < math.inf
        if fU[k] < before:
            gain = min(before - fU[k], 1e300)
            squares, plain = squares + gain * Cr[k] ** 2, plain + gain * Cr[k]
    s.SR = wins / N
    if plain > 0:
        s.M_Cr[s.slot] = (s.M_Cr[s.slot] + squares / plain) / 2
        s.slot = (s.slot + 1) % len(s.M_Cr)
    for i in range(wins):
        s.oldest = s.oldest if s.oldest < N else 0
        copy_row(U, won[i], A, s.oldest)
        copy_row(U, won[i], pool, top[N + i])
        fA[s.oldest] = f_pool[top[N + i]] = fU[won[i]]
        s.oldest += 1
    sort_by(f_pool, top[: N + wins], scratch)

    if size < N:  # the worst leave A, and the rest keep their order, which is their age
        for row in ranked(fA)[size:]:
            fA[row] = math.nan
        kept = 0
        for row in range(N):
            if not math.isnan(fA[row]):
                copy_row(A, row, A, kept)
                fA[kept] = fA[row]
                kept += 1

    best, median = top[0], top[size // 2]
    distance = 0.0
    for j in range(A.shape[1]):
        distance = max(
            distance, abs(pool[best, j] - pool[median, j]) - CONVERGED * (box[1, j] - box[0, j])
        )
    is_level = f_pool[median] - f_pool[best] <= ROUND_OFF * abs(f_pool[best]) < math.inf
    return distance > 0 and not is_level
