"""The whole refinement, against an independent checker and a brute force."""

import math

import numpy as np
import pytest
from brute_force import instances, optimum, plan_cost
from hypothesis import given, settings

from clquatre_cli.cvrp.search.decoding.problem import RoutingProblem
from clquatre_cli.cvrp.search.refinement.refine import Refinement
from clquatre_cli.cvrp.search.settings import SETTINGS


@given(instances(7))
def test_refinement_reaches_the_optimum_of_a_tiny_instance(instance):
    problem, rng = RoutingProblem(instance, "sr1"), np.random.default_rng(1)
    routes = problem.routes(rng.random(problem.dimension))
    refinement = Refinement(problem.network, routes, instance.vehicles, rng)
    for progress in np.linspace(0, 1, 30):
        refinement.advance(progress)
    assert plan_cost(instance, refinement.routes) == optimum(instance)


@pytest.mark.parametrize("threads", [1, 3])
@settings(max_examples=15)
@given(instance=instances(30))
def test_chains_that_share_routes_keep_their_accounts(threads, instance):
    problem, rng = RoutingProblem(instance, "sr1"), np.random.default_rng(1)
    routes = problem.routes(rng.random(problem.dimension))
    sizes, lengths = [], []
    net, fleet = problem.network, instance.vehicles
    with Refinement(net, routes, fleet, rng, threads, recombines=True) as refinement:
        # The trial seems fast enough for a population, and one round is due to recombine.
        trial, rounds = [0, 0, 0, SETTINGS.trial_share], SETTINGS.recombination_interval
        for progress in [*trial, *[SETTINGS.first_recombination] * rounds, 0.7, 0.8, 0.9, 1]:
            refinement.advance(progress)
            sizes.append(len(refinement._chains))
            lengths += [chain.best_length for chain in refinement._chains]
    assert sizes[0] == threads <= sizes[-1] < max(sizes)
    service = instance.service_times.sum() if instance.max_length < math.inf else 0
    assert plan_cost(instance, refinement.routes) + service == min(lengths)
    assert min(lengths) <= plan_cost(instance, routes) + service
