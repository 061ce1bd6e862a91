"""2-opt*: two routes are each cut once, and their pieces are joined so that u is next to v.

Source: Potvin and Rousseau, Journal of the Operational Research Society 46, 1995. A route's head
is the piece before the cut, and its tail the piece after it. Swapping tails keeps each piece's
direction. Joining head to head and tail to tail turns two pieces round, so we try that only if
distances are symmetric.
"""

from typing import Any

from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.moves.best_move import (
    JOIN_HEADS,
    SWAP_TAILS,
    RoutePair,
    allows_load,
    offer,
    relief_of,
    sums_after,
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
def try_swap_tails(net: Network, solution: Solution, u: Any, v: Any, pair: RoutePair) -> None:
    """r is cut after u, and s before v."""
    U, V = solution.visits[u], solution.visits[v]
    r, s = solution.routes[U.route], solution.routes[V.route]
    load = U.load_to + s.load - V.load_to + V.demand
    if allows_load(pair, load):
        added = net.distance[u, v] + net.distance[V.before, U.after] - U.leg_out - V.leg_in
        size = U.position + s.size - V.position + 1
        if added < pair.limit and max(size, r.size + s.size - size) <= pair.most_stops:
            length = U.length_to + net.distance[u, v] + s.length - V.length_to + net.service[v]
            service = U.service_to + s.service - V.service_to + net.service[v]
            relief = relief_of(net, pair.excess, (load, length, service), sums_after(pair, added))
            offer(solution.status[0], SWAP_TAILS, u, v, added, relief)


@inlined
def try_join_heads(net: Network, solution: Solution, u: Any, v: Any, pair: RoutePair) -> None:
    """Both routes are cut after u and v, or both before them."""
    U, V, status, d = solution.visits[u], solution.visits[v], solution.status[0], net.distance
    stops = solution.routes[U.route].size + solution.routes[V.route].size

    load, size = U.load_to + V.load_to, int(U.position) + int(V.position)
    if allows_load(pair, load) & net.symmetric:
        added = d[u, v] + d[U.after, V.after] - U.leg_out - V.leg_out
        if added < pair.limit and max(size, stops - size) <= pair.most_stops:
            length = U.length_to + d[u, v] + V.length_to
            service = U.service_to + V.service_to
            relief = relief_of(net, pair.excess, (load, length, service), sums_after(pair, added))
            if offer(status, JOIN_HEADS, u, v, added, relief):
                status.u_position, status.v_position = U.position, V.position

    load, size = load - U.demand - V.demand, size - 2
    if allows_load(pair, load) & net.symmetric:
        added = d[u, v] + d[U.before, V.before] - U.leg_in - V.leg_in
        if added < pair.limit and max(size, stops - size) <= pair.most_stops:
            length = U.length_to + V.length_to + added - d[u, v] - net.service[u] - net.service[v]
            service = U.service_to + V.service_to - net.service[u] - net.service[v]
            relief = relief_of(net, pair.excess, (load, length, service), sums_after(pair, added))
            if offer(status, JOIN_HEADS, u, v, added, relief):
                status.u_position, status.v_position = U.position - 1, V.position - 1


@inlined
def draft_swap_tails(solution: Solution, r: int, i: int, s: int, j: int) -> tuple[int, int]:
    """The heads end at position i of route r, and at position j of route s."""
    R, S, one, two = solution.stops[r], solution.stops[s], solution.drafts[0], solution.drafts[1]
    size_r = append(one, EMPTY, R, FIRST, i)
    size_r = append(one, size_r, S, j + 1, solution.routes[s].size)
    size_s = append(two, EMPTY, S, FIRST, j)
    size_s = append(two, size_s, R, i + 1, solution.routes[r].size)
    return size_r, size_s


@inlined
def draft_join_heads(solution: Solution, r: int, i: int, s: int, j: int) -> tuple[int, int]:
    """Likewise. Route r gets both heads, and route s both tails."""
    R, S, one, two = solution.stops[r], solution.stops[s], solution.drafts[0], solution.drafts[1]
    size_r = append(one, EMPTY, R, FIRST, i)
    size_r = append_reversed(one, size_r, S, FIRST, j)
    size_s = append_reversed(two, EMPTY, R, i + 1, solution.routes[r].size)
    size_s = append(two, size_s, S, j + 1, solution.routes[s].size)
    return size_r, size_s
