"""The main loop of the refinement, for one chain: perturb, repair, descend, accept or go back.

It looks for the shortest plan that keeps every route within its limits on load and length.

Source: AILS-II of Máximo, Cordeau and Nascimento (INFORMS Journal on Computing, 2024). We depart
from it in three ways. Simulated annealing takes the place of its threshold for acceptance. There is
a third rule for putting customers back. And chains exchange routes.

Until a plan is feasible, any plan whose excess is no greater is accepted.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.jit.compiled import inlined, inplace
from clquatre_cli.base.jit.random import draw, draw_below
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.index_set import IndexSet, add, clear, members
from clquatre_cli.cvrp.search.refinement.local_search import descend, repair
from clquatre_cli.cvrp.search.refinement.recreate import (
    CHEAPEST_THAT_FITS,
    draw_insertion_rule,
    recreate,
)
from clquatre_cli.cvrp.search.refinement.route_exchange import RouteGroup, exchange_routes
from clquatre_cli.cvrp.search.refinement.ruin import RADIAL, RUIN_KINDS, draw_ruin_kind, ruin
from clquatre_cli.cvrp.search.refinement.solution import (
    NO_ROUTE,
    Snapshot,
    Solution,
    save_routes,
    set_route,
)
from clquatre_cli.cvrp.search.settings import SETTINGS

_LEAST_EXCESS = 1e-300  # of an overloaded plan, whose running total may have rounded to 0
ANNEALING_STATE = np.dtype(
    [
        ("iterations", "i8"),
        ("length", "f8"),  # of the current plan
        ("excess", "f8"),  # of the current plan: 0 once any has been feasible
        ("best_length", "f8"),  # of a feasible plan
        ("removals", "f8", (RUIN_KINDS,)),  # how many customers each kind of ruin removes: ω
        # `Chain` sets these.
        ("temperature", "f8"),
        ("new_edges_wanted", "f8"),
        ("exchange_share", "f8"),
        ("overload_price", "f8"),  # of a unit of load
    ]
)


class Annealing(NamedTuple):
    """What one chain keeps from one iteration to the next, beside its solution."""

    current: Snapshot  # the last plan that was accepted
    best: Snapshot
    changed: IndexSet  # the routes in which those two differ
    removed: IndexSet  # customers
    group: RouteGroup
    state: Any  # one ANNEALING_STATE


@inplace
def iterate(
    net: Network, solution: Solution, annealing: Annealing, donor: Snapshot, iterations: int
) -> None:
    """The very first iteration completes and improves the plan in `annealing.current`."""
    state, status = annealing.state[0], solution.status[0]
    stream, removed = solution.stream, annealing.removed
    for _ in range(iterations):
        has_exchanged = False
        if state.iterations == 0:
            _load_first_plan(net, solution, annealing)
        elif draw(stream) < state.exchange_share:
            routes = 1 + draw_below(stream, SETTINGS.most_exchanged_routes)
            has_exchanged = exchange_routes(net, solution, donor, annealing.group, removed, routes)

        ruins = state.iterations > 0 and not has_exchanged
        kind, rule = RADIAL, CHEAPEST_THAT_FITS
        if ruins:
            kind = draw_ruin_kind(stream)
            count = int(state.removals[kind] + draw(stream))  # rounded up or down at random
            ruin(net, solution, removed, kind, count)
            rule = draw_insertion_rule(stream)
        recreate(net, solution, removed, rule, state.overload_price)

        was_feasible = state.excess <= 0
        if not was_feasible:
            _touch_overloaded(solution)
        repair(net, solution)
        if not (status.overloaded and was_feasible):  # such a plan is rejected in any case
            descend(net, solution)
        if ruins:
            _adapt_removals(net, solution, annealing, kind)

        excess = max(status.excess, _LEAST_EXCESS) if status.overloaded else 0.0
        temperature = 0.0 if has_exchanged else state.temperature  # an exchange must be a gain
        is_short_enough = status.length < state.length - temperature * math.log(1 - draw(stream))
        if excess <= state.excess and (is_short_enough or not was_feasible):
            _accept(net, solution, annealing, excess)
        else:
            _go_back(net, solution, annealing)
        clear(solution.active)
        clear(solution.touched)
        state.iterations += 1
        if solution.time_is_up[0]:
            return


@inlined
def _load_first_plan(net: Network, solution: Solution, annealing: Annealing) -> None:
    """A decoded plan may leave customers out. They count as removed."""
    for r in range(len(solution.routes)):
        set_route(net, solution, r, annealing.current.stops[r, 1:], annealing.current.sizes[r])
    for c in range(1, len(solution.visits)):
        if solution.visits[c].route == NO_ROUTE:
            add(annealing.removed, c)


@inlined
def _touch_overloaded(solution: Solution) -> None:
    """So that the repair sees to them."""
    for r in range(len(solution.routes)):
        if solution.routes[r].excess > 0:
            add(solution.touched, r)


@inlined
def _adapt_removals(net: Network, solution: Solution, annealing: Annealing, kind: int) -> None:
    """Remove more if the local search undid too much of the ruin, and fewer if too little."""
    state, old_after, new_edges = annealing.state[0], annealing.current.after, 0
    for c in members(solution.active):
        after = solution.visits[c].after
        new_edges += after != old_after[c] and (after == 0 or old_after[after] != c)
    shortfall = max(1 - new_edges / state.new_edges_wanted, -SETTINGS.largest_miss)
    removals = state.removals[kind] * (1 + SETTINGS.removal_rate * shortfall)
    most = min(len(net.demand) - 1, SETTINGS.most_removals)
    state.removals[kind] = min(max(removals, 1.0), most)


@inlined
def _accept(net: Network, solution: Solution, annealing: Annealing, excess: float) -> None:
    state = annealing.state[0]
    state.length, state.excess = solution.status[0].length, excess
    save_routes(solution, annealing.current, solution.touched)
    for r in members(solution.touched):
        add(annealing.changed, r)
    if excess == 0 and state.length < state.best_length - net.negligible:
        state.best_length = state.length
        save_routes(solution, annealing.best, annealing.changed)
        clear(annealing.changed)


@inlined
def _go_back(net: Network, solution: Solution, annealing: Annealing) -> None:
    current, state, status = annealing.current, annealing.state[0], solution.status[0]
    for r in members(solution.touched):
        set_route(net, solution, int(r), current.stops[r, 1:], current.sizes[r])
    status.length, status.excess = state.length, state.excess  # so that round-off cannot build up
