import pytest
from brute_force import check_move, from_python

from clquatre_cli.cvrp.search.refinement.moves.new_route import try_new_route


@pytest.mark.parametrize("symmetric", [True, False])
def test_a_spare_vehicle_relieves_a_route(symmetric):
    def alone_or_the_tail(R, i, S, j):
        return [(R[:i] + R[i + 1 :], [R[i]]), (R[: i + 1], R[i + 1 :])]

    def try_move(net, solution, u, v):
        from_python(try_new_route)(net, solution, u)

    check_move(try_move, alone_or_the_tail, True, symmetric, is_repairing=True)
