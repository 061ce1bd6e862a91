"""Relocate: u leaves its place, and is served just before or just after v."""

from typing import Any

from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.moves.best_move import (
    RELOCATE_AFTER,
    RELOCATE_BEFORE,
    RoutePair,
    offer,
    offer_within_route,
    relief_of,
    sums_after,
)
from clquatre_cli.cvrp.search.refinement.moves.drafts import (
    DEPOT,
    EMPTY,
    FIRST,
    append,
    replace,
)
from clquatre_cli.cvrp.search.refinement.solution import (
    Solution,
)


@inlined
def try_relocate(net: Network, solution: Solution, u: Any, v: Any, pair: RoutePair) -> None:
    """Into v's route, on the cheaper side of v."""
    U, V = solution.visits[u], solution.visits[v]
    r, s = solution.routes[U.route], solution.routes[V.route]
    if s.load + U.demand <= pair.most_load and s.size < pair.most_stops:
        before = net.inbound[u, V.before] + net.distance[u, v] - V.leg_in
        after = net.inbound[u, v] + net.distance[u, V.after] - V.leg_out
        added = U.removal_change + min(before, after)
        if added < pair.limit:
            load, length = r.load - U.demand, r.length + U.removal_change - net.service[u]
            service = r.service - net.service[u]
            relief = relief_of(net, pair.excess, (load, length, service), sums_after(pair, added))
            kind = RELOCATE_BEFORE if before < after else RELOCATE_AFTER
            offer(solution.status[0], kind, u, v, added, relief)


@inlined
def try_relocate_within(net: Network, solution: Solution, u: Any, v: Any) -> None:
    """On either side of v, in the route that they share."""
    U, V = solution.visits[u], solution.visits[v]
    if V.after != u:
        added = U.removal_change + net.inbound[u, v] + net.distance[u, V.after] - V.leg_out
        offer_within_route(net, solution, RELOCATE_AFTER, u, v, added)
    if V.before != u:
        added = U.removal_change + net.inbound[u, V.before] + net.distance[u, v] - V.leg_in
        offer_within_route(net, solution, RELOCATE_BEFORE, u, v, added)


@inlined
def draft_relocate(solution: Solution, u: int, s: int, position: int) -> tuple[int, int]:
    """u follows the stop at this position of route s."""
    r, i = int(solution.visits[u].route), int(solution.visits[u].position)
    stops, last, draft = solution.stops[r], solution.routes[r].size, solution.drafts[0]
    if s == r:
        return replace(draft, stops, last, i, u, position), EMPTY
    size_r = append(draft, EMPTY, stops, FIRST, i - 1)
    size_r = append(draft, size_r, stops, i + 1, last)
    other, other_last = solution.stops[s], solution.routes[s].size
    return size_r, replace(solution.drafts[1], other, other_last, DEPOT, u, position)
