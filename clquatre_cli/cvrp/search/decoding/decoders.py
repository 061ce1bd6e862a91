"""From genes to routes.

SR-1 and SR-2: Ai and Kachitvichyanukul, Computers & Industrial Engineering 56(1), 2009.
Real-number encoding: Wu et al., 2006, the CL-QUATRE paper's reference 41.
There are n customers and m vehicles. Each decoder leaves its last plan in `fleet`.
"""

import math
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined, inplace
from clquatre_cli.cvrp.search.decoding.fleet import (
    UNSERVED,
    Fleet,
    cheapest_place,
    cheapest_route,
    clear,
    detour,
    has_room,
    insert,
)
from clquatre_cli.cvrp.search.decoding.heap import Heap, empty_heap, pop, push
from clquatre_cli.cvrp.search.decoding.local_search import improve, two_opt_around
from clquatre_cli.cvrp.search.network import Network


class Workspace(NamedTuple):
    heap: Heap
    stack: Indices
    box: Floats  # the width and height of the nodes' bounding box
    aims: Floats  # [0, r] and [1, r] are vehicle r's orientation point
    remoteness: Floats  # of each vehicle from the customer in hand
    penalty: float  # Eq. 24's M: above the cost of any plan


def workspace_for(net: Network, vehicles: int) -> Workspace:
    n = len(net.demand)
    return Workspace(
        heap=empty_heap(n),
        stack=np.zeros(n + 8, dtype=np.int64),
        box=net.unit_points.max(axis=0),
        aims=np.zeros((2, vehicles)),
        remoteness=np.zeros(vehicles),
        penalty=2.0 * n * net.longest + 1,
    )


@inlined
def _orient(work: Workspace, genes: Floats, stride: int) -> None:
    for r in range(work.aims.shape[1]):
        for axis in range(2):
            work.aims[axis, r] = genes[stride * r + axis] * work.box[axis]


@inlined
def _squared_distance(net: Network, work: Workspace, r: int, c: int) -> float:
    dx, dy = net.unit_points[c, 0] - work.aims[0, r], net.unit_points[c, 1] - work.aims[1, r]
    return dx * dx + dy * dy


@inlined
def _try_insert(net: Network, fleet: Fleet, work: Workspace, r: int, c: int) -> bool:
    place, _ = cheapest_place(net, fleet, r, c, math.inf)
    if place:
        insert(net, fleet, r, place, c)
    return place > 0


@helper
def _offer(net: Network, fleet: Fleet, work: Workspace, c: int) -> bool:
    """Insert c into the vehicle with the nearest orientation point that can take it."""
    for r in range(len(fleet.size)):
        squared = _squared_distance(net, work, r, c)
        work.remoteness[r] = squared if has_room(net, fleet, r, c) else math.inf
    while True:
        nearest, least = 0, math.inf
        for r in range(len(fleet.size)):
            if work.remoteness[r] < least:
                nearest, least = r, work.remoteness[r]
        if least == math.inf:
            return False
        if _try_insert(net, fleet, work, nearest, c):
            return True
        work.remoteness[nearest] = math.inf


@inlined
def _queue_unserved(fleet: Fleet, heap: Heap, priority: Floats) -> None:
    """The highest priority comes out first."""
    for c in range(1, len(priority)):
        if fleet.route_of[c] == UNSERVED:
            push(heap, -priority[c], c)


@inlined
def _fitness(net: Network, fleet: Fleet, work: Workspace) -> float:
    """Eq. 24: the distance, or the number of unserved customers times M."""
    unserved, total = 0, 0.0
    for c in range(1, len(net.demand)):
        unserved += fleet.route_of[c] == UNSERVED
        total -= net.service[c]
    for length in fleet.length:
        total += length
    return unserved * work.penalty if unserved else total


@inplace
def sr1(net: Network, fleet: Fleet, work: Workspace, X: Floats, fitness: Floats) -> None:
    """n priorities, then a point for each vehicle."""
    n = len(net.demand) - 1
    for row in range(len(X)):
        clear(fleet)
        _orient(work, X[row, n:], 2)
        for c in range(1, n + 1):
            push(work.heap, X[row, c - 1], c)
        for _ in range(n):
            c = pop(work.heap)
            if _offer(net, fleet, work, c):
                two_opt_around(net, fleet, c, work.stack)
        fitness[row] = _fitness(net, fleet, work)


@inplace
def sr2(net: Network, fleet: Fleet, work: Workspace, X: Floats, fitness: Floats) -> None:
    """A point and a radius for each vehicle."""
    n, heap = len(net.demand) - 1, work.heap
    for row in range(len(X)):
        clear(fleet)
        _orient(work, X[row], 3)
        for r in range(len(fleet.size)):
            for c in range(1, n + 1):
                squared = _squared_distance(net, work, r, c)
                if (fleet.route_of[c] == UNSERVED) & (squared <= X[row, 3 * r + 2] ** 2):
                    push(heap, squared, c)
            while heap.size[0]:
                c = pop(heap)
                if has_room(net, fleet, r, c):
                    _try_insert(net, fleet, work, r, c)
        improve(net, fleet, work.stack)
        _queue_unserved(fleet, heap, net.distance[0])
        while heap.size[0]:
            _offer(net, fleet, work, pop(heap))
        improve(net, fleet, work.stack)
        fitness[row] = _fitness(net, fleet, work)


@inplace
def real(net: Network, fleet: Fleet, work: Workspace, X: Floats, fitness: Floats) -> None:
    """A gene for each customer: its integer part picks the vehicle, and its fraction the order."""
    n, heap = len(net.demand) - 1, work.heap
    for row in range(len(X)):
        clear(fleet)
        for c in range(1, n + 1):
            push(heap, X[row, c - 1], c)
        for _ in range(n):
            c = pop(heap)
            r = max(0, min(int(X[row, c - 1]), len(fleet.size) - 1))
            added = detour(net, fleet.stops[r, fleet.size[r]], c, 0)
            if has_room(net, fleet, r, c) and fleet.length[r] + added <= net.max_length:
                insert(net, fleet, r, fleet.size[r] + 1, c)
        _queue_unserved(fleet, heap, net.demand)  # repair the overloads
        while heap.size[0]:
            c = pop(heap)
            r, place = cheapest_route(net, fleet, c)
            if place:
                insert(net, fleet, r, place, c)
        improve(net, fleet, work.stack)
        fitness[row] = _fitness(net, fleet, work)
