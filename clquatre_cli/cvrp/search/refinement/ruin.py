"""Removing customers: a disc about one of them, or strings of neighbours on their routes."""

import numpy as np

from clquatre_cli.base.jit.compiled import helper
from clquatre_cli.base.jit.random import draw_below
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import Chain, Marks, mark, take_out

KINDS = 3
DISC, NEARBY_STRINGS, SCATTERED_STRINGS = range(KINDS)
LONGEST_NEARBY_STRING = 10


@helper
def ruin(net: Network, chain: Chain, removed: Marks, kind: int, count: int) -> None:
    stream, customers = chain.stream, len(net.demand) - 1
    longest = count if kind == SCATTERED_STRINGS else LONGEST_NEARBY_STRING
    for c in net.neighbours[1 + draw_below(stream, customers)]:
        if kind == SCATTERED_STRINGS:
            c = np.uint16(1 + draw_below(stream, customers))
        visit, wanted = chain.visits[c], count - removed.size[0]
        if wanted <= 0:
            break
        if kind == DISC:
            mark(removed, c)
        elif not chain.touched.marked[visit.route]:
            size = chain.routes[visit.route].size
            length = min(wanted, 1 + draw_below(stream, min(size, longest)))
            earliest, latest = max(1, visit.place - length + 1), min(visit.place, size - length + 1)
            start = earliest + draw_below(stream, latest - earliest + 1)
            for p in range(start, start + length):
                mark(removed, chain.stops[visit.route, p])
        mark(chain.touched, visit.route)
    take_out(net, chain, removed)
