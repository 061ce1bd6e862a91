"""The decoders' local search: 2-opt within a route, and swaps and relocations between routes.

These are the 2-opt, 1-1 and 1-0 exchanges of Ai and Kachitvichyanukul, whom `decoders` cites. Each
takes the first strict gain that it finds. We try exchanges only between a customer and its nearest
neighbours, as a search decodes tens of thousands of plans.
"""

from clquatre_cli.base.arrays import Indices, unsigned
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.cvrp.search.decoding.fleet import (
    UNSERVED,
    Fleet,
    close_gaps,
    detour,
    has_room,
    insert,
    may_grow,
)
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.settings import SETTINGS

_SWAPS, _RELOCATIONS = range(2)


@inlined
def _reverse_if_shorter(net: Network, fleet: Fleet, r: int, i: int, j: int) -> bool:
    """Replace the edges that leave positions i < j, by reversing what lies between."""
    stops, d = fleet.stops[r], net.distance
    a, b = stops[unsigned(i)], stops[unsigned(i + 1)]
    y, z = stops[unsigned(j)], stops[unsigned(j + 1)]
    change = (d[a, y] + d[b, z]) - (d[a, b] + d[y, z])
    if change < -net.negligible and not net.symmetric:
        for p in range(i + 1, j):
            change += d[stops[p + 1], stops[p]] - d[stops[p], stops[p + 1]]
    if change >= -net.negligible:
        return False
    fleet.length[r] += change
    for step in range((j - i) // 2):
        p, q = i + 1 + step, j - step
        stops[p], stops[q] = stops[q], stops[p]
        fleet.position_of[stops[p]], fleet.position_of[stops[q]] = p, q
    return True


@helper
def two_opt_around(net: Network, fleet: Fleet, c: int, stack: Indices) -> None:
    """2-opt on c's two edges, and then on every edge that this creates."""
    r = fleet.route_of[c]
    stops = fleet.stops[r]
    stack[0], waiting = c, 1  # the customers whose edges are still to be tried
    while waiting and not fleet.time_is_up[0]:
        waiting -= 1
        position = fleet.position_of[stack[waiting]]
        for edge in range(position - 1, position + 1):
            for other in range(fleet.size[r] + 1):
                i, j = min(edge, other), max(edge, other)
                if j - i > 1 and _reverse_if_shorter(net, fleet, r, i, j):
                    if waiting + 2 <= len(stack):
                        stack[waiting], stack[waiting + 1] = stops[i + 1], stops[j]
                        waiting += 2
                    break


@inlined
def _neighbours_in_route(fleet: Fleet, c: int) -> tuple[int, int]:
    stops, position = fleet.stops[unsigned(fleet.route_of[c])], fleet.position_of[c]
    return stops[unsigned(position - 1)], stops[unsigned(position + 1)]


@inlined
def _is_gain(
    net: Network, fleet: Fleet, r: int, first: float, s: int, second: float, service: float
) -> bool:
    """Whether routes r and s may change in length by these amounts, and are shorter together.

    `service` goes over from r to s.
    """
    return first + second < -net.negligible and (
        may_grow(net, fleet, r, first, -service) and may_grow(net, fleet, s, second, service)
    )


@inlined
def _swap(net: Network, fleet: Fleet, c: int, v: int) -> None:
    """c and v, of two routes, take each other's position if that is shorter and feasible."""
    r, s, extra = fleet.route_of[c], fleet.route_of[v], net.demand[v] - net.demand[c]
    if max(fleet.load[r] + extra, fleet.load[s] - extra) > net.capacity:
        return
    (a, b), (y, z) = _neighbours_in_route(fleet, c), _neighbours_in_route(fleet, v)
    first = detour(net, a, v, b) - detour(net, a, c, b)
    second = detour(net, y, c, z) - detour(net, y, v, z)
    if _is_gain(net, fleet, r, first, s, second, net.service[c] - net.service[v]):
        fleet.stops[r, fleet.position_of[c]], fleet.stops[s, fleet.position_of[v]] = v, c
        fleet.route_of[c], fleet.route_of[v] = s, r
        close_gaps(net, fleet, r)
        close_gaps(net, fleet, s)


@inlined
def _relocate(net: Network, fleet: Fleet, c: int, v: int) -> None:
    """c moves to the cheaper side of v, in another route, if that is shorter and feasible."""
    r, s = fleet.route_of[c], fleet.route_of[v]
    if not has_room(net, fleet, s, c):
        return
    (a, b), (y, z) = _neighbours_in_route(fleet, c), _neighbours_in_route(fleet, v)
    ahead, behind = detour(net, y, c, v), detour(net, v, c, z)
    if _is_gain(net, fleet, r, -detour(net, a, c, b), s, min(ahead, behind), net.service[c]):
        insert(net, fleet, s, fleet.position_of[v] + (behind < ahead), c)
        close_gaps(net, fleet, r)


@helper
def improve(net: Network, fleet: Fleet, stack: Indices) -> None:
    """2-opt on each route, one sweep of 1-1 swaps, and one sweep of 1-0 relocations."""
    for c in range(1, len(net.demand)):
        if fleet.route_of[c] != UNSERVED:
            two_opt_around(net, fleet, c, stack)
    for sweep in (_SWAPS, _RELOCATIONS):
        for c in range(1, len(net.demand)):
            if fleet.route_of[c] == UNSERVED:
                continue
            for k in range(1, min(SETTINGS.decoder_neighbours + 1, net.neighbours.shape[1])):
                v = net.neighbours[c, k]
                if fleet.route_of[v] != UNSERVED and fleet.route_of[v] != fleet.route_of[c]:
                    if sweep == _SWAPS:
                        _swap(net, fleet, c, v)
                    else:
                        _relocate(net, fleet, c, v)
