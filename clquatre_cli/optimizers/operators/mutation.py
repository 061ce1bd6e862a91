"""Mutation by scaled differences, shared by the QUATRE and DE families."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw_below

# Each strategy, and the number of random donors that it takes.
DONORS = {
    "best/1": 2,
    "rand/1": 3,
    "target/1": 2,
    "target-to-best/1": 2,
    "best/2": 4,
    "rand/2": 5,
    "target/2": 4,
}


def mutate(
    strategy: str,
    X: Floats,
    F: float | Floats,
    target: Indices,
    best: Indices,
    r: Sequence[Indices] | Indices,
) -> Floats:
    """Eqs. 5 to 11 of the CL-QUATRE paper. Row k of the result is the mutant for X[target[k]].

    `best` and each donor in `r` hold one row of X for each target. F is one number, or one each.
    """
    match strategy:
        case "best/1":
            return one_difference(X, best, F, r[0], r[1])
        case "rand/1":
            return one_difference(X, r[0], F, r[1], r[2])
        case "target/1":
            return one_difference(X, target, F, r[0], r[1])
        case "target-to-best/1":
            return two_differences(X, target, F, best, target, F, r[0], r[1])
        case "best/2":
            return two_differences(X, best, F, r[0], r[1], F, r[2], r[3])
        case "rand/2":
            return two_differences(X, r[0], F, r[1], r[2], F, r[3], r[4])
        case _:
            return two_differences(X, target, F, r[0], r[1], F, r[2], r[3])


def for_row(values: float | Floats, k: int) -> Any:
    """A setting that is either one number for all rows or one for each."""
    return values[k] if isinstance(values, np.ndarray) else values


@overload(for_row)
def _compiled_for_row(values: Any, k: Any) -> Any:
    """Numba picks one of these by the type of `values`, as it compiles the caller."""

    def from_array(values: Any, k: Any) -> Any:
        return values[k]

    def from_number(values: Any, k: Any) -> Any:
        return values

    return from_array if isinstance(values, types.Array) else from_number


@kernel
def one_difference(X: Floats, base: Indices, F: float | Floats, a: Indices, b: Indices) -> Floats:
    """X[base] + F (X[a] - X[b])."""
    V = np.empty((len(base), X.shape[1]))
    for k in range(len(base)):
        x, xa, xb, scale, v = X[base[k]], X[a[k]], X[b[k]], for_row(F, k), V[k]
        for j in range(len(v)):
            v[j] = x[j] + scale * (xa[j] - xb[j])
    return V


@kernel
def two_differences(
    X: Floats,
    base: Indices,
    F: float | Floats,
    a: Indices,
    b: Indices,
    G: float | Floats,
    c: Indices,
    d: Indices,
) -> Floats:
    """X[base] + F (X[a] - X[b]) + G (X[c] - X[d])."""
    V = np.empty((len(base), X.shape[1]))
    for k in range(len(base)):
        x, xa, xb, xc, xd, v = X[base[k]], X[a[k]], X[b[k]], X[c[k]], X[d[k]], V[k]
        first, second = for_row(F, k), for_row(G, k)
        for j in range(len(v)):
            v[j] = x[j] + first * (xa[j] - xb[j]) + second * (xc[j] - xd[j])
    return V


@kernel
def distinct_donors(stream: Stream, N: int, pools: tuple[int, ...]) -> Indices:
    """r[n, i] is uniform below pools[n], and differs from i and from i's other donors."""
    r = np.empty((len(pools), N), np.int64)
    for i in range(N):
        for n in range(len(pools)):
            is_new = False
            while not is_new:
                r[n, i] = donor = draw_below(stream, pools[n])
                is_new = donor != i
                for earlier in range(n):
                    is_new &= donor != r[earlier, i]
    return r
