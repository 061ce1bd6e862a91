"""The decoders and the refinement, against an independent checker and a brute force."""

import functools
import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import DECODERS
from clquatre_cli.cvrp.readers.lookup import Terms, load_instance
from clquatre_cli.cvrp.search.decoding.problem import RoutingProblem
from clquatre_cli.cvrp.search.refinement.refine import Refinement


@st.composite
def instances(draw, most):
    """One-way streets that need not obey the triangle inequality, or points on a small grid."""
    n, rng = draw(st.integers(2, most)), np.random.default_rng(draw(st.integers(0, 10**6)))
    points = rng.integers(0, 30, (n, 2)).astype(float)
    matrix = np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5)
    if draw(st.booleans()):
        matrix += rng.integers(0, 15, (n, n)) * (1 - np.eye(n))
    demands, service = (np.append(0.0, rng.integers(0, top, n - 1)) for top in (10, 4))
    longest_trip = (matrix[0] + matrix[:, 0] + service).max()
    max_length = draw(st.sampled_from([1, 1.5, math.inf])) * (longest_trip + 1)
    capacity, vehicles = draw(st.integers(9, 40)), draw(st.none() | st.integers(1, n))
    numbers = points, matrix, demands, service, float(capacity), float(max_length), vehicles
    return Instance("x", list(range(n)), "EXPLICIT", *numbers)


def route_cost(instance, route):
    travel = sum(instance.matrix[a, b] for a, b in itertools.pairwise([0, *route, 0]))
    fits = sum(instance.demands[c] for c in route) <= instance.capacity
    short = travel + sum(instance.service_times[c] for c in route) <= instance.max_length
    return travel if fits and short else math.inf


def plan_cost(instance, routes):
    whole = sorted(itertools.chain(*routes)) == list(range(1, instance.nodes))
    if not whole or len(routes) > (instance.vehicles or math.inf):
        return math.inf
    return sum(route_cost(instance, route) for route in routes)


def optimum(instance):
    @functools.cache
    def tour(customers):
        return min(route_cost(instance, order) for order in itertools.permutations(customers))

    @functools.cache
    def best(left, vehicles):
        if not left or not vehicles:
            return math.inf if left else 0
        groups = (
            (left[0], *rest)
            for k in range(len(left))
            for rest in itertools.combinations(left[1:], k)
        )
        return min(
            tour(g) + best(tuple(c for c in left if c not in g), vehicles - 1) for g in groups
        )

    return best(tuple(range(1, instance.nodes)), instance.vehicles or instance.nodes)


@pytest.mark.parametrize("decoder", DECODERS)
@given(instance=instances(30), seed=st.integers(0, 999))
def test_any_genes_give_a_feasible_plan_or_a_penalty(decoder, instance, seed):
    problem, rng = RoutingProblem(instance, decoder), np.random.default_rng(seed)
    low, high = problem.bounds.T
    corners = np.where(rng.random((3, len(low))) < 0.5, low, high)
    for genes in (low, high, *corners, *rng.uniform(low, high, (5, len(low)))):
        fitness, routes = problem(genes), problem.routes(genes)
        if sum(map(len, routes)) == instance.nodes - 1:
            assert fitness == pytest.approx(plan_cost(instance, routes))
        else:
            assert fitness > 2 * (instance.nodes - 1) * instance.matrix.max()


@given(instances(7))
def test_refinement_reaches_the_optimum_of_a_tiny_instance(instance):
    problem, rng = RoutingProblem(instance, "sr1"), np.random.default_rng(1)
    routes = problem.routes(rng.random(problem.dimension))
    refinement = Refinement(problem.network, routes, instance.vehicles, rng)
    for progress in np.linspace(0, 1, 30):
        refinement.advance(progress)
    assert plan_cost(instance, refinement.routes) == optimum(instance)


@given(instances(30))
def test_chains_that_share_routes_keep_their_accounts(instance):
    problem, rng = RoutingProblem(instance, "sr1"), np.random.default_rng(1)
    routes = problem.routes(rng.random(problem.dimension))
    with Refinement(problem.network, routes, instance.vehicles, rng, threads=3) as refinement:
        for progress in np.linspace(0, 1, 3):
            refinement.advance(progress)
    best = min(each.state["best_length"][0] for each in refinement._annealings)
    service = instance.service_times.sum() if instance.max_length < math.inf else 0
    assert plan_cost(instance, refinement.routes) + service == best
    assert best <= plan_cost(instance, routes) + service


@pytest.mark.parametrize("decoder", DECODERS)
def test_a_hurried_decoder_leaves_out_two_opt(decoder):
    instance = load_instance("parcels", Terms(capacity=1e6))
    calm, hurried = (
        RoutingProblem(instance, decoder, time_is_up=np.array([flag])) for flag in (0, 1)
    )
    genes = np.random.default_rng(1).random(calm.dimension)
    assert calm(genes) < hurried(genes) == instance.cost(hurried.routes(genes))
