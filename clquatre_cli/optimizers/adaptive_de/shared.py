"""The loop of JADE and its heirs SHADE, L-SHADE and jSO. Each of those sets the rules below it.

M is the (2, H) memory of F and Cr, and U holds the trials. `pbest` has the compiled steps.
"""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.pbest import (
    Rules,
    current_to_pbest,
    select_and_archive,
)
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.operators.repair import repair
from clquatre_cli.optimizers.operators.selection import ranking

FEWEST_ELITE = 2
FIRST_MEAN = 0.5  # of F and of Cr
_USUAL_POPULATION = 100


class PbestFamily(Optimizer):
    population: int | None
    archive: float
    p: float
    repair: str
    weighs_by_gain: ClassVar[bool] = True

    def search(self) -> Search:
        stream = self.stream
        N = initial = self.population or self.usual_population()
        X, f = yield from self.start(N)
        archived, capacity = 0, round(self.archive * N)
        pool = np.concatenate((X, np.empty((capacity, self.D))))
        self.X = pool[:N]
        M, slot = self.initial_memory(), 0
        settings, everyone = np.empty((2, N)), np.arange(N)
        while True:
            U = current_to_pbest(stream, pool, f, archived, M, settings, tuple(self.rules(N)))
            fU = yield repair(self.repair, stream, U, self.low, self.high, pool, everyone)
            archived, (lehmer_F, lehmer_Cr, mean_Cr) = select_and_archive(
                stream, pool, f, archived, capacity, U, fU, settings, self.weighs_by_gain
            )
            if lehmer_F > 0:
                self.learn(M, slot, lehmer_F, lehmer_Cr, mean_Cr)
                slot = (slot + 1) % M.shape[1]
            size = self.size(initial)
            if size < N:
                kept = ranking(f)[:size]
                f, pool[:size] = f[kept], pool.take(kept, axis=0)
                moved = min(N - size, archived)  # the archive's last rows close the gap
                pool[size : size + moved] = pool[N + archived - moved : N + archived]
                N, self.X = size, pool[:size]
                capacity = round(self.archive * N)
                archived = min(archived, capacity)

    @abstractmethod
    def initial_memory(self) -> Floats: ...

    @abstractmethod
    def learn(
        self, M: Floats, slot: int, lehmer_F: float, lehmer_Cr: float, mean_Cr: float
    ) -> None:
        """Write a slot of the memory, from the means of a generation's successful settings."""

    def usual_population(self) -> int:
        return _USUAL_POPULATION

    def size(self, initial: int) -> int:
        """Of the population, for the next generation."""
        return initial

    def rules(self, N: int) -> Rules:
        elite = max(FEWEST_ELITE, round(self.p * N))
        return Rules(elite, elite)
