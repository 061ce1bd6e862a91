"""The moves of the refinement: finding a customer's best.

u is the customer in hand, on route r between a and b. v is a neighbour, on route s between y and z.
"""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import (
    REMEMBERED_ROUTES,
    Chain,
    excess_of,
)

(
    NONE,
    AFTER,  # u moves to just after v
    BEFORE,
    SWAP,  # u and v change routes, each to its best place (Vidal's SWAP*, 2022)
    TAILS,  # u goes on with v's tail from v, and y with b's
    HEADS,  # u's head joins v's, reversed, and so do their tails
    REVERSE,  # 2-opt: what lies after u, up to v, is turned round
    OPEN,  # u gets a route of its own
    SPLIT,  # u's tail does
) = range(9)
LONGEST_SCAN = 60  # places on either side of a swap
MOST_DEPOT_ROUTES = 40


@inlined
def _reach(status: Any, excess: float) -> float:
    """A move between routes with this excess must add less than this to be the best so far."""
    return status.score * excess if status.score > 0 else status.score


@inlined
def _offer(status: Any, kind: int, u: int, v: int, added: float, relief: float) -> bool:
    """In a repair, a move must lower the excess, and the cheapest for each unit of that wins."""
    if not status.is_repairing:
        score = added if relief >= 0 else math.inf
    else:
        score = math.inf if relief <= 0 else added / relief if added > 0 else added
    if not score < status.score:
        return False
    status.score, status.kind, status.u, status.v = score, kind, u, v
    return True


@inlined
def _relief(
    net: Network, excess: float, load: float, length: float, loads: float, lengths: float
) -> float:
    """How far the excess falls if one route gets this load and length, of the two's totals."""
    relief = excess - excess_of(net, load, length) - excess_of(net, loads - load, lengths - length)
    return relief if abs(relief) > 1e-9 * excess else 0.0


@helper
def try_moves(net: Network, chain: Chain, u: Any, count: int, radius: float, since: int) -> None:
    """With up to `count` neighbours within `radius`, if either route has changed after `since`."""
    U, status = chain.visits[u], chain.status[0]
    route, count = chain.routes[U.route], min(count, net.neighbours.shape[1] - 1)
    is_new, room = route.changed_at > since, chain.stops.shape[1] - 2
    # Near the depot, the ends of every route are neighbours too.
    vehicles = len(chain.routes)
    is_central = net.distance[u, 0] <= net.distance[u, net.neighbours[u, count]]
    ends = 2 * min(vehicles, MOST_DEPOT_ROUTES) if is_central else 0
    first = status.clock % vehicles if ends < 2 * vehicles else 0
    while count > 5 and net.distance[u, net.neighbours[u, count]] > radius:
        count = count * 3 // 4
    for k in range(count + ends):
        if k < count:
            v = net.neighbours[u, np.uint64(k + 1)]
        else:
            s = first + (k - count) // 2
            s -= vehicles if s >= vehicles else 0
            v = chain.stops[s, chain.routes[s].size if (k - count) % 2 else 1]
            if v == 0 or v == u:
                continue
        V = chain.visits[v]
        if V.route == U.route:
            if is_new and (not status.is_repairing or route.length > net.max_length):
                _within(net, chain, u, v)
        elif is_new or chain.routes[V.route].changed_at > since:
            _between(net, chain, u, v, room)
    if status.spare >= 0 and route.size > 1 and is_new:
        trip = net.inbound[u, 0] + net.distance[u, 0]
        rest = route.length + U.bypass - net.service[u]
        relief = _relief(
            net,
            route.excess,
            route.load - U.demand,
            rest,
            route.load,
            route.length + trip + U.bypass,
        )
        _offer(status, OPEN, u, u, trip + U.bypass, relief)
        added, head = (
            net.distance[u, 0] + net.distance[0, U.after] - U.leg_out,
            U.length_to + net.distance[u, 0],
        )
        relief = _relief(net, route.excess, U.load_to, head, route.load, route.length + added)
        if U.after:
            _offer(status, SPLIT, u, u, added, relief)


@inlined
def _between(net: Network, chain: Chain, u: Any, v: Any, room: int) -> None:
    """Loads are tested first: they rule out most moves without a look at the distances."""
    U, V, status, d = chain.visits[u], chain.visits[v], chain.status[0], net.distance
    r, s = chain.routes[U.route], chain.routes[V.route]
    excess, loads, lengths = r.excess + s.excess, r.load + s.load, r.length + s.length
    reach = _reach(status, excess)
    # No move may raise the excess, so neither route may end with more than this.
    most = net.capacity + excess * (1 - 1e-9)
    least = loads - most

    if s.load + U.demand <= most and s.size < room:
        ahead = net.inbound[u, V.before] + d[u, v] - V.leg_in
        behind = net.inbound[u, v] + d[u, V.after] - V.leg_out
        added = U.bypass + min(ahead, behind)
        if added < reach:
            rest = r.length + U.bypass - net.service[u]
            relief = _relief(net, excess, r.load - U.demand, rest, loads, lengths + added)
            _offer(status, BEFORE if ahead < behind else AFTER, u, v, added, relief)

    load = U.load_to + s.load - V.load_to + V.demand
    if (least <= load) & (load <= most):
        _tails(net, chain, u, v, load, reach, room)
    load = V.load_to + r.load - U.load_to + U.demand
    if (least <= load) & (load <= most):
        _tails(net, chain, v, u, load, reach, room)

    load, size = U.load_to + V.load_to, int(U.place) + int(V.place)
    if (least <= load) & (load <= most) & net.symmetric:
        added = d[u, v] + d[U.after, V.after] - U.leg_out - V.leg_out
        if added < reach and max(size, r.size + s.size - size) <= room:
            length = U.length_to + d[u, v] + V.length_to
            relief = _relief(net, excess, load, length, loads, lengths + added)
            if _offer(status, HEADS, u, v, added, relief):
                status.u_place, status.v_place = U.place, V.place
    load, size = load - U.demand - V.demand, size - 2
    if (least <= load) & (load <= most) & net.symmetric:
        added = d[u, v] + d[U.before, V.before] - U.leg_in - V.leg_in
        if added < reach and max(size, r.size + s.size - size) <= room:
            length = U.length_to + V.length_to + added - d[u, v] - net.service[u] - net.service[v]
            relief = _relief(net, excess, load, length, loads, lengths + added)
            if _offer(status, HEADS, u, v, added, relief):
                status.u_place, status.v_place = U.place - 1, V.place - 1

    load = r.load + V.demand - U.demand
    if (least <= load) & (load <= most):
        _swap(net, chain, u, v, load)


@inlined
def _swap(net: Network, chain: Chain, u: Any, v: Any, load: float) -> None:
    U, V, status = chain.visits[u], chain.visits[v], chain.status[0]
    r, s = chain.routes[U.route], chain.routes[V.route]
    excess, loads, saved = r.excess + s.excess, r.load + s.load, -U.bypass - V.bypass
    left = max(load - net.capacity, 0.0) + max(loads - load - net.capacity, 0.0)
    if left > excess or (left == excess and status.is_repairing):
        return
    reach = _reach(status, excess - left) + saved
    if reach <= 0:
        return
    into_s, u_place = _best_place(net, chain, u, V)
    if into_s >= reach:
        return
    into_r, v_place = _best_place(net, chain, v, U)
    if into_s + into_r < reach:
        added = into_s + into_r - saved
        length = r.length + U.bypass + into_r + net.service[v] - net.service[u]
        relief = _relief(net, excess, load, length, loads, r.length + s.length + added)
        if _offer(status, SWAP, u, v, added, relief):
            status.u_place, status.v_place = u_place, v_place


@inlined
def _tails(
    net: Network, chain: Chain, u: Any, v: Any, load: float, reach: float, room: int
) -> None:
    U, V, d = chain.visits[u], chain.visits[v], net.distance
    r, s = chain.routes[U.route], chain.routes[V.route]
    added, size = (
        d[u, v] + d[V.before, U.after] - U.leg_out - V.leg_in,
        U.place + s.size - V.place + 1,
    )
    if added < reach and max(size, r.size + s.size - size) <= room:
        length = U.length_to + d[u, v] + s.length - V.length_to + net.service[v]
        relief = _relief(
            net, r.excess + s.excess, load, length, r.load + s.load, r.length + s.length + added
        )
        _offer(chain.status[0], TAILS, u, v, added, relief)


@inlined
def _best_place(net: Network, chain: Chain, c: Any, leaving: Any) -> tuple[float, int]:
    """What c adds to the route that another customer leaves, and the place that it follows."""
    r, gap = leaving.route, int(leaving.place)
    direct = leaving.bypass + leaving.leg_in + leaving.leg_out
    in_gap = net.inbound[c, leaving.before] + net.distance[c, leaving.after] - direct
    known, route = chain.openings[c, r & np.uint16(REMEMBERED_ROUTES - 1)], chain.routes[r]
    if known.as_of != route.changed_at:
        known.as_of, known.added = route.changed_at, math.inf
        for p in range(max(0, gap - LONGEST_SCAN), min(route.size, gap + LONGEST_SCAN) + 1):
            at, on = np.uint64(p), np.uint64(p + 1)
            added = (
                net.inbound[c, chain.stops[r, at]]
                + net.distance[c, chain.stops[r, on]]
                - chain.legs[r, at]
            )
            if added < known.added:
                known.added, known.place = added, p
    # If its best place is beside the one that leaves, the gap is nearly always best.
    if known.added < in_gap and np.uint64(gap - known.place) > 1:
        return known.added, int(known.place)
    return in_gap, gap


@inlined
def _within(net: Network, chain: Chain, u: Any, v: Any) -> None:
    U, V, d = chain.visits[u], chain.visits[v], net.distance
    if V.after != u:
        _offer_within(
            net, chain, AFTER, u, v, U.bypass + net.inbound[u, v] + d[u, V.after] - V.leg_out
        )
    if V.before != u:
        _offer_within(
            net, chain, BEFORE, u, v, U.bypass + net.inbound[u, V.before] + d[u, v] - V.leg_in
        )
    first, last = (u, v) if U.place < V.place else (v, u)
    F, L, status = chain.visits[first], chain.visits[last], chain.status[0]
    for start, end, added in (
        (F.after, last, d[first, last] + d[F.after, L.after] - F.leg_out - L.leg_out),
        (first, L.before, d[F.before, L.before] + d[first, last] - F.leg_in - L.leg_in),
    ):
        if added < min(status.score, 0.0) and start != end:
            c = start
            while c != end and not net.symmetric:
                added += d[chain.visits[c].after, c] - chain.visits[c].leg_out
                c = chain.visits[c].after
            _offer_within(net, chain, REVERSE, start, end, added)


@inlined
def _offer_within(net: Network, chain: Chain, kind: int, u: Any, v: Any, added: float) -> None:
    if added < -net.negligible:
        route = chain.routes[chain.visits[u].route]
        relief = _relief(
            net, route.excess, route.load, route.length + added, route.load, route.length + added
        )
        _offer(chain.status[0], kind, u, v, added, relief)
