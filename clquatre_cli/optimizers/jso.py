"""jSO: Brest, Maučec and Bošković, IEEE Congress on Evolutionary Computation, 2017.

It is L-SHADE with the rules below; t is the fraction of the budget used.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.optimizers.l_shade import FINAL_POPULATION, LShade
from clquatre_cli.optimizers.parameters import probability, real, whole


class Jso(LShade):
    """L-SHADE with weighted mutation and staged limits (Brest, Maučec and Bošković 2017)."""

    population: int | None = whole(None, "initial size; 25 √D ln D if not set", FINAL_POPULATION)
    memory: int = whole(5, "H, the number of memory slots", 2)
    archive: float = real(1.0, "archive size, as a multiple of the population")
    p: float = probability(0.25, "share from which pbest is drawn at first; it falls to half")

    def usual_population(self) -> int:
        D = max(self.D, 2)  # ln 1 would leave nobody
        return round(25 * math.sqrt(D) * math.log(D))

    def initial_memories(self) -> tuple[Floats, Floats]:
        return np.full(self.memory, 0.3), np.full(self.memory, 0.8)

    def draw_settings(self, M_F: Floats, M_Cr: Floats, slots: Indices) -> tuple[Floats, Floats]:
        M_F[-1] = M_Cr[-1] = 0.9
        F, Cr = super().draw_settings(M_F, M_Cr, slots)
        if self.t < 0.5:
            Cr = np.maximum(Cr, 0.7 if self.t < 0.25 else 0.6)
        if self.t < 0.6:
            F = np.minimum(F, 0.7)
        return F, Cr

    def greediness(self) -> float:
        return self.p * (1 - self.t / 2)

    def pbest_factor(self, F: Floats) -> Floats:
        return F * (0.7 if self.t < 0.2 else 0.8 if self.t < 0.4 else 1.2)

    def learn(self, old: float, mean: float) -> float:
        return (old + mean) / 2
