"""DE-RANDSF: Das, Konar and Chakraborty, Genetic and Evolutionary Computation Conference, 2005."""

import numpy as np

from clquatre_cli.base.jit.random import uniform
from clquatre_cli.optimizers.core.optimizer import Search
from clquatre_cli.optimizers.core.parameters import probability
from clquatre_cli.optimizers.de_family.shared import DeFamily
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, fittest, select


class DeRandsf(DeFamily):
    """DE with a random scale factor in [0.5, 1) (Das, Konar and Chakraborty 2005)."""

    Cr: float = probability(0.9, "crossover rate")

    def search(self) -> Search:
        N = self.population
        X, f = yield from self.start(N)
        everyone = np.arange(N)
        while True:
            F = 0.5 * (1 + uniform(self.stream, 1, N)[0])  # one for each mutant
            U = self.trials(X, F, everyone, fittest(f, N), self.donors())
            fU = yield U
            select(X, f, everyone, U, fU, PARENT_WINS_TIES)
