"""The steps of an iteration, one at a time."""

import itertools

import numpy as np
import pytest
from brute_force import (
    CUSTOMERS,
    as_set,
    excess,
    from_python,
    random_case,
    routes_of,
    settled_solution_of,
    solution_of,
    travel,
)

from clquatre_cli.cvrp.search.network import network_of
from clquatre_cli.cvrp.search.refinement import recreate, ruin
from clquatre_cli.cvrp.search.refinement.index_set import empty_set
from clquatre_cli.cvrp.search.refinement.local_search import descend, repair
from clquatre_cli.cvrp.search.refinement.route_exchange import RouteGroup, exchange_routes
from clquatre_cli.cvrp.search.refinement.solution import empty_snapshot, save_routes

EVERYONE = list(range(1, CUSTOMERS + 1))
SEEDS = range(20)


def members(numbers):
    return numbers.items[: numbers.size[0]].tolist()


def served(solution):
    return sorted(itertools.chain(*routes_of(solution)))


def ruined(seed, kind, count):
    instance, routes = random_case(seed)
    net, removed = network_of(instance), empty_set(instance.nodes)
    solution = settled_solution_of(net, routes, seed)
    from_python(ruin.ruin)(net, solution, removed, kind, count)
    gone = members(removed)
    assert routes_of(solution)[:-1] == [[c for c in route if c not in gone] for route in routes]
    return instance, routes, net, solution, removed


def test_a_radial_ruin_takes_a_customer_and_its_nearest():
    for seed in SEEDS:
        instance, *_, removed = ruined(seed, ruin.RADIAL, 4)
        nearest = instance.matrix[members(removed)[0], 1:].argsort() + 1
        assert members(removed) == nearest[:4].tolist()


@pytest.mark.parametrize("kind", [ruin.ADJACENT_STRINGS, ruin.RANDOM_STRINGS])
def test_a_string_is_one_stretch_of_its_route(kind):
    for seed in SEEDS:
        _, routes, *_, removed = ruined(seed, kind, 5)
        assert 1 <= len(members(removed)) <= 5
        for route in routes:
            positions = [i for i, c in enumerate(route) if c in members(removed)]
            assert (np.diff(positions) == 1).all()


@pytest.mark.parametrize(
    "rule", [recreate.BESIDE_NEAREST, recreate.CHEAPEST_NEARBY, recreate.CHEAPEST_THAT_FITS]
)
def test_recreate_serves_everyone_once(rule):
    for seed in SEEDS:
        _, _, net, solution, removed = ruined(seed, ruin.RADIAL, 6)
        from_python(recreate.recreate)(net, solution, removed, rule, 1e6)
        assert (served(solution), members(removed)) == (EVERYONE, [])


def test_a_customer_goes_to_the_cheapest_position_that_fits_but_for_blinks():
    misses = 0
    for seed in range(100):
        instance, _, net, solution, removed = ruined(seed, ruin.RADIAL, 1)
        (c,), rest = members(removed), routes_of(solution)
        plans = [
            [*rest[:r], [*route[:p], c, *route[p:]], *rest[r + 1 :]]
            for r, route in enumerate(rest)
            for p in range(len(route) + 1)
            if instance.demands[[c, *route]].sum() <= instance.capacity
        ]
        from_python(recreate.recreate)(net, solution, removed, recreate.CHEAPEST_THAT_FITS, 1e6)
        cheapest = min(travel(instance, plan) for plan in plans)
        misses += travel(instance, routes_of(solution)) != pytest.approx(cheapest)
    assert misses <= 5  # a blink overlooks one position in a hundred


@pytest.mark.parametrize("symmetric", [True, False])
def test_repair_and_descent_give_a_feasible_and_shorter_plan(symmetric):
    gains = []
    for seed in SEEDS:
        instance, routes = random_case(seed, symmetric, overloaded=True)
        net = network_of(instance)
        solution = solution_of(net, routes, seed)
        from_python(repair)(net, solution)
        repaired = routes_of(solution)
        assert excess(instance, routes) > 0 == excess(instance, repaired)
        from_python(descend)(net, solution)
        assert (served(solution), excess(instance, routes_of(solution))) == (EVERYONE, 0)
        gains.append(1 - travel(instance, routes_of(solution)) / travel(instance, repaired))
    assert min(gains) >= 0
    assert np.median(gains) > 0.1


def test_an_exchange_brings_the_donors_routes_and_loses_no_customer():
    for seed in SEEDS:
        (instance, ours), (_, theirs) = random_case(seed), random_case(seed + 100)
        net, removed = network_of(instance), empty_set(instance.nodes)
        solution, other = settled_solution_of(net, ours, seed), solution_of(net, theirs)
        donor = empty_snapshot(other)
        from_python(save_routes)(other, donor, other.touched)
        group = RouteGroup(empty_set(len(other.routes)), np.zeros(len(other.routes), int))
        assert from_python(exchange_routes)(net, solution, donor, group, removed, 2)
        assert as_set(routes_of(solution)) & as_set(theirs)
        assert sorted({*served(solution), *members(removed)}) == EVERYONE
        assert len(set(served(solution))) == len(served(solution))
        assert not from_python(exchange_routes)(net, other, donor, group, removed, 2)
