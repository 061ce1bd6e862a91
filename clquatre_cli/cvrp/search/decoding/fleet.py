"""Routes under construction, and the edits that keep their loads and lengths up to date."""

import math
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.cvrp.search.network import Network, Nodes

UNSERVED = -1


class Fleet(NamedTuple):
    stops: Nodes  # row r is the depot, route r's customers, and the depot again
    size: Indices
    load: Floats
    length: Floats  # travel and service
    route_of: Indices  # by customer
    place_of: Indices
    hurry: Indices  # one number, which another thread sets once time is up


def empty_fleet(net: Network, vehicles: int, hurry: Indices) -> Fleet:
    nodes = len(net.demand)
    return Fleet(
        stops=np.zeros((vehicles, net.most_stops + 2), dtype=np.uint16),
        size=np.zeros(vehicles, dtype=np.int64),
        load=np.zeros(vehicles),
        length=np.zeros(vehicles),
        route_of=np.full(nodes, UNSERVED, dtype=np.int64),
        place_of=np.zeros(nodes, dtype=np.int64),
        hurry=hurry,
    )


def routes_of(fleet: Fleet) -> list[list[int]]:
    return [fleet.stops[r, 1 : size + 1].tolist() for r, size in enumerate(fleet.size) if size]


@inlined
def clear(fleet: Fleet) -> None:
    for r in range(len(fleet.size)):
        fleet.stops[r, 1], fleet.size[r], fleet.load[r], fleet.length[r] = 0, 0, 0.0, 0.0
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
def cheapest_place(net: Network, fleet: Fleet, r: int, c: int, bound: float) -> tuple[int, float]:
    """Where in route r c adds least, and how much; place 0 if none fits and is below `bound`."""
    stops, place, room = fleet.stops[r], 0, net.max_length - fleet.length[r]
    for p in range(fleet.size[r] + 1):
        added = detour(net, stops[np.uint64(p)], c, stops[np.uint64(p + 1)])
        if added < bound and added <= room:
            place, bound = p + 1, added
    return place, bound


@inlined
def cheapest_route(net: Network, fleet: Fleet, c: int) -> tuple[int, int]:
    """The route and place at which c adds least; place 0 if it fits nowhere."""
    route, place, bound, tried_empty = 0, 0, math.inf, False
    for r in range(len(fleet.size)):
        if has_room(net, fleet, r, c) and not (tried_empty and fleet.size[r] == 0):
            tried_empty |= fleet.size[r] == 0
            found, bound = cheapest_place(net, fleet, r, c, bound)
            if found:
                route, place = r, found
    return route, place


@inlined
def insert(net: Network, fleet: Fleet, r: int, place: int, c: int) -> None:
    stops = fleet.stops[r]
    fleet.length[r] += detour(net, stops[place - 1], c, stops[place])
    fleet.load[r] += net.demand[c]
    fleet.size[r] += 1
    for p in range(fleet.size[r] + 1, place, -1):
        stops[np.uint64(p)] = moved = stops[np.uint64(p - 1)]
        fleet.place_of[moved] = p
    stops[place], fleet.route_of[c], fleet.place_of[c] = c, r, place


@helper
def close_gaps(net: Network, fleet: Fleet, r: int) -> None:
    """Drop the stops that no longer belong to route r, and total it afresh."""
    stops, size, load, length, last = fleet.stops[r], 0, 0.0, 0.0, np.uint16(0)
    for p in range(1, fleet.size[r] + 1):
        c = stops[np.uint64(p)]
        if fleet.route_of[c] == r:
            size += 1
            stops[np.uint64(size)], fleet.place_of[c] = c, size
            load += net.demand[c]
            length += net.distance[last, c] + net.service[c]
            last = c
    stops[size + 1], fleet.size[r], fleet.load[r] = 0, size, load
    fleet.length[r] = length + net.distance[last, 0]
