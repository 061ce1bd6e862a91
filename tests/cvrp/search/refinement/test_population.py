"""The choice of chains, against sets of edges."""

import itertools
from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from clquatre_cli.cvrp.search.refinement.population import differing_edges, weakest

CUSTOMERS = 8
# Each 0 ends a route.
tours = st.permutations([0, 0, *range(1, CUSTOMERS + 1)])


def successors(tour):
    after = np.zeros(CUSTOMERS + 1, np.uint16)
    after[tour] = [*tour[1:], 0]
    return after


def edges(tour):
    return {frozenset(pair) for pair in itertools.pairwise(tour) if 0 not in pair}


def chain(tour, length, excess=0):
    current = SimpleNamespace(after=successors(tour))
    return SimpleNamespace(standing=(excess, length), annealing=SimpleNamespace(current=current))


@given(tours, tours)
def test_differing_edges_are_a_difference_of_sets(one, other):
    assert differing_edges(successors(one), successors(other)) == len(edges(one) - edges(other))


@given(st.lists(st.tuples(tours, st.integers(2, 9)), min_size=1, max_size=6), tours)
def test_the_best_chain_is_never_given_up(others, tour):
    best = chain(tour, 1)
    assert weakest([*(chain(*other) for other in others), best]) is not best


def test_a_copy_is_given_up_before_a_longer_plan_with_edges_of_its_own():
    best = chain([1, 2, 3, 4, 5, 6, 7, 8], 10)
    similar = chain([2, 1, 3, 4, 5, 6, 7, 8], 11)
    rather_similar = chain([1, 2, 3, 4, 5, 8, 6, 7], 12)
    mirrored = chain([8, 7, 6, 5, 4, 3, 2, 1], 13)
    different = chain([1, 4, 7, 2, 5, 3, 8, 0, 6], 14)
    assert weakest([different, mirrored, best, rather_similar, similar]) is mirrored


def test_an_overloaded_plan_is_given_up_before_a_longer_feasible_one():
    tour = list(range(1, CUSTOMERS + 1))
    overloaded = chain(tour, 5, excess=1)
    assert weakest([overloaded, chain(tour, 10)]) is overloaded
