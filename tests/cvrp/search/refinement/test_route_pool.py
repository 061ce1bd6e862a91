"""Recombination, against every way to choose among the pooled routes."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from brute_force import CUSTOMERS, random_case, travel

from clquatre_cli.cvrp.search.network import network_of
from clquatre_cli.cvrp.search.refinement.route_pool import RoutePool
from clquatre_cli.cvrp.search.refinement.solution import Snapshot

EVERYONE = list(range(1, CUSTOMERS + 1))


def snapshot_of(routes):
    """With a vehicle to spare."""
    stops = np.zeros((len(routes) + 1, CUSTOMERS + 2), np.uint16)
    route_of, after = np.zeros((2, CUSTOMERS + 1), np.uint16)
    for r, route in enumerate(routes):
        stops[r, 1 : len(route) + 1], route_of[route], after[route] = route, r, [*route[1:], 0]
    return Snapshot(stops, np.array([*map(len, routes), 0]), route_of, after)


def related_plans(rng, fleet):
    """Each cuts the customers into runs, so that the routes of different plans fit together."""
    for _ in range(8):
        cuts = np.sort(rng.choice([2, 4, 5, 7, 9], rng.integers(1, fleet), replace=False))
        yield [rng.permutation(part).tolist() for part in np.split(np.array(EVERYONE), cuts)]


def shortest_choice(instance, routes, fleet, first=1):
    if first > CUSTOMERS:
        return 0
    costs = (
        travel(instance, [route]) + shortest_choice(instance, routes, fleet - 1, max(route) + 1)
        for route in routes
        if fleet and min(route) == first
    )
    return min(costs, default=math.inf)


@pytest.mark.parametrize("depot_factor", [1, 0.05])  # near the depot, the fleet is the limit
@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("fleet", [3, 5])
def test_a_small_plan_becomes_the_shortest_that_the_pool_allows(fleet, symmetric, depot_factor):
    gains = 0
    for seed in range(15):
        instance, rng = random_case(seed, symmetric)[0], np.random.default_rng(seed)
        matrix = instance.matrix.copy()
        matrix[0] *= depot_factor
        matrix[:, 0] *= depot_factor
        instance = dataclasses.replace(instance, matrix=matrix)
        pool, plans = RoutePool(network_of(instance), fleet, rng), list(related_plans(rng, fleet))
        for plan in plans:
            pool.add(snapshot_of(plan), travel(instance, plan))
        best = min(plans, key=lambda plan: travel(instance, plan))

        found = pool.recombined(snapshot_of(best), travel(instance, best))
        gains += found is not None
        found = found or best
        assert sorted(itertools.chain(*found)) == EVERYONE
        assert len(found) <= fleet
        shortest = shortest_choice(instance, list(itertools.chain(*plans)), fleet)
        assert travel(instance, found) == pytest.approx(shortest)
    assert gains
