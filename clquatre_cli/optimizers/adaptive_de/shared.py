"""The loop of JADE and its heirs SHADE, L-SHADE and jSO. Each of those sets the rules below it.

M is the memory of F and Cr, and U holds the trials.
"""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.pbest import (
    current_to_pbest,
    select_and_archive,
)
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.operators.repair import repair
from clquatre_cli.optimizers.operators.selection import ranking


class PbestFamily(Optimizer):
    population: int | None
    archive: float
    p: float
    repair: str
    weighs_by_gain: ClassVar[bool] = True

    def search(self) -> Search:
        stream, initial = self.stream, self.population or self.usual_population()
        X, f = yield from self.start(initial)
        # The archive lies behind the population in one array, so a donor is a single index.
        pool, archived = np.concatenate((X, np.empty((round(self.archive * initial), self.D)))), 0
        M, slot, everyone = self.initial_memory(), 0, np.arange(initial)
        self.X, N, capacity = pool[:initial], initial, len(pool) - initial
        t, settings = self.t, np.empty((2, initial))
        while True:
            rules = self.limits(t) + self.guidance(t, N)
            U = current_to_pbest(stream, pool, f, archived, M, settings, *rules)
            fU = yield repair(self.repair, stream, U, self.low, self.high, pool, everyone)
            archived, lehmer_F, lehmer_Cr, mean_Cr = select_and_archive(
                stream, pool, f, archived, capacity, U, fU, settings, self.weighs_by_gain
            )
            if lehmer_F:
                self.learn(M, slot, lehmer_F, lehmer_Cr, mean_Cr)
                slot = (slot + 1) % M.shape[1]
            if (size := self.size_at(t := self.t, initial)) < N:
                kept = ranking(f)[:size]
                f, pool[:size] = f[kept], pool.take(kept, axis=0)
                moved = min(N - size, archived)  # the archive's last rows close the gap
                pool[size : size + moved] = pool[N + archived - moved : N + archived]
                self.X, N, capacity = pool[:size], size, round(self.archive * size)
                archived = min(archived, capacity)

    @abstractmethod
    def initial_memory(self) -> Floats: ...

    @abstractmethod
    def learn(
        self, M: Floats, slot: int, lehmer_F: float, lehmer_Cr: float, mean_Cr: float
    ) -> None:
        """From the means of a generation's successful settings."""

    def usual_population(self) -> int:
        return 100

    def size_at(self, t: float, initial: int) -> int:
        return initial

    def limits(self, t: float) -> tuple[float, float]:
        """The highest F and the lowest Cr."""
        return 1.0, 0.0

    def guidance(self, t: float, N: int) -> tuple[float, int, int]:
        """The weight of the pull to pbest, and the fewest and most of the best to draw it from."""
        elite = max(2, round(self.p * N))
        return 1.0, elite, elite
