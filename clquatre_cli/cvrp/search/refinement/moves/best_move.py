"""Scoring moves, and keeping the best one in the solution's status.

In a descent, a move may not raise the excess, and its score is the distance that it adds. In a
repair, it must lower the excess, and its score is the distance added for each unit of that relief.
A repair that also saves distance scores that saving. The lowest score wins.
"""

import math
from typing import Any, NamedTuple

from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.solution import Solution, excess_of

NO_MOVE = 0
RELOCATE_AFTER = 1
RELOCATE_BEFORE = 2
SWAP_STAR = 3
SWAP_TAILS = 4
JOIN_HEADS = 5
TWO_OPT = 6
NEW_ROUTE = 7
SPLIT_ROUTE = 8

_ROUND_OFF = 1e-9  # a smaller share of an excess is no change in it


Sums = tuple[float, float, float]  # the load, length and service of a route, or of two


class RoutePair(NamedTuple):
    """What all moves between two routes need, worked out once."""

    excess: float  # of both routes together
    load: float
    length: float
    service: float
    least_load: float  # that either route may end with, as no move may raise the excess
    most_load: float
    most_stops: int  # that a route has room for
    limit: float  # a move that adds this much distance cannot be the best


@inlined
def route_pair(net: Network, solution: Solution, u: Any, v: Any) -> RoutePair:
    r, s = solution.routes[solution.visits[u].route], solution.routes[solution.visits[v].route]
    excess, load = r.excess + s.excess, r.load + s.load
    most_load = net.capacity + excess * (1 - _ROUND_OFF)
    return RoutePair(
        excess=excess,
        load=load,
        length=r.length + s.length,
        service=r.service + s.service,
        least_load=load - most_load,
        most_load=most_load,
        most_stops=solution.stops.shape[1] - 2,
        limit=distance_limit(solution.status[0], excess),
    )


@inlined
def sums_after(pair: RoutePair, added: float) -> Sums:
    """Of both routes, after a move that adds this distance."""
    return pair.load, pair.length + added, pair.service


@inlined
def allows_load(pair: RoutePair, load: float) -> bool:
    """Whether one route may have this load, and the other the rest.

    It is tested first, as it rules out most moves without a read of the table of distances. `&`
    makes one branch of it where `and` would make two, which the CPU could not predict.
    """
    return (pair.least_load <= load) & (load <= pair.most_load)


@inlined
def distance_limit(status: Any, most_relief: float) -> float:
    """A move that brings at most this relief must add less than this to beat the best so far."""
    return status.move_score * most_relief if status.move_score > 0 else status.move_score


@inlined
def relief_of(net: Network, excess: float, own: Sums, both: Sums) -> float:
    """How far two routes' excess falls, if one of them gets these sums, of those of both."""
    (load, length, service), (total_load, total_length, total_service) = own, both
    relief = excess - excess_of(net, load, length, service)
    relief -= excess_of(net, total_load - load, total_length - length, total_service - service)
    return relief if abs(relief) > _ROUND_OFF * excess else 0.0


@inlined
def offer(status: Any, kind: int, u: Any, v: Any, added: float, relief: float) -> bool:
    """Keep this move if it is the best so far, and say whether it is."""
    if not status.is_repairing:
        score = added if relief >= 0 else math.inf
    elif relief <= 0:
        score = math.inf
    else:
        score = added / relief if added > 0 else added
    if not score < status.move_score:
        return False
    status.move_score, status.move_kind = score, kind
    status.u, status.v = u, v
    return True


@inlined
def offer_within_route(
    net: Network, solution: Solution, kind: int, u: Any, v: Any, added: float
) -> None:
    """Such a move leaves the load as it is, so it counts only if it shortens the route."""
    if added < -net.negligible:
        route = solution.routes[solution.visits[u].route]
        sums = (route.load, route.length + added, route.service)
        relief = relief_of(net, route.excess, sums, sums)
        offer(solution.status[0], kind, u, v, added, relief)
