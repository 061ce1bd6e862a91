"""L-SRTDE: Stanovov and Semenkin, IEEE Congress on Evolutionary Computation, 2024.

A holds the newest successful trials, T the top ones (best first), and SR is the success rate.
The original updates A after every trial. Here a generation's trials are one batch.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw_normal, integers, normal, uniform
from clquatre_cli.optimizers.adaptive_de.l_shade import FINAL_POPULATION, shrunk
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer
from clquatre_cli.optimizers.operators.crossover import binomial_mask, cross
from clquatre_cli.optimizers.operators.history import lehmer_mean, overwrite_ring
from clquatre_cli.optimizers.operators.repair import redraw
from clquatre_cli.optimizers.operators.selection import best_of_union, ranked, ranking


class LSrtde(Optimizer):
    """Success-rate adaptive DE, the CEC2024 winner (Stanovov and Semenkin 2024)."""

    population: int | None = integer(None, "initial size; 20 D if not set", FINAL_POPULATION)
    memory: int = integer(5, "H, the number of memory slots", 1)

    def search(self) -> Search:
        stream, initial = self.stream, self.population or 20 * self.D
        A, fA = yield from self.start(initial)
        T, fT = A[ranking(fA)], np.sort(fA)
        SR, M_Cr, slot, pointer = 0.5, np.ones(self.memory), 0, 0
        while True:
            self.X, N = A, len(A)
            elite = max(2, int(0.7 * N * math.exp(-7 * SR)))
            a, realised = np.empty(N, np.int64), np.empty(N)
            U = _trials(stream, A, fA, T, M_Cr, 0.4 + 0.25 * math.tanh(5 * SR), elite, a, realised)
            fU = yield redraw(stream, U, self.low, self.high, 1.0)

            before = fA[a]
            won = (fU <= before).nonzero()[0]
            SR = len(won) / N
            if realised_Cr := lehmer_mean(realised, before, fU):
                M_Cr[slot] = (M_Cr[slot] + realised_Cr) / 2
                slot = (slot + 1) % self.memory
            pointer = overwrite_ring(A, fA, pointer, U, fU, won)

            size = shrunk(initial, self.t)
            T, fT = best_of_union(size, T, fT, U.take(won, axis=0), fU[won])
            if size < N:
                kept = np.sort(ranking(fA)[:size])  # in their order, which is their age
                A, fA = A.take(kept, axis=0), fA[kept]


@kernel
def _trials(
    stream: Stream,
    A: Floats,
    fA: Floats,
    T: Floats,
    M_Cr: Floats,
    usual_F: float,
    elite: int,
    a: Indices,
    realised: Floats,
) -> Floats:
    """A_a + F (T_pbest - A_a) + F (A_r1 - T_r2). Fills in a and the realised Cr."""
    (N, D), order = A.shape, ranked(fA)
    a_drawn, pbest, shares = (
        integers(stream, N, N),
        integers(stream, elite, N),
        uniform(stream, 1, N),
    )
    r2, noise, Cr, V = integers(stream, N, N), normal(stream, N), np.empty(N), np.empty((N, D))
    slots = integers(stream, len(M_Cr), N)
    for k in range(N):
        a[k], Cr[k] = a_drawn[k], M_Cr[slots[k]] + 0.05 * draw_normal(stream)
        # The inverse of the distribution in which a rank has weight exp(-3 rank / N).
        rank = int(math.log1p(shares[0, k] * math.expm1(-3)) * (-N / 3))
        x, best, one, other, v = A[a[k]], T[pbest[k]], A[order[min(rank, N - 1)]], T[r2[k]], V[k]
        F = usual_F + 0.02 * noise[k]
        for j in range(D):
            v[j] = x[j] + F * (best[j] - x[j]) + F * (one[j] - other[j])
    M = binomial_mask(stream, N, D, Cr)
    for k in range(N):
        crossed = 0
        for j in range(D):
            crossed += M[k, j]
        realised[k] = crossed / D
    return cross(M, V, A, a)
