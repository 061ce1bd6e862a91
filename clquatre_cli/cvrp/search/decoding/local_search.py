"""2-opt within a route, and swaps and moves between routes. Each keeps strict gains at once."""

import numpy as np

from clquatre_cli.base.arrays import Indices
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.cvrp.search.decoding.fleet import (
    UNSERVED,
    Fleet,
    close_gaps,
    detour,
    has_room,
    insert,
)
from clquatre_cli.cvrp.search.network import Network

CLOSE_NEIGHBOURS = 12  # whom a customer may swap with or move next to


@inlined
def _reverse_if_shorter(net: Network, fleet: Fleet, r: int, i: int, j: int) -> bool:
    """Replace the edges that leave places i and j, with i < j, by reversing what lies between."""
    stops, d = fleet.stops[r], net.distance
    a, b = stops[np.uint64(i)], stops[np.uint64(i + 1)]
    y, z = stops[np.uint64(j)], stops[np.uint64(j + 1)]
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
        fleet.place_of[stops[p]], fleet.place_of[stops[q]] = p, q
    return True


@helper
def two_opt_around(net: Network, fleet: Fleet, c: int, stack: Indices) -> None:
    """2-opt on c's two edges, and then on every edge that this creates."""
    r = fleet.route_of[c]
    stops, stack[0], waiting = fleet.stops[r], c, 1
    while waiting and not fleet.hurry[0]:
        waiting -= 1
        place = fleet.place_of[stack[waiting]]
        for edge in range(place - 1, place + 1):
            for other in range(fleet.size[r] + 1):
                i, j = min(edge, other), max(edge, other)
                if j - i > 1 and _reverse_if_shorter(net, fleet, r, i, j):
                    if waiting + 2 <= len(stack):
                        stack[waiting], stack[waiting + 1] = stops[i + 1], stops[j]
                        waiting += 2
                    break


@inlined
def _beside(fleet: Fleet, c: int) -> tuple[int, int]:
    stops, place = fleet.stops[np.uint64(fleet.route_of[c])], fleet.place_of[c]
    return stops[np.uint64(place - 1)], stops[np.uint64(place + 1)]


@inlined
def _is_gain(net: Network, fleet: Fleet, r: int, first: float, s: int, second: float) -> bool:
    """Whether routes r and s may change in length by these amounts, and are shorter together."""
    return first + second < -net.negligible and (
        max(fleet.length[r] + first, fleet.length[s] + second) <= net.max_length
    )


@inlined
def _swap(net: Network, fleet: Fleet, c: int, v: int) -> None:
    r, s, extra = fleet.route_of[c], fleet.route_of[v], net.demand[v] - net.demand[c]
    if max(fleet.load[r] + extra, fleet.load[s] - extra) > net.capacity:
        return
    (a, b), (y, z) = _beside(fleet, c), _beside(fleet, v)
    first = detour(net, a, v, b) - detour(net, a, c, b)
    second = detour(net, y, c, z) - detour(net, y, v, z)
    if _is_gain(net, fleet, r, first, s, second):
        fleet.stops[r, fleet.place_of[c]], fleet.stops[s, fleet.place_of[v]] = v, c
        fleet.route_of[c], fleet.route_of[v] = s, r
        close_gaps(net, fleet, r)
        close_gaps(net, fleet, s)


@inlined
def _move(net: Network, fleet: Fleet, c: int, v: int) -> None:
    r, s = fleet.route_of[c], fleet.route_of[v]
    if not has_room(net, fleet, s, c):
        return
    (a, b), (y, z) = _beside(fleet, c), _beside(fleet, v)
    ahead, behind = detour(net, y, c, v), detour(net, v, c, z)
    if _is_gain(net, fleet, r, -detour(net, a, c, b), s, min(ahead, behind)):
        insert(net, fleet, s, fleet.place_of[v] + (behind < ahead), c)
        close_gaps(net, fleet, r)


@helper
def improve(net: Network, fleet: Fleet, stack: Indices) -> None:
    """2-opt on each route, one sweep of 1-1 swaps, and one sweep of 1-0 moves."""
    for c in range(1, len(net.demand)):
        if fleet.route_of[c] != UNSERVED:
            two_opt_around(net, fleet, c, stack)
    for sweep in range(2):
        for c in range(1, len(net.demand)):
            if fleet.route_of[c] == UNSERVED:
                continue
            for k in range(1, min(CLOSE_NEIGHBOURS + 1, net.neighbours.shape[1])):
                v = net.neighbours[c, k]
                if fleet.route_of[v] != UNSERVED and fleet.route_of[v] != fleet.route_of[c]:
                    if sweep == 0:
                        _swap(net, fleet, c, v)
                    else:
                        _move(net, fleet, c, v)
