"""SWAP*: u and v change routes, and each goes to its best position in the other's.

Source: Vidal, "Hybrid genetic search for the CVRP: Open-source implementation and SWAP*
neighborhood", Computers & Operations Research 140, 2022.

Vidal keeps a customer's three best positions in each route, so that one is left whichever
customer leaves. We keep one. If it lies beside the customer who leaves, we take the gap, which is
then nearly always best. In a long route we look only near the gap.
"""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import unsigned
from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.moves.best_move import (
    SWAP_STAR,
    RoutePair,
    allows_load,
    distance_limit,
    offer,
    relief_of,
    sums_after,
)
from clquatre_cli.cvrp.search.refinement.moves.drafts import (
    replace,
)
from clquatre_cli.cvrp.search.refinement.solution import (
    Solution,
    insertion_cost,
)
from clquatre_cli.cvrp.search.settings import SETTINGS


@inlined
def try_swap_star(net: Network, solution: Solution, u: Any, v: Any, pair: RoutePair) -> None:
    U, V, status = solution.visits[u], solution.visits[v], solution.status[0]
    r = solution.routes[U.route]
    load = r.load + V.demand - U.demand
    if not allows_load(pair, load):
        return
    overload = max(load - net.capacity, 0.0) + max(pair.load - load - net.capacity, 0.0)
    if overload > pair.excess or (overload == pair.excess and status.is_repairing):
        return
    # An insertion seldom saves distance, so the search ends as soon as its limit is used up.
    saved = -U.removal_change - V.removal_change
    limit = distance_limit(status, pair.excess - overload) + saved
    if limit <= 0:
        return
    cost_of_u, u_position = _best_insertion(net, solution, u, V)
    if cost_of_u >= limit:
        return
    cost_of_v, v_position = _best_insertion(net, solution, v, U)
    if cost_of_u + cost_of_v < limit:
        added = cost_of_u + cost_of_v - saved
        length = r.length + U.removal_change + cost_of_v + net.service[v] - net.service[u]
        service = r.service + net.service[v] - net.service[u]
        relief = relief_of(net, pair.excess, (load, length, service), sums_after(pair, added))
        if offer(status, SWAP_STAR, u, v, added, relief):
            status.u_position, status.v_position = u_position, v_position


@inlined
def _best_insertion(net: Network, solution: Solution, c: Any, leaving: Any) -> tuple[float, int]:
    """What c adds to the route of a VISIT that leaves it, and the position that c follows."""
    r, gap = leaving.route, int(leaving.position)
    across_gap = leaving.removal_change + leaving.leg_in + leaving.leg_out
    cost_in_gap = net.inbound[c, leaving.before] + net.distance[c, leaving.after] - across_gap

    slot = r & np.uint16(SETTINGS.remembered_routes - 1)  # r modulo that power of two
    best, route = solution.insertions[c, slot], solution.routes[r]
    if best.as_of != route.changed_at:
        best.as_of, best.cost = route.changed_at, math.inf
        first, last = max(0, gap - SETTINGS.swap_scan), min(route.size, gap + SETTINGS.swap_scan)
        for position in range(first, last + 1):
            cost = insertion_cost(net, solution, c, r, position)
            if cost < best.cost:
                best.cost, best.position = cost, position
    # One comparison for both sides: without its sign, a negative difference is a large number.
    is_away_from_gap = unsigned(gap - best.position) > 1
    if best.cost < cost_in_gap and is_away_from_gap:
        return best.cost, int(best.position)
    return cost_in_gap, gap


@inlined
def draft_swap_star(solution: Solution, u: int, v: int) -> tuple[int, int]:
    U, V, status = solution.visits[u], solution.visits[v], solution.status[0]
    R, last_r = solution.stops[U.route], solution.routes[U.route].size
    S, last_s = solution.stops[V.route], solution.routes[V.route].size
    size_r = replace(solution.drafts[0], R, last_r, int(U.position), v, int(status.v_position))
    size_s = replace(solution.drafts[1], S, last_s, int(V.position), u, int(status.u_position))
    return size_r, size_s
