"""Crossover: a group of routes from another chain's plan, the donor, replaces some of ours.

It is a form of Nagata and Kobayashi's selective route exchange (PPSN XI, 2010). They improve a
random group by local search. We grow one from a customer at which the plans differ, each time by
the donor's route that helps to complete the route of ours that is most nearly covered.
"""

from typing import NamedTuple

from clquatre_cli.base.arrays import Indices
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.base.jit.random import draw_below
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.index_set import IndexSet, add, clear, members
from clquatre_cli.cvrp.search.refinement.solution import (
    NO_ROUTE,
    Snapshot,
    Solution,
    remove_customers,
    set_route,
)
from clquatre_cli.cvrp.search.settings import SETTINGS

_NO_CUSTOMER = 0


class RouteGroup(NamedTuple):
    """Working space, which is empty between exchanges."""

    routes: IndexSet  # the donor's
    covered: Indices  # for each of our routes, how many of its customers those serve


@helper
def exchange_routes(
    net: Network,
    solution: Solution,
    donor: Snapshot,
    group: RouteGroup,
    removed: IndexSet,
    most_routes: int,
) -> bool:
    """Leaves the customers that it displaces in `removed`. False if it finds no difference."""
    customer = _differing_customer(solution, donor)
    if customer == _NO_CUSTOMER:
        return False
    for _ in range(most_routes):
        s = donor.route_of[customer]
        add(group.routes, s)
        for c in donor.stops[s, 1 : donor.sizes[s] + 1]:
            add(removed, c)
            add(solution.touched, solution.visits[c].route)
            group.covered[solution.visits[c].route] += 1
        customer = _uncovered_customer(solution, group, removed)
        if customer == _NO_CUSTOMER:
            break

    # As many of our routes are emptied as the group has, the most covered first.
    for _ in range(min(group.routes.size[0], solution.touched.size[0])):
        r = _most_covered(solution, group, False)
        group.covered[r] = 0
        for c in solution.stops[r, 1 : solution.routes[r].size + 1]:
            add(removed, c)
    remove_customers(net, solution, removed)
    for r in members(solution.touched):
        group.covered[r] = 0

    empty = 0
    for s in members(group.routes):
        while empty < len(solution.routes) and solution.routes[empty].size > 0:
            empty += 1
        if empty < len(solution.routes):
            set_route(net, solution, empty, donor.stops[s, 1:], donor.sizes[s])
    clear(group.routes)
    return True


@inlined
def _differing_customer(solution: Solution, donor: Snapshot) -> int:
    """A random one whose successor in the donor is not beside it in our plan."""
    for _ in range(SETTINGS.exchange_tries):
        c = 1 + draw_below(solution.stream, len(solution.visits) - 1)
        visit = solution.visits[c]
        if donor.after[c] != visit.after and donor.after[c] != visit.before:
            return c
    return _NO_CUSTOMER


@inlined
def _most_covered(solution: Solution, group: RouteGroup, only_partly: bool) -> int:
    """The route of ours of which the group serves the largest share, or NO_ROUTE."""
    best, highest = NO_ROUTE, 0.0
    for r in members(solution.touched):
        share = group.covered[r] / solution.routes[r].size
        if share > highest and not (only_partly and share == 1):
            best, highest = int(r), share
    return best


@inlined
def _uncovered_customer(solution: Solution, group: RouteGroup, removed: IndexSet) -> int:
    """A random one that the group lacks, of the route that it most nearly covers."""
    r = _most_covered(solution, group, True)
    if r != NO_ROUTE:
        size = solution.routes[r].size
        start = draw_below(solution.stream, size)
        for step in range(size):
            c = solution.stops[r, 1 + (start + step) % size]
            if not removed.contains[c]:
                return int(c)
    return _NO_CUSTOMER
