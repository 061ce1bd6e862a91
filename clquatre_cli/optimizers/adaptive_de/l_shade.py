"""L-SHADE: Tanabe and Fukunaga, IEEE Congress on Evolutionary Computation, 2014."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.rules import L_SHADE, Rules
from clquatre_cli.optimizers.adaptive_de.shared import FINAL_POPULATION, FIRST_MEAN, PbestFamily
from clquatre_cli.optimizers.core.parameters import choice, integer, probability, real
from clquatre_cli.optimizers.operators.repair import REPAIRS

POINTS_PER_VARIABLE = 18


class LShade(PbestFamily):
    """Success-history adaptive DE with a shrinking population (Tanabe and Fukunaga 2014)."""

    population: int | None = integer(None, "initial size; 18 D if not set", FINAL_POPULATION)
    memory: int = integer(6, "H, the number of memory slots", 1)
    archive: float = real(2.6, "archive size, as a multiple of the population")
    p: float = probability(0.11, "share of the population from which pbest is drawn")
    repair: str = choice("midpoint", "for coordinates that leave the box", REPAIRS)

    def usual_population(self) -> int:
        return POINTS_PER_VARIABLE * self.D

    def initial_memory(self) -> Floats:
        return np.full((2, self.memory), FIRST_MEAN)

    def rules(self) -> Rules:
        return Rules(L_SHADE, self.p, shrinks=True)
