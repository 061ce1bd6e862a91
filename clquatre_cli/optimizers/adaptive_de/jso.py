"""jSO: Brest, Maučec and Bošković, IEEE Congress on Evolutionary Computation, 2017.

It is L-SHADE with the rules below; t is the fraction of the budget used.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.l_shade import FINAL_POPULATION, TERMINAL, LShade
from clquatre_cli.optimizers.adaptive_de.pbest import CR, F
from clquatre_cli.optimizers.core.parameters import integer, probability, real


class Jso(LShade):
    """L-SHADE with weighted mutation and staged limits (Brest, Maučec and Bošković 2017)."""

    population: int | None = integer(None, "initial size; 25 √D ln D if not set", FINAL_POPULATION)
    memory: int = integer(5, "H, the number of memory slots", 2)
    archive: float = real(1.0, "archive size, as a multiple of the population")
    p: float = probability(0.25, "share from which pbest is drawn at first; it falls to half")

    def usual_population(self) -> int:
        D = max(self.D, 2)  # ln 1 would leave nobody
        return round(25 * math.sqrt(D) * math.log(D))

    def initial_memory(self) -> Floats:
        M = np.repeat([[0.3], [0.8]], self.memory, axis=1)
        M[:, -1] = 0.9  # and stays so
        return M

    def limits(self, t: float) -> tuple[float, float]:
        return 0.7 if t < 0.6 else 1.0, 0.7 if t < 0.25 else 0.6 if t < 0.5 else 0.0

    def guidance(self, t: float, N: int) -> tuple[float, int, int]:
        elite = max(2, round(self.p * (1 - t / 2) * N))
        return 0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2, elite, elite

    def learn(
        self, M: Floats, slot: int, lehmer_F: float, lehmer_Cr: float, mean_Cr: float
    ) -> None:
        if slot < self.memory - 1:
            M[F, slot] = (M[F, slot] + lehmer_F) / 2
            M[CR, slot] = (M[CR, slot] + lehmer_Cr) / 2 if lehmer_Cr else TERMINAL
