"""C-QUATRE: Meng and Pan, IEEE International Conference on Systems, Man, and Cybernetics, 2016."""

from clquatre_cli.optimizers.operators.crossover import evolution_matrix
from clquatre_cli.optimizers.operators.selection import compete
from clquatre_cli.optimizers.optimizer import Search
from clquatre_cli.optimizers.quatre import Quatre


class CQuatre(Quatre):
    """QUATRE in which only the losers of random pairs evolve (Meng and Pan 2016)."""

    def search(self) -> Search:
        _, f = yield from self.start(self.population)
        while True:
            _, losers = compete(self.stream, f)
            M = evolution_matrix(self.stream, len(losers), self.D)
            B = self.mutation_matrix(self.strategy, self.F, f, losers)
            yield from self.evolve(f, losers, M, B)
