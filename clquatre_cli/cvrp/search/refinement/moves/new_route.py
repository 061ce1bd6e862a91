"""The moves that use a spare vehicle: it serves u alone, or all the customers after u.

They are a relocation into an empty route and a swap of tails with one, and are drafted as those.
"""

from typing import Any

from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.moves.best_move import (
    NEW_ROUTE,
    SPLIT_ROUTE,
    offer,
    relief_of,
)
from clquatre_cli.cvrp.search.refinement.solution import (
    Solution,
)


@inlined
def try_new_route(net: Network, solution: Solution, u: Any) -> None:
    U, status = solution.visits[u], solution.status[0]
    route = solution.routes[U.route]

    round_trip = net.inbound[u, 0] + net.distance[u, 0]
    load, length = route.load - U.demand, route.length + U.removal_change - net.service[u]
    both = (route.load, route.length + round_trip + U.removal_change, route.service)
    relief = relief_of(net, route.excess, (load, length, route.service - net.service[u]), both)
    offer(status, NEW_ROUTE, u, u, round_trip + U.removal_change, relief)

    if U.after != 0:
        added = net.distance[u, 0] + net.distance[0, U.after] - U.leg_out
        head = (U.load_to, U.length_to + net.distance[u, 0], U.service_to)
        both = (route.load, route.length + added, route.service)
        relief = relief_of(net, route.excess, head, both)
        offer(status, SPLIT_ROUTE, u, u, added, relief)
