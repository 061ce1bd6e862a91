import pytest
from brute_force import between_routes, check_move

from clquatre_cli.cvrp.search.refinement.moves.swap_tails import try_join_heads, try_swap_tails

pytestmark = pytest.mark.parametrize("is_repairing", [False, True])


@pytest.mark.parametrize("symmetric", [True, False])
def test_swapping_tails(symmetric, is_repairing):
    def v_follows_u(R, i, S, j):
        return [(R[: i + 1] + S[j:], S[:j] + R[i + 1 :])]

    check_move(between_routes(try_swap_tails), v_follows_u, False, symmetric, is_repairing)


def test_joining_heads(is_repairing):
    def head_to_head(R, i, S, j):
        return [(R[:a] + S[:b][::-1], R[a:][::-1] + S[b:]) for a, b in ((i + 1, j + 1), (i, j))]

    check_move(between_routes(try_join_heads), head_to_head, is_repairing=is_repairing)
