"""Slack induction by string removals: Christiaens and Vanden Berghe, Transportation Science, 2020.

An iteration edits `trial`. Only the routes that it touched are copied to or from `current`.
"""

import math
from typing import NamedTuple

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.compiled import helper, inlined, inplace, spliced
from clquatre_cli.base.random import Stream, draw, draw_below
from clquatre_cli.cvrp.fleet import (
    UNSERVED,
    Fleet,
    cheapest_place,
    cheapest_route,
    close_gaps,
    copy_route,
    has_room,
    insert,
)
from clquatre_cli.cvrp.heap import Heap, pop, push
from clquatre_cli.cvrp.network import Network

MEAN_REMOVED = 10
LONGEST_STRING = 10
SPLIT_RATE = 0.5
SPLIT_GROWTH = 0.99
BLINK_RATE = 0.01
# On larger instances a customer is first offered to its neighbours' routes alone.
MOST_NODES_FOR_FULL_SCAN = 1500
NEARBY = 30


class Marks(NamedTuple):
    """A set of small numbers that is quick to walk and to empty."""

    members: Indices  # members[0] is their number
    marked: Indices


class State(NamedTuple):
    trial: Fleet
    current: Fleet
    best: Fleet
    touched: Marks  # routes in which trial differs from current
    changed: Marks  # routes in which current differs from best
    offered: Marks  # routes already tried for the customer in hand
    unserved: Marks  # customers that current lacks
    left_out: Marks  # customers that trial lacks
    heap: Heap
    stream: Stream
    lengths: Floats  # the total of current, and of best (infinite until one is feasible)


@inlined
def _mark(marks: Marks, number: int) -> None:
    if not marks.marked[number]:
        marks.marked[number] = 1
        marks.members[0] += 1
        marks.members[marks.members[0]] = number


@spliced
def _members(marks: Marks) -> Indices:
    return marks.members[1 : marks.members[0] + 1]


@inlined
def _unmark_all(marks: Marks) -> None:
    for number in _members(marks):
        marks.marked[number] = 0
    marks.members[0] = 0


@inlined
def _ruin(net: Network, state: State, l_max: float) -> None:
    """Remove a string of customers from each of a few routes near a random customer."""
    trial, stream = state.trial, state.stream
    strings = int(1 + draw(stream) * (4 * MEAN_REMOVED / (1 + l_max) - 1))
    for c in net.neighbours[1 + draw_below(stream, len(net.demand) - 1)]:
        r = trial.route_of[c]
        if r == UNSERVED or state.touched.marked[r]:
            continue
        size = trial.size[r]
        removed, kept = min(size, int(1 + draw(stream) * min(size, l_max))), 0
        if 1 < removed < size and draw(stream) < SPLIT_RATE:
            growth = math.log(1 - draw(stream)) / math.log(SPLIT_GROWTH)
            kept = min(size - removed, 1 + int(growth))
        span, place = removed + kept, trial.place_of[c]
        earliest, latest = max(1, place - span + 1), min(place, size - span + 1)
        start = earliest + draw_below(stream, latest - earliest + 1)
        gap = start + 1 + draw_below(stream, removed - 1)
        for p in range(start, start + span):
            if not gap <= p < gap + kept:
                trial.route_of[trial.stops[r, p]] = UNSERVED
                _mark(state.left_out, trial.stops[r, p])
        close_gaps(net, trial, r)
        _mark(state.touched, r)
        if state.touched.members[0] >= strings:
            return


@helper
def _cheapest_nearby(net: Network, state: State, c: int) -> tuple[int, int]:
    trial, route, place, bound = state.trial, 0, 0, math.inf
    for r in _members(state.touched):
        _mark(state.offered, r)
    for v in net.neighbours[c, :NEARBY]:
        if trial.route_of[v] != UNSERVED:
            _mark(state.offered, trial.route_of[v])
    for r in _members(state.offered):
        if has_room(net, trial, r, c):
            found, bound = cheapest_place(net, trial, r, c, bound, state.stream, BLINK_RATE)
            if found:
                route, place = r, found
    _unmark_all(state.offered)
    return route, place


@inlined
def _recreate(net: Network, state: State) -> None:
    """Insert the customers left out: at random, by demand, far first or near first (4:4:2:1)."""
    order = draw_below(state.stream, 11)
    for c in _members(state.left_out):
        if order < 4:
            key = draw(state.stream)
        elif order < 8:
            key = -net.demand[c]
        else:
            key = net.distance[0, c] * (-1 if order < 10 else 1)
        push(state.heap, key, c)
    _unmark_all(state.left_out)
    while state.heap.items[0]:
        c, r, place = pop(state.heap), 0, 0
        if len(net.demand) > MOST_NODES_FOR_FULL_SCAN:
            r, place = _cheapest_nearby(net, state, c)
        if not place:
            r, place = cheapest_route(net, state.trial, c, state.stream, BLINK_RATE)
        if place:
            insert(net, state.trial, r, place, c)
            _mark(state.touched, r)
        else:
            _mark(state.left_out, c)


@inlined
def _penalty(net: Network, customers: Marks, weight: float) -> float:
    """Leaving a customer out costs more the farther away it is and the more it demands."""
    total = 0.0
    for c in _members(customers):
        trip = net.distance[0, c] + net.distance[c, 0]
        total += (
            net.service[c]
            + weight * trip * 0.1
            + weight * net.max_trip * net.demand[c] / net.capacity
        )
    return total


@helper
def _copy_routes(source: Fleet, destination: Fleet, routes: Marks) -> None:
    for r in _members(routes):
        copy_route(source, destination, r)
    _unmark_all(routes)


@inplace
def anneal(net: Network, state: State, iterations: int, T: float, weight: float) -> int:
    """Run at temperature T. Returns how many iterations ended with every customer served."""
    trial, current, lengths, feasible, used = state.trial, state.current, state.lengths, 0, 0
    for size in current.size:
        used += size > 0
    l_max = min(LONGEST_STRING, (len(net.demand) - 1) / max(1, used))
    for _ in range(iterations):
        for c in _members(state.unserved):
            _mark(state.left_out, c)
        _ruin(net, state, l_max)
        _recreate(net, state)

        change, too_long = 0.0, False
        for r in _members(state.touched):
            change += trial.length[r] - current.length[r]
            too_long |= trial.length[r] > net.max_length  # a removal can lengthen a route
        worse = (
            change + _penalty(net, state.left_out, weight) - _penalty(net, state.unserved, weight)
        )
        if not too_long and worse <= -T * math.log(1 - draw(state.stream)):
            lengths[0] += change
            for r in _members(state.touched):
                _mark(state.changed, r)
            _copy_routes(trial, current, state.touched)
            _unmark_all(state.unserved)
            for c in _members(state.left_out):
                _mark(state.unserved, c)
        else:
            _copy_routes(current, trial, state.touched)
            for c in _members(state.unserved):
                trial.route_of[c] = UNSERVED
        _unmark_all(state.left_out)

        if state.unserved.members[0] == 0:
            feasible += 1
            if lengths[0] < lengths[1] - net.negligible:
                lengths[1] = lengths[0]
                _copy_routes(current, state.best, state.changed)
    return feasible
