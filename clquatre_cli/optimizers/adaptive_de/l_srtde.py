"""L-SRTDE: Stanovov and Semenkin, IEEE Congress on Evolutionary Computation, 2024.

`operators/success_rate.py` has its two populations, its selection, and our departure from it.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw_normal, integers, normal, uniform
from clquatre_cli.optimizers.adaptive_de.shared import shrunk
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import integer
from clquatre_cli.optimizers.operators.crossover import binomial_mask, cross
from clquatre_cli.optimizers.operators.repair import redraw
from clquatre_cli.optimizers.operators.selection import ranked
from clquatre_cli.optimizers.operators.success_rate import (
    FINAL_SIZE,
    Populations,
    elite_size,
    first_populations,
    mean_scale_factor,
    replace,
    weighted_rank,
)

_POINTS_PER_VARIABLE = 20
_LEAST_F, _F_SPAN = 0.4, 0.25
_F_DEVIATION, _CR_DEVIATION = 0.02, 0.05


class LSrtde(Optimizer):
    """Success-rate adaptive DE, the CEC2024 winner (Stanovov and Semenkin 2024)."""

    population: int | None = integer(None, "initial size; 20 D if not set", FINAL_SIZE)
    memory: int = integer(5, "H, the number of memory slots", 1)

    def search(self) -> Search:
        initial = self.population or _POINTS_PER_VARIABLE * self.D
        X, f = yield from self.start(initial)
        populations = first_populations(X, f, self.memory)
        while True:
            U = redraw(self.stream, _trials(self.stream, populations), self.low, self.high, 1.0)
            self.X = populations.newest[: len(U)]
            fU = yield U
            replace(populations, U, fU, shrunk(initial, self.t), math.inf)


@kernel
def _trials(stream: Stream, populations: Populations) -> Floats:
    """(N, D): x + F (pbest - x) + F (r1 - r2), crossed with x.

    x is a random one of the newest points, and r1 one that is drawn by its rank. pbest is a random
    one of the elite of the top points, and r2 of them all.
    """
    p, state = populations, populations.state[0]
    N, D = state.size, p.newest.shape[1]
    by_rank = ranked(p.f_newest[:N])
    mean_F = mean_scale_factor(state.success_rate, _LEAST_F, _F_SPAN)
    parents = integers(stream, N, N)
    pbest_ranks = integers(stream, elite_size(N, state.success_rate), N)
    r1_draws = uniform(stream, 1, N)[0]
    r2_ranks = integers(stream, N, N)
    F_noise = normal(stream, N)
    slots = integers(stream, len(p.Cr_memory), N)

    V, Cr = np.empty((N, D)), np.empty(N)
    for k in range(N):
        p.parents[k] = parents[k]
        F = mean_F + _F_DEVIATION * F_noise[k]
        Cr[k] = p.Cr_memory[slots[k]] + _CR_DEVIATION * draw_normal(stream)
        x, r1 = p.newest[parents[k]], p.newest[by_rank[weighted_rank(r1_draws[k], N)]]
        pbest, r2 = p.pool[p.top[pbest_ranks[k]]], p.pool[p.top[r2_ranks[k]]]
        v = V[k]
        for j in range(D):
            v[j] = x[j] + F * (pbest[j] - x[j]) + F * (r1[j] - r2[j])

    from_mutant = binomial_mask(stream, N, D, Cr)
    for k in range(N):
        crossed = 0
        for j in range(D):
            crossed += from_mutant[k, j]
        p.realised_Cr[k] = crossed / D
    return cross(from_mutant, V, p.newest, parents)
