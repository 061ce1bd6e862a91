"""Removing customers from a plan, so that `recreate` can put them back differently.

Radial removal is that of Schrimpf and others (Journal of Computational Physics 159, 2000). A
string is a stretch of one route. Adjacent strings are those of Christiaens and Vanden Berghe
(Transportation Science 54, 2020), without their split strings, and with a given number of
customers in place of a number of strings.
"""

import numpy as np

from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.base.jit.random import Stream, draw_below
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.index_set import IndexSet, add
from clquatre_cli.cvrp.search.refinement.solution import Solution, remove_customers
from clquatre_cli.cvrp.search.settings import SETTINGS

RADIAL = 0  # a random customer, and those nearest to it
ADJACENT_STRINGS = 1  # a string from each of the routes that pass nearest to it
RANDOM_STRINGS = 2  # strings from routes anywhere
RUIN_KINDS = 3


@inlined
def draw_ruin_kind(stream: Stream) -> int:
    """Radial half of the time, and each of the others a quarter."""
    return max(RADIAL, draw_below(stream, RUIN_KINDS + 1) - 1)


@helper
def ruin(net: Network, solution: Solution, removed: IndexSet, kind: int, count: int) -> None:
    """Move up to `count` customers into `removed`. No route may be touched yet."""
    stream, customers = solution.stream, len(net.demand) - 1
    longest = count if kind == RANDOM_STRINGS else SETTINGS.longest_adjacent_string
    centre = 1 + draw_below(stream, customers)
    for c in net.neighbours[centre]:
        if kind == RANDOM_STRINGS:
            c = np.uint16(1 + draw_below(stream, customers))
        visit, wanted = solution.visits[c], count - removed.size[0]
        if wanted <= 0:
            break
        if kind == RADIAL:
            add(removed, c)
        elif not solution.touched.contains[visit.route]:  # one string a route, which includes c
            size = solution.routes[visit.route].size
            length = min(wanted, 1 + draw_below(stream, min(size, longest)))
            earliest = max(1, visit.position - length + 1)
            latest = min(visit.position, size - length + 1)
            start = earliest + draw_below(stream, latest - earliest + 1)
            for position in range(start, start + length):
                add(removed, solution.stops[visit.route, position])
        add(solution.touched, visit.route)
    remove_customers(net, solution, removed)
