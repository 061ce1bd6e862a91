"""jSO: Brest, Maučec and Bošković, IEEE Congress on Evolutionary Computation, 2017.

It is L-SHADE with the rules below; t is the fraction of the budget used.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.l_shade import LShade
from clquatre_cli.optimizers.adaptive_de.rules import JSO, Rules
from clquatre_cli.optimizers.adaptive_de.shared import FINAL_POPULATION
from clquatre_cli.optimizers.core.parameters import integer, probability, real

_POPULATION_FACTOR = 25
_FIRST_F, _FIRST_CR = 0.3, 0.8
_LAST_SLOT = 0.9  # both means of the memory's last slot, which never learns
_P_FALL = 0.5
# A stage holds until its t. It has the weight of pbest, the highest F and the lowest Cr.
_STAGES = (
    (0.2, 0.7, 0.7, 0.7),
    (0.25, 0.8, 0.7, 0.7),
    (0.4, 0.8, 0.7, 0.6),
    (0.5, 1.2, 0.7, 0.6),
    (0.6, 1.2, 0.7, 0.0),
    (math.inf, 1.2, 1.0, 0.0),
)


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

    def rules(self) -> Rules:
        until, weight, highest_F, lowest_Cr = next(row for row in _STAGES if self.t < row[0])
        return Rules(
            JSO,
            self.p,
            p_fall=_P_FALL,
            shrinks=True,
            pbest_weight=weight,
            highest_F=highest_F,
            lowest_Cr=lowest_Cr,
            until=until,
        )
