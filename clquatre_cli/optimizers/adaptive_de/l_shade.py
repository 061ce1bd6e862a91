"""L-SHADE: Tanabe and Fukunaga, IEEE Congress on Evolutionary Computation, 2014."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.adaptive_de.pbest import CR, F
from clquatre_cli.optimizers.adaptive_de.shared import FIRST_MEAN, PbestFamily
from clquatre_cli.optimizers.core.parameters import choice, integer, probability, real
from clquatre_cli.optimizers.operators.repair import REPAIRS

POINTS_PER_VARIABLE = 18
FINAL_POPULATION = 4
TERMINAL = -np.inf  # a slot of the memory that gives Cr = 0 from then on


def shrunk(initial: int, t: float) -> int:
    """The population size, which falls linearly with the budget used."""
    return round(initial + (FINAL_POPULATION - initial) * t)


class LShade(PbestFamily):
    """Success-history adaptive DE with a shrinking population (Tanabe and Fukunaga 2014)."""

    population: int | None = integer(None, "initial size; 18 D if not set", FINAL_POPULATION)
    memory: int = integer(6, "H, the number of memory slots", 1)
    archive: float = real(2.6, "archive size, as a multiple of the population")
    p: float = probability(0.11, "share of the population from which pbest is drawn")
    repair: str = choice("midpoint", "for coordinates that leave the box", REPAIRS)

    def usual_population(self) -> int:
        return POINTS_PER_VARIABLE * self.D

    def size(self, initial: int) -> int:
        return shrunk(initial, self.t)

    def initial_memory(self) -> Floats:
        return np.full((2, self.memory), FIRST_MEAN)

    def learn(
        self, M: Floats, slot: int, lehmer_F: float, lehmer_Cr: float, mean_Cr: float
    ) -> None:
        M[F, slot] = lehmer_F
        M[CR, slot] = TERMINAL if lehmer_Cr == 0 or M[CR, slot] == TERMINAL else lehmer_Cr
