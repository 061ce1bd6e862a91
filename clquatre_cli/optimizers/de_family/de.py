"""DE: Storn and Price, Journal of Global Optimization 11(4), 1997. U holds the trials."""

import numpy as np

from clquatre_cli.optimizers.core.optimizer import Search
from clquatre_cli.optimizers.core.parameters import real
from clquatre_cli.optimizers.de_family.shared import DeFamily
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, fittest, select


class De(DeFamily):
    """Differential evolution (Storn and Price 1997)."""

    F: float = real(0.5, "scale factor")

    def search(self) -> Search:
        N = self.population
        X, f = yield from self.start(N)
        everyone = np.arange(N)
        while True:
            U = self.trials(X, self.F, everyone, fittest(f, N), self.donors())
            fU = yield U
            select(X, f, everyone, U, fU, PARENT_WINS_TIES)
