"""Putting removed customers back, one at a time, by one of three rules.

The first two are AILS-II's, which `iterate` cites. They disregard the capacity, and avoid the
customer's old place. The third is the greedy insertion with blinks of Christiaens and Vanden Berghe
(Transportation Science 54, 2020), which suits very unequal demands. Where nothing fits, they leave
the customer out, and we overload a route at a price.
"""

import math
from typing import Any

from clquatre_cli.base.arrays import unsigned
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.base.jit.random import Stream, draw, draw_below
from clquatre_cli.cvrp.search.network import Network, Nodes
from clquatre_cli.cvrp.search.refinement.index_set import IndexSet, clear, members
from clquatre_cli.cvrp.search.refinement.solution import (
    NO_ROUTE,
    Solution,
    find_spare,
    insertion_cost,
    set_route,
)
from clquatre_cli.cvrp.search.settings import SETTINGS

BESIDE_NEAREST, CHEAPEST_NEARBY, CHEAPEST_THAT_FITS = range(3)
# The orders in which customers are put back, and for each of a few equal lots its order.
_RANDOM, _LARGEST_FIRST, _FARTHEST_FIRST, _NEAREST_FIRST = range(4)
_LOTS = tuple(order for order, weight in enumerate(SETTINGS.order_weights) for _ in range(weight))


@inlined
def draw_insertion_rule(stream: Stream) -> int:
    if draw(stream) < SETTINGS.fitting_share:
        return CHEAPEST_THAT_FITS
    return BESIDE_NEAREST if draw(stream) < 0.5 else CHEAPEST_NEARBY


@helper
def recreate(
    net: Network, solution: Solution, removed: IndexSet, rule: int, overload_price: float
) -> None:
    """Empties `removed`. Those of its customers that already have a route stay there."""
    waiting, stream, status = members(removed), solution.stream, solution.status[0]
    order = _LOTS[draw_below(stream, len(_LOTS))] if rule == CHEAPEST_THAT_FITS else _RANDOM
    for k in range(len(waiting)):
        c = _next_customer(net, stream, waiting, k, order)
        if solution.visits[c].route != NO_ROUTE:
            continue
        find_spare(solution)
        if rule == CHEAPEST_THAT_FITS:
            r, position = _cheapest_that_fits(net, solution, c, overload_price)
        elif k == 0 and status.spare != NO_ROUTE and draw(stream) < SETTINGS.new_route_rate:
            r, position = status.spare, 0
        else:
            neighbours = 1 if rule == BESIDE_NEAREST else SETTINGS.insertion_neighbours
            r, position = _cheapest_nearby(net, solution, c, neighbours)
        draft, size = solution.drafts[0], solution.routes[r].size
        for p in range(size):
            draft[unsigned(p + (p >= position))] = solution.stops[r, unsigned(p + 1)]
        draft[position] = c
        set_route(net, solution, r, draft, size + 1)
    clear(removed)
    find_spare(solution)


@inlined
def _next_customer(net: Network, stream: Stream, waiting: Nodes, k: int, order: int) -> Any:
    """One step of a selection sort, which brings the next customer to `waiting[k]`."""
    chosen = k + draw_below(stream, len(waiting) - k)
    if order != _RANDOM:
        for i in range(k, len(waiting)):
            if _priority(net, waiting[i], order) > _priority(net, waiting[chosen], order):
                chosen = i
    waiting[k], waiting[chosen] = waiting[chosen], waiting[k]
    return waiting[k]


@inlined
def _priority(net: Network, c: Any, order: int) -> float:
    if order == _LARGEST_FIRST:
        return net.demand[c]
    return net.distance[0, c] if order == _FARTHEST_FIRST else -net.distance[0, c]


@inlined
def _cheapest_that_fits(
    net: Network, solution: Solution, c: Any, overload_price: float
) -> tuple[int, int]:
    """The route, and the position that c follows.

    The touched routes come first. They have room, so their costs rule out most others by load.
    """
    touched, demand = solution.touched.size[0], net.demand[c]
    least, best_route, best_position = math.inf, 0, 0
    for k in range(touched + len(solution.routes)):
        r = int(solution.touched.items[k]) if k < touched else k - touched
        size = solution.routes[r].size
        overload = min(max(solution.routes[r].load + demand - net.capacity, 0.0), demand)
        penalty = overload_price * overload
        # Of the empty routes, which are all alike, only the spare one is tried.
        is_open = (size > 0 or r == solution.status[0].spare) and size < solution.stops.shape[1] - 2
        if penalty < least and is_open and (k < touched or not solution.touched.contains[r]):
            for position in range(size + 1):
                cost = insertion_cost(net, solution, c, r, position) + penalty
                if cost < least and (
                    least == math.inf or draw(solution.stream) > SETTINGS.blink_rate
                ):
                    least, best_route, best_position = cost, r, position
    return best_route, best_position


@inlined
def _cheapest_nearby(net: Network, solution: Solution, c: Any, neighbours: int) -> tuple[int, int]:
    """The route, and the position that c follows, beside one of its nearest routed customers."""
    old, most_stops = solution.visits[c], solution.stops.shape[1] - 2
    least, best_route, best_position, tried = math.inf, 0, 0, 0
    for v in net.neighbours[c, 1:]:
        r, j = int(solution.visits[v].route), solution.visits[v].position
        if r == NO_ROUTE or solution.routes[r].size >= most_stops:
            continue
        for position in range(j - 1, j + 1):
            a, b = solution.stops[r, position], solution.stops[r, position + 1]
            is_old = (a == old.before and b == old.after) or (b == old.before and a == old.after)
            cost = insertion_cost(net, solution, c, r, position)
            if cost < least and not is_old:
                least, best_route, best_position = cost, r, position
        tried += 1
        if tried >= neighbours and least < math.inf:
            break
    if neighbours > 1 or least == math.inf:  # the depot is a neighbour too
        for r in range(len(solution.routes)):
            for position in (0, solution.routes[r].size):
                cost = insertion_cost(net, solution, c, r, position)
                if cost < least and solution.routes[r].size < most_stops:
                    least, best_route, best_position = cost, r, position
    return best_route, best_position
