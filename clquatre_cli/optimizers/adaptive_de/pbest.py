"""A generation of JADE and its heirs. `pool` holds the population X, and behind it the archive."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import helper, kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_below, draw_normal
from clquatre_cli.optimizers.operators.crossover import binomial_mask, either
from clquatre_cli.optimizers.operators.history import draw_cauchy_factor
from clquatre_cli.optimizers.operators.mutation import distinct_donors
from clquatre_cli.optimizers.operators.selection import best_few, copy_row

F, CR = range(2)  # the rows of the memory, and of the settings drawn from it


@helper
def _draw_settings(
    stream: Stream, memory: Floats, settings: Floats, N: int, most_F: float, least_Cr: float
) -> None:
    """For each trial, F and Cr about one random slot of the memory."""
    for i in range(N):
        slot = draw_below(stream, memory.shape[1])
        settings[F, i], settings[CR, i] = memory[F, slot], memory[CR, slot]
    for i in range(N):
        settings[CR, i] = min(max(settings[CR, i] + 0.1 * draw_normal(stream), least_Cr), 1.0)
    for i in range(N):
        settings[F, i] = min(draw_cauchy_factor(stream, settings[F, i]), most_F)


@kernel
def current_to_pbest(
    stream: Stream,
    pool: Floats,
    f: Floats,
    archived: int,
    memory: Floats,
    settings: Floats,
    most_F: float,
    least_Cr: float,
    weight: float,
    fewest: int,
    most: int,
) -> Floats:
    """x + weight F (pbest - x) + F (r1 - r2), crossed with x. Only r2 may be from the archive.

    Each trial draws pbest from a number of the best members, between `fewest` and `most`.
    `settings` gets each trial's F and Cr.
    """
    N, D, pbest = len(f), pool.shape[1], np.empty(len(f), np.int64)
    _draw_settings(stream, memory, settings, N, most_F, least_Cr)
    order = best_few(f, most)
    for i in range(N):
        count = most if fewest == most else int(fewest + draw(stream) * (most - fewest) + 0.5)
        pbest[i] = order[draw_below(stream, count)]
    r, U = distinct_donors(stream, N, (N, N + archived)), np.empty((N, D))
    M = binomial_mask(stream, N, D, settings[CR])
    for i in range(N):
        x, best, r1, r2 = pool[i], pool[pbest[i]], pool[r[0, i]], pool[r[1, i]]
        scale, pull, m, u = settings[F, i], settings[F, i] * weight, M[i], U[i]
        for j in range(D):
            u[j] = either(m[j], x[j] + pull * (best[j] - x[j]) + scale * (r1[j] - r2[j]), x[j])
    return U


@kernel
def select_and_archive(
    stream: Stream,
    pool: Floats,
    f: Floats,
    archived: int,
    capacity: int,
    U: Floats,
    fU: Floats,
    settings: Floats,
    weighted: bool,
) -> tuple[int, float, float, float]:
    """Returns the archive's new fill, and three means of the settings that improved on a parent.

    They are Lehmer's of F (0 if none did), and Lehmer's and the arithmetic one of Cr.
    """
    N = len(f)
    total = sum_F = squares_F = sum_Cr = squares_Cr = 0.0
    for i in range(N):
        if fU[i] < f[i]:
            # An improvement on an infinite value must not turn the means into NaN.
            w = min(f[i] - fU[i], 1e300) if weighted else 1.0
            scale, rate = settings[F, i], settings[CR, i]
            total, sum_F, sum_Cr = total + w, sum_F + w * scale, sum_Cr + w * rate
            squares_F, squares_Cr = squares_F + w * scale * scale, squares_Cr + w * rate * rate
            if archived < capacity:
                copy_row(pool, i, pool, N + archived)
                archived += 1
            elif archived > 0:
                copy_row(pool, i, pool, N + draw_below(stream, archived))
        if fU[i] <= f[i]:
            f[i] = fU[i]
            copy_row(U, i, pool, i)
    lehmer_F = squares_F / sum_F if sum_F > 0 else 0.0
    return archived, lehmer_F, squares_Cr / sum_Cr if sum_Cr > 0 else 0.0, sum_Cr / total
