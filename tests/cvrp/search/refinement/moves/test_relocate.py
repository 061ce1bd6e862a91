import pytest
from brute_force import between_routes, check_move, from_python

from clquatre_cli.cvrp.search.refinement.moves.relocate import try_relocate, try_relocate_within


@pytest.mark.parametrize("is_repairing", [False, True])
@pytest.mark.parametrize("symmetric", [True, False])
def test_into_another_route(symmetric, is_repairing):
    def beside_v(R, i, S, j):
        return [(R[:i] + R[i + 1 :], [*S[:p], R[i], *S[p:]]) for p in (j, j + 1)]

    check_move(between_routes(try_relocate), beside_v, False, symmetric, is_repairing)


@pytest.mark.parametrize("symmetric", [True, False])
def test_within_a_route(symmetric):
    def beside_v(R, i, S, j):
        rest = R[:i] + R[i + 1 :]
        k = rest.index(R[j])
        return [([*rest[:p], R[i], *rest[p:]],) for p in (k, k + 1)]

    check_move(from_python(try_relocate_within), beside_v, True, symmetric)
