"""JADE: Zhang and Sanderson, IEEE Transactions on Evolutionary Computation 13(5), 2009.

Its memory has one slot, which holds μ_F and μ_CR.
"""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.rules import JADE, Rules
from clquatre_cli.optimizers.adaptive_de.shared import FIRST_MEAN, PbestFamily
from clquatre_cli.optimizers.core.parameters import choice, integer, probability, real
from clquatre_cli.optimizers.operators.repair import REPAIRS


class Jade(PbestFamily):
    """Adaptive DE with an archive (Zhang and Sanderson 2009)."""

    population: int = integer(100, "NP, the population size", 4)
    archive: float = real(1.0, "archive size, as a multiple of the population")
    p: float = probability(0.05, "share of the population from which pbest is drawn")
    c: float = probability(0.1, "rate at which μ_F and μ_CR adapt")
    repair: str = choice("midpoint", "for coordinates that leave the box", REPAIRS)

    def initial_memory(self) -> Floats:
        return np.full((2, 1), FIRST_MEAN)

    def rules(self) -> Rules:
        return Rules(JADE, self.p, c=self.c)
