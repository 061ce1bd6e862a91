"""Choosing individuals by their fitness f."""

import numpy as np

from clquatre_cli.base.arrays import Flags, Floats, Indices
from clquatre_cli.base.jit.compiled import cached_helper, helper, inlined, kernel
from clquatre_cli.base.jit.random import Stream, fill_permutation

PARENT_WINS_TIES = False  # for `select`
_MOST_BY_INSERTION = 100  # of the best: for more, sorting them all is quicker
_MOST_BY_COUNTING = 250  # values: for more, merging is quicker
_FIRST_RUN = 8  # the length that is sorted by insertion before merging begins


@inlined
def index_of_best(f: Floats) -> int:
    best, lowest = 0, f[0]
    for i in range(1, len(f)):
        if f[i] < lowest:
            best, lowest = i, f[i]
    return best


@inlined
def copy_row(source: Floats, i: int, destination: Floats, k: int) -> None:
    """Row i to row k. A loop compiles far sooner than an assignment of slices, and runs faster."""
    for j in range(source.shape[1]):
        destination[k, j] = source[i, j]


@kernel
def fittest(f: Floats, count: int) -> Indices:
    """The best individual's index, `count` times: the rows of the paper's X_gbest."""
    out = np.empty(count, np.int64)
    best = index_of_best(f)
    for k in range(count):
        out[k] = best
    return out


@kernel
def compete(stream: Stream, f: Floats) -> tuple[Indices, Indices]:
    """The winners and losers of random pairs."""
    order = np.empty(len(f), np.int64)
    winners = winners_first(stream, f, order)
    return order[:winners], order[winners:]


@helper
def winners_first(stream: Stream, f: Floats, order: Indices) -> int:
    """Fill `order` with the winners of random pairs, and then with their losers in the same order.

    Returns the number of winners. Of an odd population, the last winner is unpaired.
    """
    fill_permutation(stream, order)
    first_loser = len(f) - len(f) // 2
    for pair in range(len(f) // 2):
        a, b = order[pair], order[first_loser + pair]
        winner = a + (f[b] < f[a]) * (b - a)  # no branch, which would be mispredicted
        order[pair], order[first_loser + pair] = winner, a + b - winner
    return first_loser


@kernel
def select(
    X: Floats, f: Floats, target: Indices, U: Floats, fU: Floats, trial_wins_ties: bool
) -> Flags:
    """Trial k replaces X[target[k]] if it is better, or if it wins a tie. Says which did."""
    replaced = np.empty(len(target), np.bool_)
    for k in range(len(target)):
        i = target[k]
        replaced[k] = fU[k] < f[i] or (trial_wins_ties and fU[k] == f[i])
        if replaced[k]:
            f[i] = fU[k]
            copy_row(U, k, X, i)
    return replaced


def ranking(f: Floats) -> Indices:
    """Indices from best to worst. A stable sort orders ties alike on every CPU."""
    return f.argsort(kind="stable")


def best_of_union(N: int, X: Floats, f: Floats, Y: Floats, fY: Floats) -> tuple[Floats, Floats]:
    """The best N of two populations, best first."""
    values = np.concatenate((f, fY))
    kept = ranking(values)[:N]
    return np.concatenate((X, Y)).take(kept, axis=0), values[kept]


@cached_helper
def sort_by(f: Floats, order: Indices, scratch: Indices) -> None:
    """Sort the indices `order` by their f: a stable merge sort, quick if they are nearly sorted.

    Numba's own takes seconds to compile. `scratch` must be as long as `order`.
    """
    N, run = len(order), _FIRST_RUN
    for start in range(0, N, run):
        for i in range(start + 1, min(start + run, N)):
            moving, j = order[i], i
            while j > start and f[moving] < f[order[j - 1]]:
                order[j] = order[j - 1]
                j -= 1
            order[j] = moving
    # Merge neighbouring runs that are out of order. The choice of a side is arithmetic, as the CPU
    # could not predict a branch.
    while run < N:
        for start in range(0, N - run, 2 * run):
            middle, end = start + run, min(start + 2 * run, N)
            if f[order[middle]] < f[order[middle - 1]]:
                for i in range(run):
                    scratch[i] = order[start + i]
                left, right, place = 0, middle, start
                while left < run and right < end:
                    a, b = scratch[left], order[right]
                    takes_right = f[b] < f[a]
                    order[place] = a + takes_right * (b - a)
                    left += 1 - takes_right
                    right += takes_right
                    place += 1
                for i in range(run - left):
                    order[place + i] = scratch[left + i]
        run *= 2


@kernel
def ranked(f: Floats) -> Indices:
    """`ranking`, for compiled code."""
    order, scratch = np.empty(len(f), np.int64), np.empty(len(f), np.int64)
    for i in range(len(f)):
        order[i], scratch[i] = i, 0
    if len(f) <= _MOST_BY_COUNTING:
        _rank_by_counting(f, order, scratch)
    else:
        sort_by(f, order, scratch)
    return order


@helper
def _rank_by_counting(f: Floats, order: Indices, ties: Indices) -> None:
    """A value's rank is the number of lower ones. That takes N² comparisons, but they vectorise."""
    for i in range(len(f)):
        rank, value = 0, f[i]
        for j in range(len(f)):
            rank += f[j] < value
        order[rank + ties[rank]] = i
        ties[rank] += 1


@kernel
def best_few(f: Floats, count: int) -> Indices:
    """The first `count` of `ranking`."""
    if count > _MOST_BY_INSERTION:
        return ranked(f)[:count]
    order, last = np.empty(count, np.int64), count - 1
    for i in range(len(f)):
        if i <= last or f[i] < f[order[last]]:
            j = min(i, last)
            while j > 0 and f[i] < f[order[j - 1]]:
                order[j] = order[j - 1]
                j -= 1
            order[j] = i
    return order
