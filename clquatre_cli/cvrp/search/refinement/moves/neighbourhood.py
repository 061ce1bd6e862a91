"""Trying every move of one customer with its neighbours, and applying the best.

Moves are tried only between customers that lie close together: the granular neighbourhood of Toth
and Vigo (INFORMS Journal on Computing 15, 2003).
"""

from typing import Any

from clquatre_cli.base.arrays import unsigned
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.cvrp.search.network import Network, longest_allowed
from clquatre_cli.cvrp.search.refinement.moves.best_move import (
    JOIN_HEADS,
    NEW_ROUTE,
    RELOCATE_AFTER,
    RELOCATE_BEFORE,
    SPLIT_ROUTE,
    SWAP_STAR,
    SWAP_TAILS,
    route_pair,
)
from clquatre_cli.cvrp.search.refinement.moves.new_route import try_new_route
from clquatre_cli.cvrp.search.refinement.moves.relocate import (
    draft_relocate,
    try_relocate,
    try_relocate_within,
)
from clquatre_cli.cvrp.search.refinement.moves.swap_star import draft_swap_star, try_swap_star
from clquatre_cli.cvrp.search.refinement.moves.swap_tails import (
    draft_join_heads,
    draft_swap_tails,
    try_join_heads,
    try_swap_tails,
)
from clquatre_cli.cvrp.search.refinement.moves.two_opt import draft_two_opt, try_two_opt
from clquatre_cli.cvrp.search.refinement.solution import (
    NO_ROUTE,
    Solution,
    find_spare,
    set_route,
)
from clquatre_cli.cvrp.search.settings import SETTINGS


@helper
def try_moves(
    net: Network, solution: Solution, u: Any, neighbours: int, radius: float, since: int
) -> None:
    """With up to `neighbours` customers, most of them within `radius`.

    A move is tried only if one of its routes has changed after the time `since` on the clock.
    """
    U, status, vehicles = solution.visits[u], solution.status[0], len(solution.routes)
    route = solution.routes[U.route]
    has_changed = route.changed_at > since
    neighbours = min(neighbours, net.neighbours.shape[1] - 1)

    # Near the depot, both ends of every route are neighbours too. Of many routes, some take turns.
    is_near_depot = net.distance[u, 0] <= net.distance[u, net.neighbours[u, neighbours]]
    route_ends = 2 * min(vehicles, SETTINGS.depot_routes) if is_near_depot else 0
    first_route = status.clock % vehicles if route_ends < 2 * vehicles else 0
    while (
        neighbours > SETTINGS.fewest_neighbours
        and net.distance[u, net.neighbours[u, neighbours]] > radius
    ):
        neighbours = int(neighbours * SETTINGS.neighbour_cut)

    # One loop serves both kinds of neighbour, so that the moves are compiled into it only once.
    for k in range(neighbours + route_ends):
        if k < neighbours:
            v = net.neighbours[u, unsigned(k + 1)]
        else:
            v = _route_end(solution, first_route, k - neighbours)
            if v == 0 or v == u:
                continue
        s = solution.visits[v].route
        if s == U.route:
            # A new order of stops can relieve an excess of length, but not one of load.
            is_too_long = route.length > longest_allowed(net, route.service)
            if has_changed and (not status.is_repairing or is_too_long):
                try_relocate_within(net, solution, u, v)
                try_two_opt(net, solution, u, v)
        elif has_changed or solution.routes[s].changed_at > since:
            pair = route_pair(net, solution, u, v)
            try_relocate(net, solution, u, v, pair)
            try_swap_tails(net, solution, u, v, pair)
            try_swap_tails(net, solution, v, u, pair)
            try_join_heads(net, solution, u, v, pair)
            try_swap_star(net, solution, u, v, pair)
    if status.spare != NO_ROUTE and route.size > 1 and has_changed:
        try_new_route(net, solution, u)


@inlined
def _route_end(solution: Solution, first_route: int, k: int) -> Any:
    """The first and then the last customer of each route in turn. An empty route gives 0."""
    r = first_route + k // 2
    if r >= len(solution.routes):
        r -= len(solution.routes)
    return solution.stops[r, solution.routes[r].size if k % 2 else 1]


@helper
def apply_best_move(net: Network, solution: Solution) -> None:
    status = solution.status[0]
    kind, u, v = status.move_kind, int(status.u), int(status.v)
    r, i = int(solution.visits[u].route), int(solution.visits[u].position)
    s, j = int(solution.visits[v].route), int(solution.visits[v].position)
    if kind in (NEW_ROUTE, SPLIT_ROUTE):
        s, j = status.spare, 0
    elif kind in (RELOCATE_BEFORE, SWAP_TAILS):
        j -= 1  # s is cut before v

    if kind in (RELOCATE_AFTER, RELOCATE_BEFORE, NEW_ROUTE):
        size_r, size_s = draft_relocate(solution, u, s, j)
    elif kind in (SWAP_TAILS, SPLIT_ROUTE):
        size_r, size_s = draft_swap_tails(solution, r, i, s, j)
    elif kind == JOIN_HEADS:
        i, j = int(status.u_position), int(status.v_position)
        size_r, size_s = draft_join_heads(solution, r, i, s, j)
    elif kind == SWAP_STAR:
        size_r, size_s = draft_swap_star(solution, u, v)
    else:
        size_r, size_s = draft_two_opt(solution, r, i, j)

    set_route(net, solution, r, solution.drafts[0], size_r)
    if s != r:
        set_route(net, solution, s, solution.drafts[1], size_s)
        find_spare(solution)
