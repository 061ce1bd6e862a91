"""Crossover: a group of another chain's routes takes the place of those that it overlaps most.

It is a form of Nagata and Kobayashi's selective route exchange (2010).
"""

from typing import NamedTuple

from clquatre_cli.base.arrays import Indices
from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.base.jit.random import draw_below
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import (
    Chain,
    Marks,
    Snapshot,
    mark,
    members,
    set_route,
    take_out,
    unmark_all,
)

_TRIES_FOR_A_DIFFERENCE = 30


class Graft(NamedTuple):
    group: Marks  # the donor's routes
    covered: Indices  # for each of our routes, how many of its customers the group has


@helper
def transplant(
    net: Network, chain: Chain, donor: Snapshot, graft: Graft, removed: Marks, most: int
) -> bool:
    """Leaves the customers that it displaces in `removed`. False if it finds no difference."""
    seed = _differing_customer(chain, donor)
    if seed == 0:
        return False
    for _ in range(most):
        s = donor.route_of[seed]
        mark(graft.group, s)
        for c in donor.stops[s, 1 : donor.sizes[s] + 1]:
            mark(removed, c)
            mark(chain.touched, chain.visits[c].route)
            graft.covered[chain.visits[c].route] += 1
        seed = _left_behind(chain, graft, removed)
        if seed == 0:
            break
    # Our routes are emptied, the most covered first, until the group has room.
    for _ in range(min(graft.group.size[0], chain.touched.size[0])):
        r = _most_covered(chain, graft, False)
        graft.covered[r] = -1
        for c in chain.stops[r, 1 : chain.routes[r].size + 1]:
            mark(removed, c)
    take_out(net, chain, removed)
    for r in members(chain.touched):
        graft.covered[r] = 0
    r = 0
    for s in members(graft.group):
        while r < len(chain.routes) and chain.routes[r].size:
            r += 1
        if r < len(chain.routes):
            set_route(net, chain, r, donor.stops[s, 1:], donor.sizes[s])
    unmark_all(graft.group)
    return True


@inlined
def _differing_customer(chain: Chain, donor: Snapshot) -> int:
    for _ in range(_TRIES_FOR_A_DIFFERENCE):
        c = 1 + draw_below(chain.stream, len(chain.visits) - 1)
        if donor.after[c] != chain.visits[c].after and donor.after[c] != chain.visits[c].before:
            return c
    return 0


@inlined
def _most_covered(chain: Chain, graft: Graft, partly: bool) -> int:
    best, highest = -1, 0.0
    for r in members(chain.touched):
        share = graft.covered[r] / chain.routes[r].size
        if share > highest and not (partly and share == 1):
            best, highest = int(r), share
    return best


@inlined
def _left_behind(chain: Chain, graft: Graft, removed: Marks) -> int:
    """A customer that the group lacks of the route that it nearly covers; 0 if there is none."""
    r = _most_covered(chain, graft, True)
    if r >= 0:
        size = chain.routes[r].size
        start = draw_below(chain.stream, size)
        for p in range(size):
            c = chain.stops[r, 1 + (start + p) % size]
            if not removed.marked[c]:
                return int(c)
    return 0
