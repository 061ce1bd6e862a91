"""Masks that say which coordinates a trial takes from its mutant."""

import numpy as np

from clquatre_cli.base.arrays import Flags, Floats, Indices, unsigned
from clquatre_cli.base.jit.compiled import helper, inlined, kernel
from clquatre_cli.base.jit.random import Stream, draw_below, fill_permutation, fill_uniform
from clquatre_cli.optimizers.operators.mutation import for_row
from clquatre_cli.optimizers.operators.selection import copy_row

# A trial may start as the uniform numbers of its crossover. This one is below every crossover rate.
ALWAYS_CROSSED = -1.0


@inlined
def either(flag: bool, a: float, b: float) -> float:
    """a if the flag is set, and otherwise b.

    The CPU would often mispredict a branch on a random flag. So this chooses by the bits: minus the
    flag is all ones or all zeros, and masks the bits in which a and b differ.
    """
    bits_a, bits_b = np.float64(a).view(np.int64), np.float64(b).view(np.int64)
    return np.int64(bits_b ^ ((bits_a ^ bits_b) & -np.int64(flag))).view(np.float64)


@kernel
def evolution_matrix(stream: Stream, rows: int, D: int) -> Flags:
    M = np.empty((rows, D), np.bool_)
    fill_evolution_matrix(stream, M, np.empty(rows, np.int64))
    return M


@helper
def fill_evolution_matrix(stream: Stream, M: Flags, order: Indices) -> None:
    """QUATRE's M (Eq. 4): row i has (i mod D) + 1 ones at random places; the rows are shuffled."""
    rows, D = M.shape
    ones = 0
    fill_permutation(stream, order[:rows])
    for i in range(rows):
        ones = 1 if ones == D else ones + 1
        # Floyd's sampling places whichever of the ones and the zeros are fewer, with one random
        # number for each. A place that is taken hands its turn to `last`.
        rare, count = 2 * ones <= D, min(ones, D - ones)
        row = M[order[i]]
        for j in range(D):
            row[j] = not rare
        for n in range(count):
            last = D - count + n
            place = unsigned(draw_below(stream, last + 1))
            row[unsigned(last)] = row[place]
            row[place] = rare


@kernel
def binomial_mask(stream: Stream, rows: int, D: int, Cr: float | Floats) -> Flags:
    """DE's crossover: each coordinate with probability Cr, and one for certain."""
    M = np.empty((rows, D), np.bool_)
    U = np.empty(rows * D)
    fill_uniform(stream, U)
    for k in range(rows):
        rate, u, row = for_row(Cr, k), U[k * D :], M[k]
        for j in range(D):
            row[j] = u[j] < rate
        row[draw_below(stream, D)] = True
    return M


@kernel
def cross(M: Flags, V: Floats, X: Floats, target: Indices) -> Floats:
    """M ⊗ V + M̄ ⊗ X[target], for the mask M and the mutants V, which are both (N, D)."""
    U = np.empty(V.shape)
    for k in range(len(target)):
        copy_row(X, target[k], U, k)
    m, v, u = M.ravel(), V.ravel(), U.ravel()  # one long loop vectorises
    for j in range(len(u)):
        u[j] = either(m[j], v[j], u[j])
    return U
