"""A generation of JADE and its heirs: current-to-pbest/1 with an archive of beaten parents.

Source: Zhang and Sanderson (2009), and for the memory Tanabe and Fukunaga (2013).

`pool` holds the N members of the population, and behind them the archive, so that a donor from
either is a single index. `memory` is (2, H), and `settings` (2, N) has each trial's F and Cr.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import helper, inlined, kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_below, draw_normal
from clquatre_cli.optimizers.operators.crossover import binomial_mask, either
from clquatre_cli.optimizers.operators.history import improvement
from clquatre_cli.optimizers.operators.mutation import distinct_donors
from clquatre_cli.optimizers.operators.selection import best_few, copy_row

F, CR = range(2)  # the rows of `memory` and of `settings`
_F_SCALE = _CR_DEVIATION = 0.1  # of their distributions about a slot of the memory


class Rules(NamedTuple):
    """What the variants set for each generation."""

    # Each trial draws pbest from a number of the best members that lies between these.
    fewest_elite: int
    most_elite: int
    pbest_weight: float = 1.0  # of the pull towards pbest, as a multiple of F
    highest_F: float = 1.0
    lowest_Cr: float = 0.0


@inlined
def _draw_F(stream: Stream, centre: float) -> float:
    """From a Cauchy distribution, drawn again until it is positive."""
    value = 0.0
    while value <= 0.0:
        value = centre + _F_SCALE * math.tan(math.pi * (draw(stream) - 0.5))
    return value


@helper
def _draw_settings(stream: Stream, memory: Floats, settings: Floats, N: int, rules: Rules) -> None:
    """For each trial, F and Cr about one random slot of the memory."""
    for i in range(N):
        slot = draw_below(stream, memory.shape[1])
        settings[F, i], settings[CR, i] = memory[F, slot], memory[CR, slot]
    for i in range(N):
        Cr = settings[CR, i] + _CR_DEVIATION * draw_normal(stream)
        settings[CR, i] = min(max(Cr, rules.lowest_Cr), 1.0)
    for i in range(N):
        settings[F, i] = min(_draw_F(stream, settings[F, i]), rules.highest_F)


@kernel
def current_to_pbest(
    stream: Stream,
    pool: Floats,
    f: Floats,
    archived: int,
    memory: Floats,
    settings: Floats,
    plain_rules: tuple[Any, ...],
) -> Floats:
    """(N, D): x + w F (pbest - x) + F (r1 - r2), crossed with x. Only r2 may be from the archive.

    It fills in `settings`. The `Rules` come in a plain tuple, which Numba recognises sooner.
    """
    N, D, rules = len(f), pool.shape[1], Rules(*plain_rules)
    _draw_settings(stream, memory, settings, N, rules)
    by_rank, pbest = best_few(f, rules.most_elite), np.empty(N, np.int64)
    for i in range(N):
        elite = rules.fewest_elite
        if elite < rules.most_elite:
            elite = int(elite + draw(stream) * (rules.most_elite - elite) + 0.5)
        pbest[i] = by_rank[draw_below(stream, elite)]
    donors = distinct_donors(stream, N, (N, N + archived))
    from_mutant = binomial_mask(stream, N, D, settings[CR])
    U = np.empty((N, D))
    for i in range(N):
        x, best, r1, r2 = pool[i], pool[pbest[i]], pool[donors[0, i]], pool[donors[1, i]]
        scale, pull = settings[F, i], settings[F, i] * rules.pbest_weight
        u, mask = U[i], from_mutant[i]
        for j in range(D):
            u[j] = either(mask[j], x[j] + pull * (best[j] - x[j]) + scale * (r1[j] - r2[j]), x[j])
    return U


@helper
def _successful_means(
    f: Floats, fU: Floats, settings: Floats, weighted: bool
) -> tuple[float, float, float]:
    """Of the settings whose trials beat their parents, weighted by how much if `weighted`.

    They are Lehmer's mean of F, which is 0 if none did, and Lehmer's and the arithmetic one of Cr.
    """
    total = sum_F = squares_F = sum_Cr = squares_Cr = 0.0
    for i in range(len(f)):
        if fU[i] < f[i]:
            weight = improvement(f[i], fU[i]) if weighted else 1.0
            total += weight
            sum_F += weight * settings[F, i]
            squares_F += weight * settings[F, i] * settings[F, i]
            sum_Cr += weight * settings[CR, i]
            squares_Cr += weight * settings[CR, i] * settings[CR, i]
    lehmer_F = squares_F / sum_F if sum_F > 0 else 0.0
    lehmer_Cr = squares_Cr / sum_Cr if sum_Cr > 0 else 0.0
    return lehmer_F, lehmer_Cr, sum_Cr / total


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
) -> tuple[int, tuple[float, float, float]]:
    """A trial that is no worse replaces its parent.

    A parent that was beaten joins the archive, in place of a random member if that is full.
    Returns the archive's new size and the `_successful_means`, which spares Python a second call.
    """
    N, means = len(f), _successful_means(f, fU, settings, weighted)
    for i in range(N):
        if fU[i] < f[i]:
            if archived < capacity:
                copy_row(pool, i, pool, N + archived)
                archived += 1
            elif archived > 0:
                copy_row(pool, i, pool, N + draw_below(stream, archived))
        if fU[i] <= f[i]:
            f[i] = fU[i]
            copy_row(U, i, pool, i)
    return archived, means
