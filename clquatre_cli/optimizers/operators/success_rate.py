"""The steps of L-SRTDE, which serve both `l-srtde` and Relay's population stage.

Source: Stanovov and Semenkin, IEEE Congress on Evolutionary Computation, 2024. It keeps two
populations of N points: the newest successful trials, and the top ones so far. The share of a
generation's trials that succeed sets the scale factor F and the size of the elite.

The original updates the newest population after every trial. Here a generation's trials are one
batch, so that they can be evaluated together.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined, kernel
from clquatre_cli.optimizers.operators.history import lehmer_mean
from clquatre_cli.optimizers.operators.selection import copy_row, ranked, sort_by

# The paper's constants.
FINAL_SIZE = 4
_FIRST_SUCCESS_RATE = 0.5
_FIRST_CR = 1.0
_F_STEEPNESS = 5  # F rises with tanh of this times the success rate
_ELITE_SHARE = 0.7  # of the top population, where no trial succeeds
_ELITE_DECAY = 7  # that share falls with exp of minus this times the success rate
_FEWEST_ELITE = 2
_RANK_PRESSURE = 3  # rank r of N is drawn with the weight exp(-3 r / N)
_WEIGHT_LOST = math.expm1(-_RANK_PRESSURE)  # from the first rank to the last

_STATE = np.dtype(
    [
        ("size", "i8"),  # N. The arrays keep their first lengths, and these rows of them count.
        ("success_rate", "f8"),
        ("memory_slot", "i8"),  # the one to be written next
        ("oldest", "i8"),  # the row of `newest` to be written next
    ]
)


class Populations(NamedTuple):
    newest: Floats  # (N, D)
    f_newest: Floats
    # The top population is the rows `top[:N]` of the pool, the best first. The other rows take the
    # trials that compete for a place, so that only indices need sorting.
    pool: Floats  # (2N, D)
    f_pool: Floats
    top: Indices  # (2N,)
    Cr_memory: Floats
    # Whoever makes the trials notes each one's parent, and the share of it that is from the mutant.
    parents: Indices  # (N,): rows of `newest`
    realised_Cr: Floats  # (N,)
    state: Any  # one _STATE


def first_populations(X: Floats, f: Floats, memory_slots: int) -> Populations:
    N = len(X)
    state = np.zeros(1, _STATE)
    state["size"], state["success_rate"] = N, _FIRST_SUCCESS_RATE
    return Populations(
        newest=X,
        f_newest=f,
        pool=np.concatenate((X, X)),
        f_pool=np.concatenate((f, f)),
        top=np.concatenate((f.argsort(kind="stable"), np.arange(N, 2 * N))),
        Cr_memory=np.full(memory_slots, _FIRST_CR),
        parents=np.empty(N, np.int64),
        realised_Cr=np.empty(N),
        state=state,
    )


@inlined
def mean_scale_factor(success_rate: float, least: float, span: float) -> float:
    """While many trials succeed, the steps are long."""
    return least + span * math.tanh(_F_STEEPNESS * success_rate)


@inlined
def elite_size(N: int, success_rate: float) -> int:
    """While many trials succeed, they are guided by only the very best points."""
    return max(_FEWEST_ELITE, int(_ELITE_SHARE * N * math.exp(-_ELITE_DECAY * success_rate)))


@inlined
def weighted_rank(uniform: float, N: int) -> int:
    """A rank that favours the best, from a uniform number, by the inverse of its distribution."""
    rank = int(math.log(1 + uniform * _WEIGHT_LOST) * (-N / _RANK_PRESSURE))
    return min(rank, N - 1)


@kernel
def replace(populations: Populations, U: Floats, fU: Floats, size: int, worst: float) -> None:
    """Learn from the trials U and their values fU, and shrink both populations to `size`.

    A trial succeeds if its value is no higher than its parent's, nor than `worst`. It then
    overwrites the oldest of the newest points, and competes for the top population.
    """
    p, state = populations, populations.state[0]
    N = state.size
    f_parents, successes, count = np.empty(N), np.empty(N, np.int64), 0
    for k in range(N):
        f_parents[k] = p.f_newest[p.parents[k]]
        successes[count] = k
        count += fU[k] <= min(f_parents[k], worst)  # no branch: the next overwrites a failure
    state.success_rate = count / N

    successful_Cr = lehmer_mean(p.realised_Cr, f_parents, fU)
    if successful_Cr > 0:
        p.Cr_memory[state.memory_slot] = (p.Cr_memory[state.memory_slot] + successful_Cr) / 2
        state.memory_slot = (state.memory_slot + 1) % len(p.Cr_memory)

    for i in range(count):
        k, entrant = successes[i], p.top[N + i]
        if state.oldest >= N:
            state.oldest %= N
        copy_row(U, k, p.newest, state.oldest)
        copy_row(U, k, p.pool, entrant)
        p.f_newest[state.oldest] = p.f_pool[entrant] = fU[k]
        state.oldest += 1
    sort_by(p.f_pool, p.top[: N + count], np.empty(2 * N, np.int64))

    if size < N:
        stays = np.zeros(N, np.bool_)
        for row in ranked(p.f_newest[:N])[:size]:
            stays[row] = True
        _keep_rows(p.newest, p.f_newest, stays)
        state.size = size


@helper
def _keep_rows(X: Floats, f: Floats, stays: Any) -> None:
    """They move up and keep their order, which is their age."""
    kept = 0
    for row in range(len(stays)):
        if stays[row]:
            copy_row(X, row, X, kept)
            f[kept] = f[row]
            kept += 1
