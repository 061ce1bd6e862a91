"""One run of the population stage.

The population shrinks as t, the share of its evaluations that it has spent, goes from 0 to 1. The
run ends sooner if the population converges.

On a long budget the stage also looks ahead. Now and then a descent runs from its best point, and so
reaches the bottom of that basin long before the population would. The population does not see the
result, which would draw it into that basin too early.
"""

import math
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.core.optimizer import Steps
from clquatre_cli.optimizers.relay.context import Context
from clquatre_cli.optimizers.relay.distribution import Distribution
from clquatre_cli.optimizers.relay.population import Course, Population
from clquatre_cli.optimizers.relay.settings import SETTINGS, WITHOUT_DEPARTURE
from clquatre_cli.optimizers.relay.trials import Mutation
from clquatre_cli.optimizers.relay.unit_box import Point

_SETTINGS = SETTINGS.population


class Outcome(NamedTuple):
    basin: Distribution
    best: Point  # of the population itself
    lowest: float  # of it and its descents


def size_for(context: Context, span: float) -> int:
    """For a run of at most `span` evaluations."""
    wanted = _SETTINGS.points_per_variable.at(_effort(context, span)) * context.n
    return max(SETTINGS.stages.least_batch, round(min(wanted, span / _SETTINGS.fewest_generations)))


def first_run(context: Context, X: Floats, f: Floats, share: float) -> Steps[Outcome]:
    """With this share of what is left, from the evaluated points X and more at random."""
    span = share * context.left
    missing = (context.choices.population or size_for(context, span)) - len(X)
    if missing > 0:
        more = context.optimizer.random_points(missing)
        X, f = np.concatenate((X, more)), np.concatenate((f, (yield more)))
    return (yield from evolve(context, X, f, span))


def evolve(context: Context, X: Floats, f: Floats, span: float) -> Steps[Outcome]:
    """From the points X with the values f, for at most `span` evaluations and then a descent."""
    optimizer, effort = context.optimizer, _effort(context, span)
    course = Course(min(len(X), _SETTINGS.last_size), span, _SETTINGS.converged)
    population = Population(optimizer, X, f, _mutation(context, effort), course)
    may_descend = context.may_use_bfgs and not optimizer.noisy
    looks_ahead = may_descend and effort > _SETTINGS.least_for_looks and context.uses("looks")
    next_look, lowest = _SETTINGS.first_look if looks_ahead else math.inf, math.inf
    while population.t < 1 and not population.has_converged:
        yield from population.go_on(min(1, next_look))
        if population.t > next_look:
            next_look += _SETTINGS.look_interval
            end = optimizer.evaluations + _SETTINGS.look_share * span
            lowest = min(lowest, (yield from _descend(context, population, end)))
    if may_descend:
        end = context.after(SETTINGS.stages.descent_share)
        lowest = min(lowest, (yield from _descend(context, population, end)))
    basin, lowest = population.distribution(), min(lowest, population.best_merit)
    if lowest <= optimizer.incumbent.merit:
        context.shape = basin.shape
    return Outcome(basin, Point(basin.mean, population.best_merit), lowest)


def _descend(context: Context, population: Population, end: float) -> Steps[float]:
    """The population's shape is the descent's first guess at the curvature."""
    start = Point(population.top(1)[0], population.best_merit)
    descent = yield from context.descend(start, end, _SETTINGS.patience, population.shape)
    return descent.merit


def _effort(context: Context, span: float) -> float:
    """The budget for each variable of which this run would be the usual part."""
    return span / _SETTINGS.usual_share / context.n


def _mutation(context: Context, effort: float) -> Mutation:
    mutation = Mutation(
        drift=context.choices.drift,
        F_span=_SETTINGS.F_span.at(effort),
        pull=_SETTINGS.pull.at(effort),
        pull_decay=_SETTINGS.pull_decay,
        midpoint_chance=_SETTINGS.midpoint_chance.at(effort),
        least_F=_SETTINGS.least_F.at(effort),
        centroid_chance=_SETTINGS.centroid_chance,
        Cr_deviation=_SETTINGS.Cr_deviation,
    )
    return mutation._replace(**WITHOUT_DEPARTURE.get(context.choices.without, {}))
