"""The trials of the population stage. They are L-SRTDE's, with these changes:

- Each drifts from the worse half of the population towards the better half. Learning from that
  difference is the idea of Liu, Pan and Chu's CL-QUATRE.
- Half of them are guided by the centroid of the best points, and not by one of them. The pull
  towards the guide is a little weaker than F.
- A coordinate that leaves the box is often put halfway between the bound and its parent.
"""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined, kernel
from clquatre_cli.base.jit.gaussian import fill_gaussian
from clquatre_cli.base.jit.random import Stream, draw, draw_below, fill_uniform
from clquatre_cli.optimizers.operators.crossover import ALWAYS_CROSSED, either
from clquatre_cli.optimizers.operators.repair import clipped
from clquatre_cli.optimizers.operators.selection import ranked
from clquatre_cli.optimizers.operators.success_rate import (
    Populations,
    elite_size,
    mean_scale_factor,
    weighted_rank,
)
from clquatre_cli.optimizers.relay.settings import SETTINGS

_SETTINGS = SETTINGS.population


class Mutation(NamedTuple):
    """How trials are made. `settings` explains these."""

    drift: float
    F_span: float
    pull: float
    pull_decay: float
    midpoint_chance: float
    least_F: float
    centroid_chance: float
    Cr_deviation: float


@kernel
def trials(stream: Stream, p: Populations, mutation: Mutation, t: float, box: Floats) -> Floats:
    """(N, D): x + pull F (guide - x) + F (r1 - r2) + drift, crossed with x, and inside the box.

    x and r1 are of the newest points, and r2 of the top ones. t is the share of the stage that is
    over. `box` is (2, D): the lower bounds, and the upper.
    """
    state = p.state[0]
    N, D = state.size, p.newest.shape[1]
    low, high = box[0], box[1]
    by_rank, elite = ranked(p.f_newest[:N]), elite_size(N, state.success_rate)
    mean_F = mean_scale_factor(state.success_rate, mutation.least_F, mutation.F_span)
    pull_factor = mutation.pull * (1 - mutation.pull_decay * state.success_rate)
    drift, centroid = np.zeros(D), np.zeros(D)
    _add_drift(drift, p.newest, by_rank, mutation.drift * (1 + _SETTINGS.drift_ramp * (2 * t - 1)))
    _add_centroid(centroid, p.pool, p.top[: max(elite, int(N * _SETTINGS.centroid_share))])

    # U starts as the uniform numbers of the crossover, and each is overwritten by its coordinate.
    # So one loop, which vectorises, does the mutation, the crossover and the test of the bounds.
    U, noise = np.empty((N, D)), np.empty(2 * N)
    fill_uniform(stream, U.ravel())
    fill_gaussian(stream, noise)
    for k in range(N):
        p.parents[k] = draw_below(stream, N)
        x, u = p.newest[p.parents[k]], U[k]
        if draw(stream) < mutation.centroid_chance:
            guide = centroid
        else:
            guide = p.pool[p.top[draw_below(stream, elite)]]
        r1 = p.newest[by_rank[weighted_rank(draw(stream), N)]]
        r2 = p.pool[p.top[draw_below(stream, N)]]
        F = mean_F + _SETTINGS.F_deviation * noise[k]
        pull = pull_factor * F
        mean_Cr = p.Cr_memory[draw_below(stream, len(p.Cr_memory))]
        Cr = max(0.0, mean_Cr + mutation.Cr_deviation * noise[N + k])
        u[draw_below(stream, D)] = ALWAYS_CROSSED
        crossed, is_outside = 0, False
        for j in range(D):
            mutant = x[j] + pull * (guide[j] - x[j]) + F * (r1[j] - r2[j]) + drift[j]
            crossed += u[j] < Cr
            u[j] = either(u[j] < Cr, mutant, x[j])
            is_outside |= (u[j] < low[j]) | (u[j] > high[j])
        p.realised_Cr[k] = crossed / D
        if is_outside:
            _repair(stream, u, x, box, draw(stream) < mutation.midpoint_chance)
    return U


@inlined
def _add_drift(drift: Floats, X: Floats, by_rank: Indices, strength: float) -> None:
    """`strength` times the way from the centroid of the worse half to that of the better."""
    pairs = len(by_rank) // 2
    weight = strength / pairs
    for k in range(pairs):
        better, worse = X[by_rank[k]], X[by_rank[len(by_rank) - 1 - k]]
        for j in range(len(drift)):
            drift[j] += weight * (better[j] - worse[j])


@inlined
def _add_centroid(centroid: Floats, X: Floats, rows: Indices) -> None:
    for row in rows:
        x = X[row]
        for j in range(len(centroid)):
            centroid[j] += x[j] * (1 / len(rows))


@helper
def _repair(stream: Stream, u: Floats, parent: Floats, box: Floats, by_midpoint: bool) -> None:
    """Each coordinate outside the box goes halfway from its bound to the parent, or anywhere."""
    low, high = box[0], box[1]
    for j in range(len(u)):
        bound = clipped(u[j], low[j], high[j])
        if bound != u[j]:
            anywhere = min(low[j] + draw(stream) * (high[j] - low[j]), high[j])
            u[j] = 0.5 * (bound + parent[j]) if by_midpoint else anywhere
