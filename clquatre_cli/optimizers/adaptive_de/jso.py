"""jSO: Brest, Maučec and Bošković, IEEE Congress on Evolutionary Computation, 2017.

It is L-SHADE with the rules below; t is the fraction of the budget used.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.l_shade import FINAL_POPULATION, TERMINAL, LShade
from clquatre_cli.optimizers.adaptive_de.pbest import CR, F, Rules
from clquatre_cli.optimizers.adaptive_de.shared import FEWEST_ELITE
from clquatre_cli.optimizers.core.parameters import integer, probability, real

_POPULATION_FACTOR = 25
_FIRST_F, _FIRST_CR = 0.3, 0.8
_LAST_SLOT = 0.9  # both means of the memory's last slot, which never learns
# Each value holds until its t.
_PBEST_WEIGHTS = ((0.2, 0.7), (0.4, 0.8), (math.inf, 1.2))
_HIGHEST_F = ((0.6, 0.7), (math.inf, 1.0))
_LOWEST_CR = ((0.25, 0.7), (0.5, 0.6), (math.inf, 0.0))


def _in_stage(stages: tuple[tuple[float, float], ...], t: float) -> float:
    for end, value in stages:
        if t < end:
            return value
    raise AssertionError("the last stage has no end")


class Jso(LShade):
    """L-SHADE with weighted mutation and staged limits (Brest, Maučec and Bošković 2017)."""

    population: int | None = integer(None, "initial size; 25 √D ln D if not set", FINAL_POPULATION)
    memory: int = integer(5, "H, the number of memory slots", 2)
    archive: float = real(1.0, "archive size, as a multiple of the population")
    p: float = probability(0.25, "share from which pbest is drawn at first; it falls to half")

    def usual_population(self) -> int:
        D = max(self.D, 2)  # ln 1 would leave nobody
        return round(_POPULATION_FACTOR * math.sqrt(D) * math.log(D))

    def initial_memory(self) -> Floats:
        M = np.repeat([[_FIRST_F], [_FIRST_CR]], self.memory, axis=1)
        M[:, -1] = _LAST_SLOT
        return M

    def rules(self, N: int) -> Rules:
        t = self.t
        elite = max(FEWEST_ELITE, round(self.p * (1 - t / 2) * N))
        weight = _in_stage(_PBEST_WEIGHTS, t)
        return Rules(elite, elite, weight, _in_stage(_HIGHEST_F, t), _in_stage(_LOWEST_CR, t))

    def learn(
        self, M: Floats, slot: int, lehmer_F: float, lehmer_Cr: float, mean_Cr: float
    ) -> None:
        if slot < self.memory - 1:
            M[F, slot] = (M[F, slot] + lehmer_F) / 2
            M[CR, slot] = (M[CR, slot] + lehmer_Cr) / 2 if lehmer_Cr else TERMINAL
