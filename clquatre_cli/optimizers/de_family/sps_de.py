"""SPS-DE: Guo, Yang, Hsu and Tsai, IEEE Transactions on Evolutionary Computation 19(5), 2015.

S holds the last N successful trials, and q counts each individual's failures in a row.
"""

import numpy as np

from clquatre_cli.optimizers.core.optimizer import Search
from clquatre_cli.optimizers.core.parameters import integer, probability, real
from clquatre_cli.optimizers.de_family.de import De
from clquatre_cli.optimizers.operators.history import overwrite_ring
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, ranking, select


class SpsDe(De):
    """DE with successful-parent selection (Guo, Yang, Hsu and Tsai 2015)."""

    F: float = real(0.7, "scale factor")
    Cr: float = probability(0.5, "crossover rate")
    Q: int = integer(32, "failures in a row after which parents come from the archive", 0)

    def search(self) -> Search:
        N = self.population
        X, f = yield from self.start(N)
        S, fS = X.copy(), f.copy()
        pointer = 0  # the row of S to be written next
        everyone, q = np.arange(N), np.zeros(N, dtype=np.int64)
        while True:
            order = ranking(f)
            X[:], f, q = X.take(order, axis=0), f[order], q[order]

            # Rows N to 2N - 1 of the parents are S. A stagnant individual takes all from there.
            parents, stagnant = np.concatenate((X, S)), q > self.Q
            offset, best = N * stagnant, (N + fS.argmin()) * stagnant
            U = self.trials(parents, self.F, everyone + offset, best, self.donors() + offset)

            fU = yield U
            success = select(X, f, everyone, U, fU, PARENT_WINS_TIES)
            pointer = overwrite_ring(S, fS, pointer, U, fU, success.nonzero()[0])
            q += 1
            q[success] = 0
