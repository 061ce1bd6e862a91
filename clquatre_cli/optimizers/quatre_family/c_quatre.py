"""C-QUATRE: Meng and Pan, IEEE International Conference on Systems, Man, and Cybernetics, 2016.

The CL-QUATRE paper does not say which rows stand for X in Eqs. 7, 8 and 11 when only half of the
population evolves. Rows of the whole population reproduce its tables; the losers' own do not.
"""

from clquatre_cli.base.jit.random import permutation
from clquatre_cli.optimizers.core.optimizer import Search
from clquatre_cli.optimizers.core.parameters import choice
from clquatre_cli.optimizers.operators.crossover import evolution_matrix
from clquatre_cli.optimizers.operators.selection import compete
from clquatre_cli.optimizers.quatre_family.quatre import Quatre


class CQuatre(Quatre):
    """QUATRE in which only the losers of random pairs evolve (Meng and Pan 2016)."""

    target: str = choice("random", "the rows of X in the target strategies", ("random", "loser"))

    def search(self) -> Search:
        N, stream = self.population, self.stream
        _, f = yield from self.start(N)
        while True:
            _, losers = compete(stream, f)
            M = evolution_matrix(stream, len(losers), self.D)
            target = losers if self.target == "loser" else permutation(stream, N, len(losers))
            B = self.mutation_matrix(self.strategy, self.F, f, target)
            yield from self.evolve(f, losers, M, B)
