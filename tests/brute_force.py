"""Routing in plain Python, against which the compiled search is checked."""

import functools
import itertools
import math

import numba
import numpy as np
import pytest
from hypothesis import strategies as st

from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.search.network import network_of
from clquatre_cli.cvrp.search.refinement.index_set import clear
from clquatre_cli.cvrp.search.refinement.moves.best_move import NO_MOVE, route_pair
from clquatre_cli.cvrp.search.refinement.moves.neighbourhood import apply_best_move
from clquatre_cli.cvrp.search.refinement.solution import empty_solution, find_spare, set_route

CUSTOMERS, ROUTES = 11, 3


@functools.cache
def from_python(helper):
    """Only compiled code can call a helper."""
    return numba.njit(lambda *arguments: helper(*arguments))


@functools.cache
def between_routes(try_move):
    return numba.njit(lambda net, s, u, v: try_move(net, s, u, v, route_pair(net, s, u, v)))


def travel(instance, routes):
    return sum(instance.matrix[arc] for r in routes for arc in itertools.pairwise([0, *r, 0]))


def excess(instance, routes):
    total = 0
    for route in routes:
        length = travel(instance, [route]) + instance.service_times[route].sum()
        total += max(instance.demands[route].sum() - instance.capacity, 0)
        total += max(length - instance.max_length, 0) * instance.capacity / instance.max_length
    return total


def random_case(seed, symmetric=True, overloaded=False):
    """An instance and a poor plan, whose fullest route is just within the limits or just over."""
    rng, nodes = np.random.default_rng(seed), CUSTOMERS + 1
    points = rng.uniform(0, 100, (nodes, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    if not symmetric:
        matrix *= rng.uniform(1, 1.5, matrix.shape)
    demands, service = (np.append(0.0, rng.integers(1, top, CUSTOMERS)) for top in (10, 5))
    cuts = np.sort(rng.choice(np.arange(1, CUSTOMERS), ROUTES - 1, replace=False))
    routes = [part.tolist() for part in np.split(rng.permutation(np.arange(1, nodes)), cuts)]
    capacity = max(demands[route].sum() for route in routes) + (-3 if overloaded else 2)
    longest = max(matrix[[0, *r], [*r, 0]].sum() + service[r].sum() for r in routes)
    max_length = math.inf if seed % 2 else longest * (0.9 if overloaded else 1.02)
    numbers = points, matrix, demands, service, capacity, max_length
    return Instance("x", list(range(nodes)), "EXPLICIT", *numbers, rounding="none"), routes


def solution_of(net, routes, seed=1):
    """With one spare vehicle. All its customers are active, and all its routes touched."""
    solution = empty_solution(net, len(routes) + 1, np.array([seed], np.uint64), np.zeros(1, int))
    for r, route in enumerate([*routes, []]):
        from_python(set_route)(net, solution, r, np.array(route, np.uint16), len(route))
    from_python(find_spare)(solution)
    return solution


def settled_solution_of(net, routes, seed=1):
    """As between two iterations."""
    solution = solution_of(net, routes, seed)
    from_python(clear)(solution.active)
    from_python(clear)(solution.touched)
    return solution


def routes_of(solution):
    sizes = solution.routes["size"]
    return [solution.stops[r, 1 : size + 1].tolist() for r, size in enumerate(sizes)]


def as_set(routes):
    return {tuple(route) for route in routes if route}


def score(instance, before, after, is_repairing):
    """As `best_move` defines it. Infinite for a change that does not count."""
    added = travel(instance, after) - travel(instance, before)
    relief = excess(instance, before) - excess(instance, after)
    if is_repairing:
        return math.inf if relief < 1e-6 else added / relief if added > 0 else added
    return added if added < -1e-9 and relief > -1e-9 else math.inf


def outcomes(try_move, same_route, symmetric=True, is_repairing=False):
    """Try a move for each pair of customers in some random plans, and apply it if it is found.

    Gives the instance, the routes, u, v and the move's score, which is checked against its effect.
    """
    applied = 0
    for seed in range(12):
        instance, routes = random_case(seed, symmetric, overloaded=is_repairing)
        net = network_of(instance)
        for R, S in itertools.product(routes, routes):
            for u, v in itertools.product(R, S):
                if (R is S) != same_route or u == v:
                    continue
                solution = solution_of(net, routes)
                status = solution.status[0]
                status["is_repairing"] = is_repairing
                status["move_score"] = math.inf if is_repairing else -1e-9
                try_move(net, solution, np.uint16(u), np.uint16(v))
                found = math.inf
                if status["move_kind"] != NO_MOVE:
                    from_python(apply_best_move)(net, solution)
                    after, found = routes_of(solution), status["move_score"]
                    assert sorted(itertools.chain(*after)) == list(range(1, instance.nodes))
                    assert found == pytest.approx(score(instance, routes, after, is_repairing))
                    applied += 1
                yield instance, routes, u, v, found
    assert applied >= 10


def best_score(instance, routes, u, v, new_routes, is_repairing=False):
    """`new_routes(R, i, S, j)` lists what routes R and S, with u at i and v at j, may become."""
    R, S = (next(route for route in routes if c in route) for c in (u, v))
    others = [route for route in routes if route not in (R, S)]
    plans = [[*others, *changed] for changed in new_routes(R, R.index(u), S, S.index(v))]
    return min((score(instance, routes, plan, is_repairing) for plan in plans), default=math.inf)


def check_move(try_move, new_routes, same_route=False, symmetric=True, is_repairing=False):
    """The move finds the best of the changes that `new_routes` lists."""
    for instance, routes, u, v, found in outcomes(try_move, same_route, symmetric, is_repairing):
        assert found == pytest.approx(best_score(instance, routes, u, v, new_routes, is_repairing))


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
