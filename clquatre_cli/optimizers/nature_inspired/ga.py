"""A real-coded genetic algorithm with the simulated binary crossover of Deb and Agrawal
(Complex Systems 9, 1995) and polynomial mutation.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_below
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer, non_negative, probability
from clquatre_cli.optimizers.operators.repair import clip
from clquatre_cli.optimizers.operators.selection import ranking


class Ga(Optimizer):
    """Genetic algorithm: tournaments, simulated binary crossover, polynomial mutation, elitism."""

    population: int = integer(100, "population size", 2)
    tournament: int = integer(2, "entrants in each tournament", 1)
    Cr: float = probability(0.9, "probability that a pair is crossed")
    eta_c: float = non_negative(20.0, "distribution index of the crossover")
    Pm: float | None = probability(None, "probability that a gene mutates; 1/D if not set")
    eta_m: float = non_negative(20.0, "distribution index of the mutation")
    elites: int = integer(1, "best individuals that survive unchanged", 0)

    @classmethod
    def check_together(cls, values: Mapping[str, Any]) -> None:
        if values["elites"] >= values["population"]:
            raise InputError(
                "elites is {elites}. Give fewer than the population, {population}.".format(**values)
            )

    def search(self) -> Search:
        stream, births = self.stream, self.population - self.elites
        Pm, span = 1 / self.D if self.Pm is None else self.Pm, self.high - self.low
        X, f = yield from self.start(self.population)
        while True:
            children = X.take(_tournaments(stream, f, births, self.tournament), axis=0)
            _simulated_binary_crossover(stream, children, self.Cr, self.eta_c)
            _polynomial_mutation(stream, children, Pm, self.eta_m, span)
            replaced = ranking(f)[self.elites :]
            X[replaced] = clip(children, self.low, self.high)
            f[replaced] = yield children


@kernel
def _tournaments(stream: Stream, f: Floats, count: int, entrants: int) -> Indices:
    """The best of `entrants` random individuals, `count` times."""
    winners = np.empty(count, np.int64)
    for k in range(count):
        for entrant in range(entrants):
            i = draw_below(stream, len(f))
            if entrant == 0 or f[i] < f[winners[k]]:
                winners[k] = i
    return winners


@kernel
def _simulated_binary_crossover(stream: Stream, X: Floats, Cr: float, eta: float) -> None:
    """Rows pair up. Half the genes of a crossed pair spread by β and go to either child."""
    for k in range(0, len(X) - 1, 2):
        if draw(stream) < Cr:
            for j in range(X.shape[1]):
                side = draw(stream)
                if side < 0.5:
                    u = draw(stream)
                    beta = (2 * u if u <= 0.5 else 0.5 / (1 - u)) ** (1 / (eta + 1))
                    mean, half = 0.5 * (X[k, j] + X[k + 1, j]), 0.5 * (X[k, j] - X[k + 1, j])
                    half *= math.copysign(beta, side - 0.25)
                    X[k, j], X[k + 1, j] = mean + half, mean - half


@kernel
def _polynomial_mutation(stream: Stream, X: Floats, Pm: float, eta: float, span: Floats) -> None:
    """Each gene moves with probability Pm, by a share δ of its range. A high η keeps δ small."""
    for x in X:
        for j in range(len(x)):
            if draw(stream) < Pm:
                u = draw(stream)
                delta = 1 - (2 * min(u, 1 - u)) ** (1 / (eta + 1))
                x[j] += math.copysign(delta, u - 0.5) * span[j]
