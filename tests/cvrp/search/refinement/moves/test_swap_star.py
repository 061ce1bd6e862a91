import math

import pytest
from brute_force import best_score, between_routes, outcomes, travel

from clquatre_cli.cvrp.search.refinement.moves.swap_star import try_swap_star


def insertions(route, c):
    return [[*route[:p], c, *route[p:]] for p in range(len(route) + 1)]


def anywhere(R, i, S, j):
    firsts, seconds = insertions(R[:i] + R[i + 1 :], S[j]), insertions(S[:j] + S[j + 1 :], R[i])
    return [(first, second) for first in firsts for second in seconds]


def in_each_others_place(R, i, S, j):
    return [([*R[:i], S[j], *R[i + 1 :]], [*S[:j], R[i], *S[j + 1 :]])]


def would_go_beside(instance, routes, c, other):
    """Whether c's best position in the other's whole route is next to the other."""
    route = next(route for route in routes if other in route)
    best = min(insertions(route, c), key=lambda new: travel(instance, [new]))
    return abs(best.index(c) - best.index(other)) == 1


@pytest.mark.parametrize("is_repairing", [False, True])
def test_it_finds_the_best_positions_unless_one_is_beside_the_gap(is_repairing):
    exact = 0
    for instance, routes, u, v, found in outcomes(
        between_routes(try_swap_star), False, is_repairing=is_repairing
    ):
        best = best_score(instance, routes, u, v, anywhere, is_repairing)
        plain = best_score(instance, routes, u, v, in_each_others_place, is_repairing)
        assert best - 1e-6 <= found <= plain + 1e-6
        if not would_go_beside(instance, routes, u, v) and not would_go_beside(
            instance, routes, v, u
        ):
            assert found == pytest.approx(best)
            exact += best < math.inf
    assert exact >= 10


def test_one_way_streets_are_priced_rightly():
    for instance, routes, u, v, found in outcomes(between_routes(try_swap_star), False, False):
        assert found >= best_score(instance, routes, u, v, anywhere) - 1e-6
