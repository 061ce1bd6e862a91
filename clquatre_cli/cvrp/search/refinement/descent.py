"""Making a plan feasible again, and then shorter, by moves near what has changed."""

import math
from typing import Any

import numpy as np

from clquatre_cli.base.jit.compiled import helper
from clquatre_cli.base.jit.random import draw
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import Chain
from clquatre_cli.cvrp.search.refinement.making import make_move
from clquatre_cli.cvrp.search.refinement.moves import NONE, try_moves

NEIGHBOURS = 20
RADIUS = 1.2  # within which they lie, as a multiple of a customer's two legs
REPAIR_NEIGHBOURS = (14, 24, 60)  # more are tried only if fewer give no move
UNCHANGED_SHARE = 0.25  # of an overloaded route's other customers, tried at first
_EVER: Any = np.int64(-1)  # typed, or `try_moves` would be compiled again for the literal


@helper
def repair(net: Network, chain: Chain) -> None:
    """While a route is over a limit, make its move that costs least for each unit of relief."""
    status, has_moved = chain.status[0], True
    status.is_repairing = True
    while status.overloaded and has_moved:
        has_moved, k = False, 0
        while k < chain.touched.size[0]:
            r, k, effort = chain.touched.members[k], k + 1, 0
            while (
                chain.routes[r].excess > 0
                and effort < len(REPAIR_NEIGHBOURS)
                and not chain.hurry[0]
            ):
                status.score, status.kind = math.inf, NONE
                for u in chain.stops[r, 1 : chain.routes[r].size + 1]:
                    if effort or chain.active.marked[u] or draw(chain.stream) < UNCHANGED_SHARE:
                        try_moves(net, chain, u, REPAIR_NEIGHBOURS[effort], math.inf, _EVER)
                if status.kind == NONE:
                    effort += 1
                else:
                    make_move(net, chain)
                    has_moved = True


@helper
def descend(net: Network, chain: Chain) -> None:
    """Each active customer makes its best move, and looks again once its route has changed."""
    status, has_moved = chain.status[0], True
    status.is_repairing = False
    while has_moved:
        has_moved, k = False, 0
        while k < chain.active.size[0] and not chain.hurry[0]:
            u, k = chain.active.members[k], k + 1
            visit = chain.visits[u]
            since = visit.looked_at
            if since < chain.routes[visit.route].changed_at:
                visit.looked_at, status.score, status.kind = status.clock, -net.negligible, NONE
                try_moves(net, chain, u, NEIGHBOURS, RADIUS * (visit.leg_in + visit.leg_out), since)
                if status.kind != NONE:
                    make_move(net, chain)
                    has_moved = True
