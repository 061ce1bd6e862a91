"""Routes under construction, and the edits that keep their loads and lengths up to date."""

import math
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices, unsigned
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.cvrp.search.network import Network, Nodes, longest_allowed

UNSERVED = -1  # the route of a customer who has none
NOWHERE = 0  # the position of a customer who does not fit: that of the depot


class Fleet(NamedTuple):
    stops: Nodes  # row r is the depot, route r's customers, and the depot again
    size: Indices  # by route
    load: Floats
    length: Floats  # travel and service
    service: Floats
    route_of: Indices  # by customer
    position_of: Indices
    time_is_up: Indices  # one flag, which another thread sets


def empty_fleet(net: Network, vehicles: int, time_is_up: Indices) -> Fleet:
    nodes = len(net.demand)
    return Fleet(
        stops=np.zeros((vehicles, net.most_stops + 2), dtype=np.uint16),
        size=np.zeros(vehicles, dtype=np.int64),
        load=np.zeros(vehicles),
        length=np.zeros(vehicles),
        service=np.zeros(vehicles),
        route_of=np.full(nodes, UNSERVED, dtype=np.int64),
        position_of=np.zeros(nodes, dtype=np.int64),
        time_is_up=time_is_up,
    )


def routes_of(fleet: Fleet) -> list[list[int]]:
    return [fleet.stops[r, 1 : size + 1].tolist() for r, size in enumerate(fleet.size) if size]


@inlined
def clear(fleet: Fleet) -> None:
    for r in range(len(fleet.size)):
        fleet.stops[r, 1] = fleet.size[r] = 0
        fleet.load[r] = fleet.length[r] = fleet.service[r] = 0.0
    for c in range(len(fleet.route_of)):
        fleet.route_of[c] = UNSERVED


@inlined
def detour(net: Network, before: int, c: int, after: int) -> float:
    """The length that serving c adds between two stops."""
    there_and_on = net.inbound[c, before] + net.distance[c, after]
    return there_and_on - net.distance[before, after] + net.service[c]


@inlined
def has_room(net: Network, fleet: Fleet, r: int, c: int) -> bool:
    return fleet.load[r] + net.demand[c] <= net.capacity


@inlined
def may_grow(net: Network, fleet: Fleet, r: int, added: float, service: float) -> bool:
    """Whether route r may become so much longer, of which `service` is no travel."""
    return fleet.length[r] + added <= longest_allowed(net, fleet.service[r] + service)


@inlined
def cheapest_position(
    net: Network, fleet: Fleet, r: int, c: int, bound: float
) -> tuple[int, float]:
    """Where in route r c adds least, and how much; NOWHERE if none fits and adds below `bound`."""
    stops, position = fleet.stops[r], NOWHERE
    room = longest_allowed(net, fleet.service[r] + net.service[c]) - fleet.length[r]
    for p in range(fleet.size[r] + 1):
        added = detour(net, stops[unsigned(p)], c, stops[unsigned(p + 1)])
        if added < bound and added <= room:
            position, bound = p + 1, added
    return position, bound


@inlined
def cheapest_route(net: Network, fleet: Fleet, c: int) -> tuple[int, int]:
    """The route and the position at which c adds least, or NOWHERE if it does not fit."""
    route, position, bound = 0, NOWHERE, math.inf
    tried_empty = False  # empty routes are all alike
    for r in range(len(fleet.size)):
        if has_room(net, fleet, r, c) and not (tried_empty and fleet.size[r] == 0):
            tried_empty |= fleet.size[r] == 0
            found, bound = cheapest_position(net, fleet, r, c, bound)
            if found != NOWHERE:
                route, position = r, found
    return route, position


@inlined
def insert(net: Network, fleet: Fleet, r: int, position: int, c: int) -> None:
    """c takes this position of route r, and the later stops move back."""
    stops = fleet.stops[r]
    fleet.length[r] += detour(net, stops[position - 1], c, stops[position])
    fleet.load[r] += net.demand[c]
    fleet.service[r] += net.service[c]
    fleet.size[r] += 1
    for p in range(fleet.size[r] + 1, position, -1):
        stops[unsigned(p)] = moved = stops[unsigned(p - 1)]
        fleet.position_of[moved] = p
    stops[position], fleet.route_of[c], fleet.position_of[c] = c, r, position


@helper
def close_gaps(net: Network, fleet: Fleet, r: int) -> None:
    """Drop the stops that no longer belong to route r, and total it afresh."""
    stops, last = fleet.stops[r], np.uint16(0)
    size, load, length, service = 0, 0.0, 0.0, 0.0
    for p in range(1, fleet.size[r] + 1):
        c = stops[unsigned(p)]
        if fleet.route_of[c] == r:
            size += 1
            stops[unsigned(size)], fleet.position_of[c] = c, size
            load += net.demand[c]
            length += net.distance[last, c] + net.service[c]
            service += net.service[c]
            last = c
    stops[size + 1], fleet.size[r], fleet.load[r] = 0, size, load
    fleet.length[r], fleet.service[r] = length + net.distance[last, 0], service
