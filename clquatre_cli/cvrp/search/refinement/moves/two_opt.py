"""2-opt (Croes, Operations Research 6, 1958): a stretch of one route is turned round."""

from typing import Any

from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.moves.best_move import (
    TWO_OPT,
    offer_within_route,
)
from clquatre_cli.cvrp.search.refinement.moves.drafts import (
    EMPTY,
    FIRST,
    append,
    append_reversed,
)
from clquatre_cli.cvrp.search.refinement.solution import (
    Solution,
)


@inlined
def try_two_opt(net: Network, solution: Solution, u: Any, v: Any) -> None:
    """The two stretches whose reversal puts u next to v. A move's u and v are a stretch's ends."""
    if solution.visits[u].position > solution.visits[v].position:
        u, v = v, u
    U, V, d = solution.visits[u], solution.visits[v], net.distance
    from_after_u = d[u, v] + d[U.after, V.after] - U.leg_out - V.leg_out
    up_to_before_v = d[U.before, V.before] + d[u, v] - U.leg_in - V.leg_in
    for start, end, added in ((U.after, v, from_after_u), (u, V.before, up_to_before_v)):
        if added < min(solution.status[0].move_score, 0.0) and start != end:
            if not net.symmetric:  # the legs within the stretch change their direction too
                c = start
                while c != end:
                    added += d[solution.visits[c].after, c] - solution.visits[c].leg_out
                    c = solution.visits[c].after
            offer_within_route(net, solution, TWO_OPT, start, end, added)


@inlined
def draft_two_opt(solution: Solution, r: int, i: int, j: int) -> tuple[int, int]:
    stops, draft = solution.stops[r], solution.drafts[0]
    size = append(draft, EMPTY, stops, FIRST, i - 1)
    size = append_reversed(draft, size, stops, i, j)
    return append(draft, size, stops, j + 1, solution.routes[r].size), EMPTY
