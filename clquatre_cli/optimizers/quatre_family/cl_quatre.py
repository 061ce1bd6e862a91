"""CL-QUATRE: Liu, Pan and Chu, "A Competitive Learning QUasi Affine TRansformation Evolutionary
for Global Optimization and Its Application in CVRP", Algorithm 1.

X is the population, f its fitness, M the evolution matrix and B the mutation matrix.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.jit.compiled import helper, kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_normal, fill_permutation
from clquatre_cli.base.model.allowance import Allowance, try_to_spend
from clquatre_cli.optimizers.core.optimizer import Search
from clquatre_cli.optimizers.core.parameters import choice, real
from clquatre_cli.optimizers.operators.crossover import either, fill_evolution_matrix
from clquatre_cli.optimizers.operators.repair import midpoint, repair
from clquatre_cli.optimizers.operators.selection import index_of_best, select, winners_first
from clquatre_cli.optimizers.quatre_family.shared import QuatreFamily

_LEARN_FROM_WINNERS = "target-to-best-winner/1"


class _Choices(NamedTuple):
    """The parameters, as compiled code reads them."""

    mu_min: float
    mu_max: float
    sigma: float
    F: float  # NaN unless it is constant
    from_winners: bool
    ones_take_mutant: bool
    trial_wins_ties: bool
    by_midpoint: bool  # Python makes the other repairs, which spares compiling them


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
        choices = _Choices(
            mu_min=self.mu_min,
            mu_max=self.mu_max,
            sigma=self.sigma,
            F=math.nan if self.F is None else self.F,
            from_winners=self.strategy == _LEARN_FROM_WINNERS,
            ones_take_mutant=self.ones == "mutant",
            trial_wins_ties=self.ties == "trial",
            by_midpoint=self.repair == "midpoint",
        )
        stream, box, parents = self.stream, self.box, np.empty(len(f), np.int64)
        U, fU, plain_choices = X[:0], f[:0], tuple(choices)
        while True:
            U = self.run_ahead(_generations, stream, X, f, parents, U, fU, plain_choices, box)
            if not choices.by_midpoint:
                repair(self.repair, stream, U, self.low, self.high, X, parents)
            fU = yield U


@kernel
def _generations(
    allowance: Allowance,
    stream: Stream,
    X: Floats,
    f: Floats,
    parents: Indices,
    U: Floats,
    fU: Floats,
    plain_choices: tuple[Any, ...],
    box: Floats,
) -> Floats:
    """Select among the last trials U, if any, and go on until there are some for Python."""
    choices = _Choices(*plain_choices)
    while True:
        select(X, f, parents[: len(U)], U, fU, choices.trial_wins_ties)
        F = _scale_factor(stream, choices)
        U = _trials(stream, X, f, F, choices.from_winners, choices.ones_take_mutant, parents)
        if not choices.by_midpoint:
            return U
        midpoint(U, box[0], box[1], X, parents)
        is_spent, fU = try_to_spend(allowance, U)
        if not is_spent:
            return U


@helper
def _scale_factor(stream: Stream, choices: _Choices) -> float:
    """Eq. 23: one F a generation, not clipped."""
    if not math.isnan(choices.F):
        return choices.F
    uniform = choices.mu_min + draw(stream) * (choices.mu_max - choices.mu_min)
    return uniform + choices.sigma * draw_normal(stream)


@kernel
def _trials(
    stream: Stream,
    X: Floats,
    f: Floats,
    F: float,
    from_winners: bool,
    ones_take_mutant: bool,
    parents: Indices,
) -> Floats:
    """(N, D): the trials of the W winners of random pairs, and then those of the losers.

    `parents` gets the row of X behind each trial. Both groups are one batch. `shared` has the two
    places in which we follow the paper's tables and not its text.
    """
    N, D = X.shape
    W = winners_first(stream, f, parents)
    best = X[index_of_best(f)]
    U, M = np.empty((N, D)), np.empty((N, D), np.bool_)
    r1, r2 = np.empty(N, np.int64), np.empty(N, np.int64)

    # The winners search about the best point.
    fill_evolution_matrix(stream, M[:W], r1)  # Eq. 4; r1 serves as its scratch
    fill_permutation(stream, r1)
    fill_permutation(stream, r2)
    for k in range(W):
        x, x_r1, x_r2 = X[parents[k]], X[r1[k]], X[r2[k]]
        u, mask = U[k], M[k]
        for j in range(D):
            B = best[j] + F * (x_r1[j] - x_r2[j])  # Eq. 5, best/1
            u[j] = either(mask[j] == ones_take_mutant, B, x[j])  # Eq. 1

    # The losers move towards the best point, and learn from the winners.
    fill_evolution_matrix(stream, M[W:], r1)
    fill_permutation(stream, r1[: W if from_winners else N])
    fill_permutation(stream, r2)
    for k in range(N - W):
        x, x_r2 = X[parents[W + k]], X[r2[k]]
        x_r1 = X[parents[r1[k]] if from_winners else r1[k]]
        u, mask = U[W + k], M[W + k]
        for j in range(D):
            B = x[j] + F * (best[j] - x[j]) + F * (x_r1[j] - x_r2[j])  # Eq. 22, or else Eq. 8
            u[j] = either(mask[j] == ones_take_mutant, B, x[j])
    return U
