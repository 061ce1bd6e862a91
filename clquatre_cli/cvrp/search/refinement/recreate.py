"""Putting removed customers back."""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.base.jit.random import draw, draw_below
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import (
    NO_ROUTE,
    Chain,
    Marks,
    find_spare,
    members,
    set_route,
    unmark_all,
)

# The first two are AILS-II's: they disregard capacity, and avoid a customer's old place. The third
# is that of Christiaens and Vanden Berghe (2020), which suits very unequal demands.
BESIDE_NEAREST, CHEAPEST_NEARBY, CHEAPEST_THAT_FITS = range(3)
NEARBY = 20
BLINK_RATE = 0.01  # of places that are overlooked
OPENING_RATE = 0.03  # of iterations that start a new route


@helper
def recreate(net: Network, chain: Chain, removed: Marks, way: int, price: float) -> None:
    """`price` is that of a unit of overload, where nothing fits."""
    waiting, draft, status = members(removed), chain.drafts[0], chain.status[0]
    order = draw_below(chain.stream, 11) if way == CHEAPEST_THAT_FITS else 0
    for k in range(len(waiting)):
        pick = k + draw_below(chain.stream, len(waiting) - k)
        for i in range(k, len(waiting) if order >= 4 else k):
            if _urgency(net, waiting[i], order) > _urgency(net, waiting[pick], order):
                pick = i
        c, waiting[pick] = waiting[pick], waiting[k]
        waiting[k] = c
        if chain.visits[c].route != NO_ROUTE:
            continue
        find_spare(chain)
        if way == CHEAPEST_THAT_FITS:
            r, place = _fitting_place(net, chain, c, price)
        elif k == 0 and status.spare >= 0 and draw(chain.stream) < OPENING_RATE:
            r, place = status.spare, 0
        else:
            r, place = _nearby_place(net, chain, c, 1 if way == BESIDE_NEAREST else NEARBY)
        for p in range(chain.routes[r].size):
            draft[np.uint64(p + (p >= place))] = chain.stops[r, np.uint64(p + 1)]
        draft[place] = c
        set_route(net, chain, r, draft, chain.routes[r].size + 1)
    unmark_all(removed)
    find_spare(chain)


@inlined
def _urgency(net: Network, c: Any, order: int) -> float:
    """Of eleven orders, four are random, four by demand, two far first and one near first."""
    return net.demand[c] if order < 8 else net.distance[0, c] * (1 if order < 10 else -1)


@inlined
def _added(net: Network, chain: Chain, c: Any, r: int, place: int) -> float:
    at, on = np.uint64(place), np.uint64(place + 1)
    return (
        net.inbound[c, chain.stops[r, at]] + net.distance[c, chain.stops[r, on]] - chain.legs[r, at]
    )


@inlined
def _fitting_place(net: Network, chain: Chain, c: Any, price: float) -> tuple[int, int]:
    least, route, place, demand = math.inf, 0, 0, net.demand[c]
    touched = chain.touched.size[0]  # these come first, as they have room and rule out the rest
    for i in range(touched + len(chain.routes)):
        r = int(chain.touched.members[i]) if i < touched else i - touched
        size = chain.routes[r].size
        toll = price * min(max(chain.routes[r].load + demand - net.capacity, 0.0), demand)
        is_open = (size > 0 or r == chain.status[0].spare) and size < chain.stops.shape[1] - 2
        if toll < least and is_open and (i < touched or not chain.touched.marked[r]):
            for p in range(size + 1):
                added = _added(net, chain, c, r, p) + toll
                if added < least and (least == math.inf or draw(chain.stream) > BLINK_RATE):
                    least, route, place = added, r, p
    return route, place


@inlined
def _nearby_place(net: Network, chain: Chain, c: Any, count: int) -> tuple[int, int]:
    old, room = chain.visits[c], chain.stops.shape[1] - 2
    least, route, place, seen = math.inf, 0, 0, 0
    for v in net.neighbours[c, 1:]:
        r = int(chain.visits[v].route)
        if r == NO_ROUTE or chain.routes[r].size >= room:
            continue
        for p in range(chain.visits[v].place - 1, chain.visits[v].place + 1):
            a, b, added = chain.stops[r, p], chain.stops[r, p + 1], _added(net, chain, c, r, p)
            is_old = (a == old.before and b == old.after) or (b == old.before and a == old.after)
            if added < least and not is_old:
                least, route, place = added, r, p
        seen += 1
        if seen >= count and least < math.inf:
            break
    for r in range(len(chain.routes) if count > 1 or least == math.inf else 0):  # by the depot
        for p in (0, chain.routes[r].size):
            added = _added(net, chain, c, r, p)
            if added < least and chain.routes[r].size < room:
                least, route, place = added, r, p
    return route, place
