"""The plan that one chain is changing, with the sums from which a move's effect follows at once.

Every change of a route goes through `set_route`, which keeps those sums right. A route may pass
its limits on load and length for a while. By how much is its excess.
"""

from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices, unsigned
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.base.jit.random import Stream
from clquatre_cli.cvrp.search.network import Network, Nodes, longest_allowed
from clquatre_cli.cvrp.search.refinement.index_set import IndexSet, add, empty_set, members
from clquatre_cli.cvrp.search.settings import SETTINGS

NO_ROUTE = 2**16 - 1
# A customer's place in the plan. Its 64 bytes are one line of the CPU's cache.
VISIT = np.dtype(
    [
        ("before", "u2"),  # the node before it
        ("after", "u2"),
        ("route", "u2"),  # NO_ROUTE while it is removed
        ("position", "u2"),
        ("demand", "f8"),
        ("leg_in", "f8"),  # the distance from `before`
        ("leg_out", "f8"),
        ("removal_change", "f8"),  # in the route's distance, if it leaves
        ("load_to", "f8"),  # of the route, up to and with this customer
        ("length_to", "f8"),  # likewise
        ("service_to", "f8"),  # likewise
        ("tried_at", "i8"),  # the clock when its moves were last tried
    ]
)
ROUTE = np.dtype(
    [
        ("size", "i8"),
        ("load", "f8"),
        ("length", "f8"),
        ("service", "f8"),  # the part of its length that is no travel
        ("excess", "f8"),  # over its limits, in units of load
        ("changed_at", "i8"),  # by the clock
    ]
)
# A customer's cheapest insertion into another route. No two changes share a time on the clock, so
# `as_of` tells both which route it is for and whether that route has changed since.
INSERTION = np.dtype([("as_of", "i8"), ("cost", "f8"), ("position", "i8")])
STATUS = np.dtype(
    [
        ("clock", "i8"),  # counts the changes to routes
        ("length", "f8"),  # of all routes
        ("excess", "f8"),
        ("overloaded", "i8"),  # the number of routes with an excess
        ("spare", "i8"),  # an empty route, or NO_ROUTE
        ("is_repairing", "?"),  # moves are scored by the excess that they remove
        # The best move found so far. `moves/best_move.py` explains it.
        ("move_score", "f8"),
        ("move_kind", "i8"),
        ("u", "u2"),
        ("v", "u2"),
        ("u_position", "u2"),
        ("v_position", "u2"),
    ]
)


class Solution(NamedTuple):
    stops: Nodes  # (vehicles, width): row r is the depot, route r's customers, and the depot
    legs: Floats  # (vehicles, width): [r, p] is the distance from position p to the next
    visits: Any  # a VISIT for each node
    routes: Any  # a ROUTE for each vehicle
    insertions: Any  # for each customer, an INSERTION for each of a few routes
    status: Any  # one STATUS
    active: IndexSet  # the customers whose neighbours in the plan changed in this iteration
    touched: IndexSet  # the routes that changed in this iteration
    drafts: Nodes  # two rows, in which a move builds its new routes
    stream: Stream
    time_is_up: Indices  # one flag, which another thread sets


class Snapshot(NamedTuple):
    """A copy of a plan, without its sums."""

    stops: Nodes  # as in Solution
    sizes: Indices  # by route
    route_of: Nodes  # by customer
    after: Nodes  # by customer


def empty_solution(net: Network, vehicles: int, stream: Stream, time_is_up: Indices) -> Solution:
    nodes = len(net.demand)
    room = SETTINGS.route_room_factor * net.most_stops + SETTINGS.route_room_extra
    width = min(nodes - 1, room) + 2
    visits = np.zeros(nodes, VISIT)
    visits["route"], visits["demand"] = NO_ROUTE, net.demand
    return Solution(
        stops=np.zeros((vehicles, width), np.uint16),
        legs=np.zeros((vehicles, width)),
        visits=visits,
        routes=np.zeros(vehicles, ROUTE),
        insertions=np.zeros((nodes, SETTINGS.remembered_routes), INSERTION),
        status=np.zeros(1, STATUS),
        active=empty_set(nodes),
        touched=empty_set(vehicles),
        drafts=np.zeros((2, 2 * width), np.uint16),
        stream=stream,
        time_is_up=time_is_up,
    )


def empty_snapshot(solution: Solution) -> Snapshot:
    return Snapshot(
        stops=np.zeros_like(solution.stops),
        sizes=np.zeros(len(solution.routes), np.int64),
        route_of=np.zeros(len(solution.visits), np.uint16),
        after=np.zeros(len(solution.visits), np.uint16),
    )


@inlined
def excess_of(net: Network, load: float, length: float, service: float) -> float:
    overload = max(load - net.capacity, 0.0)
    return overload + max(length - longest_allowed(net, service), 0.0) * net.load_per_length


@inlined
def insertion_cost(net: Network, solution: Solution, c: Any, r: Any, position: int) -> float:
    """The distance that customer c adds to route r, if it follows the stop at `position`."""
    here, following = unsigned(position), unsigned(position + 1)
    there = net.inbound[c, solution.stops[r, here]]
    onward = net.distance[c, solution.stops[r, following]]
    return there + onward - solution.legs[r, here]


@helper
def set_route(net: Network, solution: Solution, r: int, customers: Nodes, size: int) -> None:
    """Make route r of the first `size` of these customers, and work out its sums afresh."""
    stops, legs = solution.stops[r], solution.legs[r]
    for p in range(size):
        stops[unsigned(p + 1)] = customers[unsigned(p)]
    stops[size + 1] = 0

    before, load, length, service = stops[0], 0.0, 0.0, 0.0
    leg = net.distance[0, stops[1]]
    for p in range(1, size + 1):
        c, after = stops[unsigned(p)], stops[unsigned(p + 1)]
        visit = solution.visits[c]
        legs[unsigned(p - 1)] = leg
        # A customer between the same two stops keeps its legs, which spares the slow reads of the
        # table of distances. One whose route was only turned round has no new moves to try.
        was_removed = visit.route == NO_ROUTE
        if visit.before != before or visit.after != after or was_removed:
            if visit.before != after or visit.after != before or was_removed:
                add(solution.active, c)
            visit.before, visit.after = before, after
            visit.leg_in, visit.leg_out = leg, net.distance[c, after]
            visit.removal_change = net.distance[before, after] - leg - visit.leg_out
        load += visit.demand
        length = length + leg + net.service[c]
        service += net.service[c]
        visit.route, visit.position = r, p
        visit.load_to, visit.length_to, visit.service_to = load, length, service
        before, leg = c, visit.leg_out
    legs[size] = leg
    length += leg

    route, status = solution.routes[r], solution.status[0]
    excess = excess_of(net, load, length, service)
    status.clock += 1
    status.length += length - route.length
    status.excess += excess - route.excess
    status.overloaded += int(excess > 0) - int(route.excess > 0)
    route.size, route.load, route.length, route.excess = size, load, length, excess
    route.service, route.changed_at = service, status.clock
    add(solution.touched, r)


@helper
def remove_customers(net: Network, solution: Solution, removed: IndexSet) -> None:
    """From their routes, which must be among the touched ones."""
    draft = solution.drafts[0]
    for r in members(solution.touched):
        size = 0
        for c in solution.stops[r, 1 : solution.routes[r].size + 1]:
            draft[size] = c
            size += not removed.contains[c]  # no branch: a removed one is overwritten by the next
        set_route(net, solution, int(r), draft, size)
    for c in members(removed):
        solution.visits[c].route = NO_ROUTE


@helper
def find_spare(solution: Solution) -> None:
    """Keep an empty route at hand, if there is one."""
    status = solution.status[0]
    if status.spare == NO_ROUTE or solution.routes[status.spare].size > 0:
        status.spare = NO_ROUTE
        for r in range(len(solution.routes)):
            if solution.routes[r].size == 0:
                status.spare = r
                return


@helper
def save_routes(solution: Solution, snapshot: Snapshot, routes: IndexSet) -> None:
    """Only these routes are copied, so an iteration costs the same on any size of instance."""
    for r in members(routes):
        size = solution.routes[r].size
        snapshot.sizes[r] = size
        for p in range(1, size + 1):
            c = solution.stops[r, unsigned(p)]
            snapshot.stops[r, unsigned(p)] = c
            snapshot.route_of[c], snapshot.after[c] = r, solution.visits[c].after
