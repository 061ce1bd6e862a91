"""L-SHADE: Tanabe and Fukunaga, IEEE Congress on Evolutionary Computation, 2014.

M_F and M_Cr are the memories, A the archive of replaced parents and U the trials.
"""

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.random import integers, normal
from clquatre_cli.optimizers.operators.crossover import binomial_mask, cross
from clquatre_cli.optimizers.operators.history import archive_rows, cauchy_factors, lehmer_mean
from clquatre_cli.optimizers.operators.mutation import distinct_donors, two_differences
from clquatre_cli.optimizers.operators.repair import REPAIRS, repair
from clquatre_cli.optimizers.operators.selection import ranking, select
from clquatre_cli.optimizers.optimizer import Optimizer, Search
from clquatre_cli.optimizers.parameters import choice, probability, real, whole

FINAL_POPULATION = 4
TERMINAL = -np.inf  # a slot of M_Cr that gives Cr = 0 from then on


def shrunk(initial: int, t: float) -> int:
    """The population size, which falls linearly with the budget used."""
    return round(initial + (FINAL_POPULATION - initial) * t)


class LShade(Optimizer):
    """Success-history adaptive DE with a shrinking population (Tanabe and Fukunaga 2014)."""

    population: int | None = whole(None, "initial size; 18 D if not set", FINAL_POPULATION)
    memory: int = whole(6, "H, the number of memory slots", 1)
    archive: float = real(2.6, "archive size, as a multiple of the population")
    p: float = probability(0.11, "share of the population from which pbest is drawn")
    repair: str = choice("midpoint", "for coordinates that leave the box", REPAIRS)

    def search(self) -> Search:
        stream, initial = self.stream, self.population or self.usual_population()
        X, f = yield from self.start(initial)
        # The archive lies behind the population in one array, so a donor is a single index.
        pool, archived = np.concatenate((X, np.empty((round(self.archive * initial), self.D)))), 0
        M_F, M_Cr = self.initial_memories()
        slot = 0
        while True:
            N = len(f)
            self.X = X = pool[:N]
            A, everyone = pool[N : N + round(self.archive * N)], np.arange(N)
            archived = min(archived, len(A))

            slots = integers(stream, self.memory, N)
            F, Cr = self.draw_settings(M_F, M_Cr, slots)
            pbest = ranking(f)[integers(stream, max(2, round(self.greediness() * N)), N)]
            r1, r2 = distinct_donors(stream, N, (N, N + archived))
            V = two_differences(pool, everyone, self.pbest_factor(F), pbest, everyone, F, r1, r2)
            U = cross(binomial_mask(stream, N, self.D, Cr), V, X, everyone)
            fU = yield repair(self.repair, stream, U, self.low, self.high, X, everyone)

            success = fU < f
            if success.any():
                mean_F, mean_Cr = lehmer_mean(F, f, fU), lehmer_mean(Cr, f, fU)
                M_F[slot] = self.learn(M_F[slot], mean_F)
                terminal = mean_Cr == 0 or M_Cr[slot] == TERMINAL
                M_Cr[slot] = TERMINAL if terminal else self.learn(M_Cr[slot], mean_Cr)
                slot = (slot + 1) % self.memory
                archived = archive_rows(stream, A, archived, X, success)
            select(X, f, everyone, U, fU, True)

            if (size := shrunk(initial, self.t)) < N:
                kept = ranking(f)[:size]
                f, pool[:size] = f[kept], X.take(kept, axis=0)
                moved = min(N - size, archived)  # the archive's last rows close the gap
                pool[size : size + moved] = pool[N + archived - moved : N + archived]

    # jSO changes the rules below and keeps the loop above.

    def usual_population(self) -> int:
        return 18 * self.D

    def initial_memories(self) -> tuple[Floats, Floats]:
        return np.full(self.memory, 0.5), np.full(self.memory, 0.5)

    def draw_settings(self, M_F: Floats, M_Cr: Floats, slots: Indices) -> tuple[Floats, Floats]:
        Cr = M_Cr[slots] + 0.1 * normal(self.stream, len(slots))
        return cauchy_factors(self.stream, M_F[slots]), np.minimum(np.maximum(Cr, 0.0), 1.0)

    def greediness(self) -> float:
        return self.p

    def pbest_factor(self, F: Floats) -> Floats:
        return F

    def learn(self, old: float, mean: float) -> float:
        return mean
