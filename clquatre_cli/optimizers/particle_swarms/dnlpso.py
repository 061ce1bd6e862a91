"""DNLPSO: Nasir, Das, Maity, Sengupta, Halder and Suganthan, Information Sciences 209, 2012.

X holds the positions, V the velocities, P the personal bests, and E[i, j] the particle whose
personal best guides coordinate j of particle i.

The authors' released program differs from their description. `variant: released` follows it:
c1 and c2 are each scaled by one uniform number a run, the swarm shares one failure counter, an
exemplar lasts one move, an excess velocity becomes ±U times the limit, and particles fly on
outside the box. We evaluate such a particle at the nearest point inside.
"""

import numpy as np

from clquatre_cli.base.arrays import Flags, Floats, Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, draw, draw_below, permutation, rand, uniform
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import choice, integer, probability, real
from clquatre_cli.optimizers.operators.repair import clip, redraw
from clquatre_cli.optimizers.operators.selection import PARENT_WINS_TIES, fittest, select
from clquatre_cli.optimizers.operators.velocity import by_coordinate, pull

_NEIGHBOURS = 5  # in the ring, with the particle itself in their middle


class DnlPso(Optimizer):
    """Dynamic neighbourhood learning particle swarm (Nasir et al. 2012)."""

    population: int = integer(100, "swarm size", 2)
    w_max: float = real(0.9, "inertia weight at the start")
    w_min: float = real(0.4, "inertia weight at the end")
    c1: float = real(1.49445, "pull of the exemplar")
    c2: float = real(1.49445, "pull of the global best")
    Pc_max: float = probability(0.45, "the first particle's learning probability")
    Pc_min: float = probability(0.05, "the last particle's learning probability")
    m: int = integer(3, "failures after which exemplars are redrawn", 1)
    g: int = integer(5, "generations between reshuffles of the ring", 1)
    variant: str = choice("described", "the authors' text or program", ("described", "released"))

    def search(self) -> Search:
        N, D, stream = self.population, self.D, self.stream
        released = self.variant == "released"
        X, fP = yield from self.start(N)
        limit = (self.high - self.low) / 2
        V = limit * (2 * uniform(stream, N, D) - 1)
        P, everyone = X.copy(), np.arange(N)
        Pc = np.linspace(self.Pc_max, self.Pc_min, N)
        c1, c2 = (c * rand(stream) if released else c for c in (self.c1, self.c2))
        own = np.repeat(everyone[:, None], D, axis=1)
        E, due = own.copy(), np.ones(N, dtype=np.bool_)
        failures = np.zeros(1 if released else N, dtype=np.int64)
        while True:
            ring = permutation(stream, N, N)
            for _ in range(self.g):
                if released:
                    E = own.copy()
                _redraw_exemplars(stream, E, due, ring, Pc)
                w = self.w_max - (self.w_max - self.w_min) * self.t
                best = P[fittest(fP, 1)]
                V = w * V + pull(stream, c1, by_coordinate(P, E), X) + pull(stream, c2, best, X)
                if released:
                    X += _redraw_excess(stream, V, limit)
                    U = clip(X.copy(), self.low, self.high)
                else:
                    X += clip(V, -limit, limit)
                    U = redraw(stream, X, self.low, self.high, 1.0)
                fU = yield U
                improved = select(P, fP, everyone, U, fU, PARENT_WINS_TIES)
                due = _count_failures(failures, improved, self.m)


@kernel
def _redraw_exemplars(stream: Stream, E: Indices, due: Flags, ring: Indices, Pc: Floats) -> None:
    """With probability Pc, one of the five particles centred on i in the ring; else i itself."""
    N, D = E.shape
    for place in range(N):
        i = ring[place]
        if due[i]:
            for j in range(D):
                E[i, j] = i
                if draw(stream) < Pc[i]:
                    E[i, j] = ring[(place - _NEIGHBOURS // 2 + draw_below(stream, _NEIGHBOURS)) % N]


@kernel
def _count_failures(failures: Indices, improved: Flags, m: int) -> Flags:
    """Which particles reach m failures in a row. A single counter serves the whole swarm."""
    due = np.empty(len(improved), np.bool_)
    for i in range(len(improved)):
        counter = min(i, len(failures) - 1)
        count = 0 if improved[i] else failures[counter] + 1
        due[i] = count >= m
        failures[counter] = 0 if due[i] else count
    return due


@kernel
def _redraw_excess(stream: Stream, V: Floats, limit: Floats) -> Floats:
    for v in V:
        for j in range(len(v)):
            if abs(v[j]) > limit[j]:
                v[j] = np.sign(v[j]) * draw(stream) * limit[j]
    return V
