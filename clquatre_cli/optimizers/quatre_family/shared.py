"""What QUATRE, C-QUATRE and CL-QUATRE share: the evolution of Eq. 1, and selection.

In two places the printed algorithm is not the one that made the paper's tables. The defaults
reproduce the tables; `ones: parent` and `ties: trial` give the printed reading.
"""

from clquatre_cli.base.arrays import Flags, Floats, Indices
from clquatre_cli.base.jit.random import permutation
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import choice, integer
from clquatre_cli.optimizers.operators.crossover import cross
from clquatre_cli.optimizers.operators.mutation import DONORS, mutate
from clquatre_cli.optimizers.operators.repair import REPAIRS, repair
from clquatre_cli.optimizers.operators.selection import fittest, select


class QuatreFamily(Optimizer):
    population: int = integer(100, "ps, the population size", 2)
    ones: str = choice("mutant", "what a 1 in M takes (Eq. 1 prints parent)", ("mutant", "parent"))
    ties: str = choice("parent", "who wins a tie (Algorithm 1 prints trial)", ("parent", "trial"))
    repair: str = choice("midpoint", "for coordinates that leave the box", REPAIRS)

    def mutation_matrix(self, strategy: str, F: float, f: Floats, group: Indices) -> Floats:
        """B for a group. Each X_r is a fresh permutation of the whole population."""
        r = [permutation(self.stream, len(f), len(group)) for _ in range(DONORS[strategy])]
        return mutate(strategy, self.X, F, group, fittest(f, len(group)), r)

    def evolve(self, f: Floats, group: Indices, M: Flags, B: Floats) -> Search:
        """One generation of the rows `group` of X. M and B have a row for each of them."""
        U = cross(M if self.ones == "mutant" else ~M, B, self.X, group)  # Eq. 1
        U = repair(self.repair, self.stream, U, self.low, self.high, self.X, group)
        fU = yield U
        select(self.X, f, group, U, fU, self.ties == "trial")
