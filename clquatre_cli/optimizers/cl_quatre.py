"""CL-QUATRE: Liu, Pan and Chu, "A Competitive Learning QUasi Affine TRansformation Evolutionary
for Global Optimization and Its Application in CVRP", Algorithm 1.

X is the population, f its fitness, M the evolution matrix and B the mutation matrix.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.random import permutation, rand, randn
from clquatre_cli.optimizers.operators.crossover import evolution_matrix
from clquatre_cli.optimizers.operators.mutation import mutate
from clquatre_cli.optimizers.operators.selection import compete, fittest
from clquatre_cli.optimizers.optimizer import Search
from clquatre_cli.optimizers.parameters import choice, real
from clquatre_cli.optimizers.quatre_family import QuatreFamily

_LEARN_FROM_WINNERS = "target-to-best-winner/1"


class ClQuatre(QuatreFamily):
    """Competitive learning QUATRE (Liu, Pan and Chu)."""

    mu_min: float = real(0.4, "lower end of F's uniform part")
    mu_max: float = real(1.0, "upper end of F's uniform part")
    sigma: float = real(0.1, "deviation of F's normal part")
    F: float | None = real(None, "a constant scale factor in place of Eq. 23")
    strategy: str = choice(
        _LEARN_FROM_WINNERS, "the losers' mutation", (_LEARN_FROM_WINNERS, "target-to-best/1")
    )

    @classmethod
    def check_together(cls, values: Mapping[str, Any]) -> None:
        if values["mu_min"] > values["mu_max"]:
            raise InputError(
                "mu_min is {mu_min}, above mu_max {mu_max}. Lower it.".format(**values)
            )

    def search(self) -> Search:
        N, D, stream = self.population, self.D, self.stream
        X, f = yield from self.start(N)
        while True:
            F = self.scale_factor()
            winners, losers = compete(stream, f)

            M_winner = evolution_matrix(stream, len(winners), D)  # Eq. 4
            B_winner = self.mutation_matrix("best/1", F, f, winners)  # Eq. 5

            M_loser = evolution_matrix(stream, len(losers), D)
            if self.strategy == _LEARN_FROM_WINNERS:  # Eq. 22: Eq. 8 with r1 among the winners
                r1 = winners[permutation(stream, len(winners), len(losers))]
                r2 = permutation(stream, N, len(losers))
                best = fittest(f, len(losers))
                B_loser = mutate("target-to-best/1", X, F, losers, best, (r1, r2))
            else:
                B_loser = self.mutation_matrix(self.strategy, F, f, losers)

            # Both halves come from the same generation and are evaluated as one batch.
            M, B = np.concatenate((M_winner, M_loser)), np.concatenate((B_winner, B_loser))
            yield from self.evolve(f, np.concatenate((winners, losers)), M, B)

    def scale_factor(self) -> float:
        """Eq. 23: one F a generation, not clipped."""
        if self.F is not None:
            return self.F
        uniform = self.mu_min + rand(self.stream) * (self.mu_max - self.mu_min)
        return uniform + self.sigma * randn(self.stream)
