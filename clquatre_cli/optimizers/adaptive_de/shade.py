"""SHADE: Tanabe and Fukunaga, IEEE Congress on Evolutionary Computation, 2013."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.rules import SHADE, Rules
from clquatre_cli.optimizers.adaptive_de.shared import FIRST_MEAN, PbestFamily
from clquatre_cli.optimizers.core.parameters import choice, integer, probability, real
from clquatre_cli.optimizers.operators.repair import REPAIRS


class Shade(PbestFamily):
    """Success-history adaptive DE (Tanabe and Fukunaga 2013)."""

    population: int = integer(100, "N, the population size", 4)
    memory: int = integer(100, "H, the number of memory slots", 1)
    archive: float = real(1.0, "archive size, as a multiple of the population")
    p: float = probability(0.2, "each member draws its share for pbest between 2/N and this")
    repair: str = choice("midpoint", "for coordinates that leave the box", REPAIRS)

    def initial_memory(self) -> Floats:
        return np.full((2, self.memory), FIRST_MEAN)

    def rules(self) -> Rules:
        return Rules(SHADE, self.p, draws_p=True)
