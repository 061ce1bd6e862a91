"""L-SRTDE: Stanovov and Semenkin, IEEE Congress on Evolutionary Computation, 2024.

A holds the newest successful trials, T the top ones (best first), and SR is the success rate.
The original updates A after every trial. Here a generation's trials are one batch.
"""

import math

import numpy as np

from clquatre_cli.base.random import integers, normal, uniform
from clquatre_cli.optimizers.l_shade import FINAL_POPULATION, shrunk
from clquatre_cli.optimizers.operators.crossover import binomial_mask, cross
from clquatre_cli.optimizers.operators.history import lehmer_mean, overwrite_ring
from clquatre_cli.optimizers.operators.mutation import two_differences
from clquatre_cli.optimizers.operators.repair import redraw
from clquatre_cli.optimizers.operators.selection import best_of_union, ranking
from clquatre_cli.optimizers.optimizer import Optimizer, Search
from clquatre_cli.optimizers.parameters import whole


class LSrtde(Optimizer):
    """Success-rate adaptive DE, the CEC2024 winner (Stanovov and Semenkin 2024)."""

    population: int | None = whole(None, "initial size; 20 D if not set", FINAL_POPULATION)
    memory: int = whole(5, "H, the number of memory slots", 1)

    def search(self) -> Search:
        stream, initial = self.stream, self.population or 20 * self.D
        A, fA = yield from self.start(initial)
        T, fT = A[ranking(fA)], np.sort(fA)
        SR, M_Cr, slot, pointer = 0.5, np.ones(self.memory), 0, 0
        while True:
            self.X, N = A, len(A)
            a = integers(stream, N, N)
            pbest = integers(stream, max(2, int(0.7 * N * math.exp(-7 * SR))), N)
            # The inverse of the distribution in which a rank has weight exp(-3 rank / N).
            ranks = np.log1p(uniform(stream, 1, N)[0] * math.expm1(-3)) * (-N / 3)
            r1 = ranking(fA).take(ranks.astype(np.int64), mode="clip")
            r2 = integers(stream, N, N)
            F = 0.4 + 0.25 * math.tanh(5 * SR) + 0.02 * normal(stream, N)
            Cr = M_Cr[integers(stream, self.memory, N)] + 0.05 * normal(stream, N)

            V = two_differences(np.concatenate((A, T)), a, F, N + pbest, a, F, r1, N + r2)
            M = binomial_mask(stream, N, self.D, Cr)
            U = redraw(stream, cross(M, V, A, a), self.low, self.high, 1.0)
            fU = yield U

            before = fA[a]
            won = (fU <= before).nonzero()[0]
            SR = len(won) / N
            if realised_Cr := lehmer_mean(M.sum(axis=1) / self.D, before, fU):
                M_Cr[slot] = (M_Cr[slot] + realised_Cr) / 2
                slot = (slot + 1) % self.memory
            pointer = overwrite_ring(A, fA, pointer, U, fU, won)

            size = shrunk(initial, self.t)
            T, fT = best_of_union(size, T, fT, U.take(won, axis=0), fU[won])
            if size < N:
                kept = np.sort(ranking(fA)[:size])  # in their order, which is their age
                A, fA = A.take(kept, axis=0), fA[kept]
