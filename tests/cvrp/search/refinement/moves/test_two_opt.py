from brute_force import best_score, check_move, from_python, outcomes

from clquatre_cli.cvrp.search.refinement.moves.two_opt import try_two_opt


def u_next_to_v(R, i, S, j):
    i, j = sorted((i, j))
    return [(R[:a] + R[a:b][::-1] + R[b:],) for a, b in ((i + 1, j + 1), (i, j))]


def test_it_finds_the_better_reversal():
    check_move(from_python(try_two_opt), u_next_to_v, same_route=True)


def test_one_way_streets_are_priced_in_their_new_direction():
    """It may miss a reversal that gains only within the stretch. `outcomes` checks its prices."""
    for instance, routes, u, v, found in outcomes(from_python(try_two_opt), True, symmetric=False):
        assert found >= best_score(instance, routes, u, v, u_next_to_v) - 1e-9
