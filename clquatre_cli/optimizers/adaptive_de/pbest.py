"""A generation of JADE and its heirs: current-to-pbest/1 with an archive of beaten parents.

Source: Zhang and Sanderson (2009), and for the memory Tanabe and Fukunaga (2013).

t is the fraction of the budget used.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined, kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_below, draw_normal, fill_uniform
from clquatre_cli.optimizers.adaptive_de.rules import CR, JADE, F, Rules, learn
from clquatre_cli.optimizers.operators.crossover import ALWAYS_CROSSED, either
from clquatre_cli.optimizers.operators.history import improvement
from clquatre_cli.optimizers.operators.mutation import distinct_donors
from clquatre_cli.optimizers.operators.selection import best_few, copy_row, ranked

_F_SCALE = _CR_DEVIATION = 0.1  # of their distributions about a slot of the memory
_FEWEST_ELITE = 2
_STATE = np.dtype(
    [
        ("size", "i8"),  # N. The arrays keep their first lengths, and these rows of them count.
        ("archived", "i8"),
        ("archive_factor", "f8"),  # the archive holds at most this times N
        ("slot", "i8"),  # of the memory, to be written next
    ]
)


class Population(NamedTuple):
    # The N members, and behind them the archive, so that a donor from either is a single index.
    pool: Floats
    f: Floats  # of the members
    rows: Indices  # 0, 1, 2, ...: each trial's parent
    memory: Floats  # (2, H): means of F and of Cr
    settings: Floats  # (2, N): each trial's F and Cr
    state: Any  # one _STATE


def first_population(X: Floats, f: Floats, archive_factor: float, memory: Floats) -> Population:
    N, D = X.shape
    state = np.zeros(1, _STATE)
    state["size"], state["archive_factor"] = N, archive_factor
    pool = np.concatenate((X, np.empty((round(archive_factor * N), D))))
    return Population(pool, f, np.arange(N), memory, np.empty((2, N)), state)


@inlined
def _capacity(state: Any) -> int:
    return round(float(state.archive_factor * state.size))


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
    stream: Stream, p: Population, rules: Rules, t: float, box: Floats
) -> tuple[Floats, bool]:
    """(N, D): x + w F (pbest - x) + F (r1 - r2), crossed with x. Only r2 may be from the archive.

    Also says whether any trial is outside the (2, D) box.
    """
    pool, settings, archived = p.pool, p.settings, p.state[0].archived
    N, D = p.state[0].size, pool.shape[1]
    _draw_settings(stream, p.memory, settings, N, rules)
    most_elite = max(_FEWEST_ELITE, round(rules.p * (1 - rules.p_fall * t) * N))
    by_rank, pbest = best_few(p.f[:N], most_elite), np.empty(N, np.int64)
    for i in range(N):
        elite = most_elite
        if rules.draws_p and most_elite > _FEWEST_ELITE:
            elite = int(_FEWEST_ELITE + draw(stream) * (most_elite - _FEWEST_ELITE) + 0.5)
        pbest[i] = by_rank[draw_below(stream, elite)]
    donors = distinct_donors(stream, N, (N, N + archived))

    # U starts as the uniform numbers of the crossover, and each is overwritten by its coordinate.
    U = np.empty((N, D))
    fill_uniform(stream, U.ravel())
    for i in range(N):
        U[i, draw_below(stream, D)] = ALWAYS_CROSSED
    low, high, is_outside = box[0], box[1], False
    for i in range(N):
        x, best, r1, r2 = pool[i], pool[pbest[i]], pool[donors[0, i]], pool[donors[1, i]]
        scale, pull = settings[F, i], settings[F, i] * rules.pbest_weight
        u, Cr = U[i], settings[CR, i]
        for j in range(D):
            mutant = x[j] + pull * (best[j] - x[j]) + scale * (r1[j] - r2[j])
            u[j] = either(u[j] < Cr, mutant, x[j])
            is_outside |= (u[j] < low[j]) | (u[j] > high[j])
    return U, is_outside


@helper
def _successful_means(
    f: Floats, fU: Floats, settings: Floats, weighted: bool
) -> tuple[float, float, float]:
    """Of the settings whose trials beat their parents, weighted by how much if `weighted`.

    They are Lehmer's mean of F, which is 0 if none did, and Lehmer's and the arithmetic one of Cr.
    """
    total = sum_F = squares_F = sum_Cr = squares_Cr = 0.0
    for i in range(len(fU)):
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


@helper
def select_and_learn(stream: Stream, p: Population, U: Floats, fU: Floats, rules: Rules) -> None:
    """A trial that is no worse replaces its parent.

    A parent that was beaten joins the archive, in place of a random member if that is full.
    """
    pool, f, state = p.pool, p.f, p.state[0]
    means = _successful_means(f, fU, p.settings, rules.learning != JADE)
    if means[0] > 0:
        learn(rules, p.memory, state.slot, means)
        state.slot = (state.slot + 1) % p.memory.shape[1]
    N, capacity = state.size, _capacity(state)
    for i in range(N):
        if fU[i] < f[i]:
            if state.archived < capacity:
                copy_row(pool, i, pool, N + state.archived)
                state.archived += 1
            elif state.archived > 0:
                copy_row(pool, i, pool, N + draw_below(stream, state.archived))
        if fU[i] <= f[i]:
            f[i] = fU[i]
            copy_row(U, i, pool, i)


@kernel
def shrink(p: Population, size: int) -> None:
    """To the best `size` members, the very best first."""
    pool, f, state = p.pool, p.f, p.state[0]
    N = state.size
    if size >= N:
        return
    by_rank, X, values = ranked(f[:N]), np.empty((size, pool.shape[1])), np.empty(size)
    for i in range(size):
        copy_row(pool, by_rank[i], X, i)
        values[i] = f[by_rank[i]]
    for i in range(size):
        copy_row(X, i, pool, i)
        f[i] = values[i]
    moved = min(N - size, state.archived)  # the archive's last rows close the gap
    for k in range(moved):
        copy_row(pool, N + state.archived - moved + k, pool, size + k)
    state.size = size
    state.archived = min(state.archived, _capacity(state))
