"""QUATRE: Meng, Pan and Xu, Knowledge-Based Systems 109, 2016.

Equation numbers are those of the CL-QUATRE paper. M is the evolution matrix, B the mutation matrix.
"""

import numpy as np

from clquatre_cli.optimizers.core.optimizer import Search
from clquatre_cli.optimizers.core.parameters import choice, real
from clquatre_cli.optimizers.operators.crossover import evolution_matrix
from clquatre_cli.optimizers.operators.mutation import DONORS
from clquatre_cli.optimizers.quatre_family.shared import QuatreFamily


class Quatre(QuatreFamily):
    """Quasi-affine transformation evolution (Meng, Pan and Xu 2016)."""

    F: float = real(0.7, "scale factor")
    strategy: str = choice("best/1", "mutation", DONORS)

    def search(self) -> Search:
        _, f = yield from self.start(self.population)
        everyone = np.arange(self.population)
        while True:
            M = evolution_matrix(self.stream, self.population, self.D)  # Eq. 4
            B = self.mutation_matrix(self.strategy, self.F, f, everyone)  # Eqs. 5-11
            yield from self.evolve(f, everyone, M, B)
