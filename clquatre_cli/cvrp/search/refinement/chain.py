"""What one chain of the refinement works on, and the edits that keep it consistent."""

from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined, spliced
from clquatre_cli.base.jit.random import Stream
from clquatre_cli.cvrp.search.network import Network, Nodes

NO_ROUTE = 2**16 - 1
# A customer's place in the plan, in one line of the CPU's cache.
VISIT = np.dtype(
    [
        ("before", "u2"),  # 0 is the depot
        ("after", "u2"),
        ("route", "u2"),  # NO_ROUTE while it is removed
        ("place", "u2"),  # from 1
        ("demand", "f8"),
        ("leg_in", "f8"),  # the distance from `before`
        ("leg_out", "f8"),
        ("bypass", "f8"),  # the change in distance if it leaves
        ("load_to", "f8"),  # up to and with this customer
        ("length_to", "f8"),  # likewise: travel and service
        ("looked_at", "i8"),  # the clock when its moves were last tried
    ]
)
ROUTE = np.dtype(
    [
        ("size", "i8"),
        ("load", "f8"),
        ("length", "f8"),  # travel and service
        ("excess", "f8"),  # over both limits, in units of load
        ("changed_at", "i8"),  # by the clock
    ]
)
# A customer's best place in another route. The clock tells which route, and which state of it.
OPENING = np.dtype([("as_of", "i8"), ("added", "f8"), ("place", "i8")])
REMEMBERED_ROUTES = 16
STATUS = np.dtype(
    [
        ("clock", "i8"),  # counts changes to routes
        ("length", "f8"),  # of all routes
        ("excess", "f8"),
        ("overloaded", "i8"),  # routes with an excess
        ("spare", "i8"),  # an empty route, or -1
        # The best move so far of the search in hand.
        ("score", "f8"),
        ("kind", "i8"),
        ("u", "u2"),
        ("v", "u2"),
        ("u_place", "u2"),  # in a swap: the place of the other route that u follows
        ("v_place", "u2"),
        ("is_repairing", "?"),
    ]
)


class Marks(NamedTuple):
    """A set of small numbers that is quick to walk and to empty."""

    size: Indices  # one number
    members: Nodes
    marked: Nodes


class Snapshot(NamedTuple):
    stops: Nodes  # as in Chain
    sizes: Indices
    route_of: Nodes  # by customer
    after: Nodes


class Chain(NamedTuple):
    stops: Nodes  # row r is the depot, route r's customers, and the depot again
    legs: Floats  # [r, p] is the distance from place p to the next
    visits: Any  # a VISIT for each node
    routes: Any  # a ROUTE for each vehicle
    openings: Any  # for each customer, an OPENING in each of a few routes
    status: Any  # one STATUS
    active: Marks  # customers whose neighbours in the plan changed in this iteration
    touched: Marks  # routes that changed in this iteration
    drafts: Nodes  # two rows, in which a move builds its routes
    stream: Stream
    hurry: Indices  # one number, which another thread sets once time is up


def empty_marks(room: int) -> Marks:
    return Marks(np.zeros(1, np.int64), np.zeros(room, np.uint16), np.zeros(room, np.uint16))


def empty_snapshot(chain: Chain) -> Snapshot:
    route_of, after = np.zeros((2, len(chain.visits)), np.uint16)
    return Snapshot(
        np.zeros_like(chain.stops), np.zeros(len(chain.routes), np.int64), route_of, after
    )


def empty_chain(net: Network, vehicles: int, stream: Stream, hurry: Indices) -> Chain:
    nodes = len(net.demand)
    width = min(nodes - 1, 2 * net.most_stops + 8) + 2  # with room for an overload
    visits = np.zeros(nodes, VISIT)
    visits["route"], visits["demand"] = NO_ROUTE, net.demand
    return Chain(
        stops=np.zeros((vehicles, width), np.uint16),
        legs=np.zeros((vehicles, width)),
        visits=visits,
        routes=np.zeros(vehicles, ROUTE),
        openings=np.zeros((nodes, REMEMBERED_ROUTES), OPENING),
        status=np.zeros(1, STATUS),
        active=empty_marks(nodes),
        touched=empty_marks(vehicles),
        drafts=np.zeros((2, 2 * width), np.uint16),
        stream=stream,
        hurry=hurry,
    )


@inlined
def mark(marks: Marks, number: int) -> None:
    if not marks.marked[number]:
        marks.marked[number] = 1
        marks.members[np.uint64(marks.size[0])] = number
        marks.size[0] += 1


@spliced
def members(marks: Marks) -> Nodes:
    return marks.members[: marks.size[0]]


@inlined
def unmark_all(marks: Marks) -> None:
    for number in members(marks):
        marks.marked[number] = 0
    marks.size[0] = 0


@inlined
def excess_of(net: Network, load: float, length: float) -> float:
    return max(load - net.capacity, 0.0) + max(length - net.max_length, 0.0) * net.load_per_length


@helper
def set_route(net: Network, chain: Chain, r: int, source: Nodes, size: int) -> None:
    """Make route r of the first `size` customers of `source`, which may be its own row."""
    stops, legs, route, status = chain.stops[r], chain.legs[r], chain.routes[r], chain.status[0]
    for p in range(size):
        stops[np.uint64(p + 1)] = source[np.uint64(p)]
    stops[size + 1] = 0
    before, load, length = stops[0], 0.0, 0.0
    leg = net.distance[0, stops[1]]
    for p in range(1, size + 1):
        c, after = stops[np.uint64(p)], stops[np.uint64(p + 1)]
        visit, legs[np.uint64(p - 1)] = chain.visits[c], leg
        if visit.before != before or visit.after != after or visit.route == NO_ROUTE:
            if visit.before != after or visit.after != before or visit.route == NO_ROUTE:
                mark(chain.active, c)
            visit.before, visit.after = before, after
            visit.leg_in, visit.leg_out = leg, net.distance[c, after]
            visit.bypass = net.distance[before, after] - leg - visit.leg_out
        load, length = load + visit.demand, length + leg + net.service[c]
        visit.route, visit.place, visit.load_to, visit.length_to = r, p, load, length
        before, leg = c, visit.leg_out
    legs[size], length = leg, length + leg
    excess = excess_of(net, load, length)
    status.clock += 1
    status.length += length - route.length
    status.excess += excess - route.excess
    status.overloaded += int(excess > 0) - int(route.excess > 0)
    route.size, route.load, route.length, route.excess = size, load, length, excess
    route.changed_at = status.clock
    mark(chain.touched, r)


@helper
def take_out(net: Network, chain: Chain, removed: Marks) -> None:
    """From their routes, which must be marked as touched."""
    draft = chain.drafts[0]
    for r in members(chain.touched):
        size = 0
        for c in chain.stops[r, 1 : chain.routes[r].size + 1]:
            draft[size] = c
            size += not removed.marked[c]
        set_route(net, chain, int(r), draft, size)
    for c in members(removed):
        chain.visits[c].route = NO_ROUTE


@helper
def find_spare(chain: Chain) -> None:
    status = chain.status[0]
    if status.spare < 0 or chain.routes[status.spare].size:
        status.spare = -1
        for r in range(len(chain.routes)):
            if chain.routes[r].size == 0:
                status.spare = r
                return


@helper
def save(chain: Chain, snapshot: Snapshot, routes: Marks) -> None:
    for r in members(routes):
        snapshot.sizes[r] = size = chain.routes[r].size
        for p in range(1, size + 1):
            snapshot.stops[r, np.uint64(p)] = c = chain.stops[r, np.uint64(p)]
            snapshot.route_of[c], snapshot.after[c] = r, chain.visits[c].after
