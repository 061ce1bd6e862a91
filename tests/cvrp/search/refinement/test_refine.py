"""The whole refinement, against an independent checker and a brute force."""

import math

import numpy as np
from brute_force import instances, optimum, plan_cost
from hypothesis import given

from clquatre_cli.cvrp.search.decoding.problem import RoutingProblem
from clquatre_cli.cvrp.search.refinement.refine import Refinement


@given(instances(7))
def test_refinement_reaches_the_optimum_of_a_tiny_instance(instance):
    problem, rng = RoutingProblem(instance, "sr1"), np.random.default_rng(1)
    routes = problem.routes(rng.random(problem.dimension))
    refinement = Refinement(problem.network, routes, instance.vehicles, rng)
    for progress in np.linspace(0, 1, 30):
        refinement.advance(progress)
    assert plan_cost(instance, refinement.routes) == optimum(instance)


@given(instances(30))
def test_threads_that_share_routes_keep_their_accounts(instance):
    problem, rng = RoutingProblem(instance, "sr1"), np.random.default_rng(1)
    routes = problem.routes(rng.random(problem.dimension))
    with Refinement(problem.network, routes, instance.vehicles, rng, threads=3) as refinement:
        for progress in np.linspace(0, 1, 3):
            refinement.advance(progress)
    best = min(each.state["best_length"][0] for each in refinement._annealings)
    service = instance.service_times.sum() if instance.max_length < math.inf else 0
    assert plan_cost(instance, refinement.routes) + service == best
    assert best <= plan_cost(instance, routes) + service
