"""What the paper's four DE variants share: mutation, binomial crossover and repair."""

from collections.abc import Mapping
from typing import Any

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.errors import InputError
from clquatre_cli.optimizers.core.optimizer import Optimizer
from clquatre_cli.optimizers.core.parameters import choice, integer, probability
from clquatre_cli.optimizers.operators.crossover import binomial_mask, cross
from clquatre_cli.optimizers.operators.mutation import DONORS, distinct_donors, mutate
from clquatre_cli.optimizers.operators.repair import REPAIRS, repair


class DeFamily(Optimizer):
    population: int = integer(100, "population size", 3)
    Cr: float = probability(0.1, "crossover rate")
    strategy: str = choice("best/1", "mutation", DONORS)
    repair: str = choice("midpoint", "for coordinates that leave the box", REPAIRS)

    @classmethod
    def check_together(cls, values: Mapping[str, Any]) -> None:
        needed = DONORS[values["strategy"]] + 1
        if values["population"] < needed:
            raise InputError(
                f"population is {values['population']}, too few for the distinct donors of "
                f"{values['strategy']}. Give at least {needed}."
            )

    def donors(self) -> Indices:
        """A row for each donor that the strategy takes, and a column for each individual."""
        N = self.population
        return distinct_donors(self.stream, N, (N,) * DONORS[self.strategy])

    def trials(
        self, X: Floats, F: float | Floats, target: Indices, best: Indices, r: Indices
    ) -> Floats:
        """(N, D), inside the box. `target`, `best` and each donor in `r` hold N rows of X."""
        V = mutate(self.strategy, X, F, target, best, r)
        U = cross(binomial_mask(self.stream, len(target), self.D, self.Cr), V, X, target)
        return repair(self.repair, self.stream, U, self.low, self.high, X, target)
