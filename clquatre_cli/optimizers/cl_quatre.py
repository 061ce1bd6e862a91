"""CL-QUATRE: Liu, Pan and Chu, "A Competitive Learning QUasi Affine TRansformation Evolutionary
for Global Optimization and Its Application in CVRP", Algorithm 1.

X is the population, f its fitness, M the evolution matrix and B the mutation matrix.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Flags, Floats, Indices
from clquatre_cli.base.compiled import helper, kernel
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.random import Stream, permutation, rand, randn
from clquatre_cli.optimizers.operators.crossover import evolution_matrix
from clquatre_cli.optimizers.operators.mutation import one_difference, two_differences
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
        X, f = yield from self.start(self.population)
        from_winners = self.strategy == _LEARN_FROM_WINNERS
        while True:
            group, M, B = _matrices(self.stream, X, f, self.scale_factor(), from_winners)
            yield from self.evolve(f, group, M, B)

    def scale_factor(self) -> float:
        """Eq. 23: one F a generation, not clipped."""
        if self.F is not None:
            return self.F
        uniform = self.mu_min + rand(self.stream) * (self.mu_max - self.mu_min)
        return uniform + self.sigma * randn(self.stream)


@kernel
def _matrices(
    stream: Stream, X: Floats, f: Floats, F: float, from_winners: bool
) -> tuple[Indices, Flags, Floats]:
    """One generation's M and B: the winners' rows, then the losers'. They make one batch."""
    N, D = X.shape
    winners, losers = compete(stream, f)
    W, L, best = len(winners), len(losers), fittest(f, N)

    M_winner = evolution_matrix(stream, W, D)  # Eq. 4
    r1, r2 = permutation(stream, N, W), permutation(stream, N, W)
    B_winner = one_difference(X, best[:W], F, r1, r2)  # Eq. 5, best/1

    M_loser = evolution_matrix(stream, L, D)
    r1 = winners[permutation(stream, W, L)] if from_winners else permutation(stream, N, L)
    r2 = permutation(stream, N, L)
    B_loser = two_differences(X, losers, F, best[:L], losers, F, r1, r2)  # Eq. 22, or else Eq. 8

    return _stack(winners, losers), _stack(M_winner, M_loser), _stack(B_winner, B_loser)


@kernel
def _stack(top: Any, bottom: Any) -> Any:
    """`np.concatenate`, which Numba compiles slowly and into slow code."""
    both = np.empty((len(top) + len(bottom), *top.shape[1:]), top.dtype)
    _copy(top.ravel(), both[: len(top)].ravel())
    _copy(bottom.ravel(), both[len(top) :].ravel())
    return both


@helper
def _copy(source: Any, destination: Any) -> None:
    for i in range(len(source)):
        destination[i] = source[i]
