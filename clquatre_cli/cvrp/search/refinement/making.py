"""Making the move that `try_moves` found. u is at place i of route R, and v at place j of S."""

from typing import Any, cast

import numpy as np

from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import Chain, find_spare, set_route
from clquatre_cli.cvrp.search.refinement.moves import AFTER, BEFORE, HEADS, OPEN, SPLIT, SWAP, TAILS

# Typed, so that each helper below is compiled once and not for every literal.
_EMPTY, _UP, _DOWN, _NOWHERE = cast(list[int], list(np.array([0, 1, -1, -1])))


@inlined
def _copied(source: Any, start: int, end: int, step: int, draft: Any, size: int) -> int:
    """Append source[start:end:step] to a draft of this size, and return its new size."""
    for p in range(start, end, step):
        draft[np.uint64(size)] = source[np.uint64(p)]
        size += 1
    return size


@inlined
def _exchanged(stops: Any, size: int, leaving: int, c: int, place: int, draft: Any) -> int:
    """Draft the route without the customer at `leaving`, and with c after `place`."""
    count = 0
    for p in range(size + 1):
        if p and p != leaving:
            draft[np.uint64(count)], count = stops[np.uint64(p)], count + 1
        if p == place:
            draft[np.uint64(count)], count = c, count + 1
    return count


@helper
def make_move(net: Network, chain: Chain) -> None:
    status, one, two = chain.status[0], chain.drafts[0], chain.drafts[1]
    kind, u, v = status.kind, int(status.u), int(status.v)
    r, i = int(chain.visits[u].route), int(chain.visits[u].place)
    s, j = int(chain.visits[v].route), int(chain.visits[v].place)
    if kind in (OPEN, SPLIT):
        s, j, kind = status.spare, int(kind == SPLIT), AFTER if kind == OPEN else TAILS
    R, S, m, n = chain.stops[r], chain.stops[s], chain.routes[r].size, chain.routes[s].size
    if kind in (AFTER, BEFORE):
        place = j - (kind == BEFORE)
        first = _exchanged(R, m, i, u, place if r == s else _NOWHERE, one)
        second = _exchanged(S, n, _NOWHERE, u, place, two)
    elif kind == SWAP:
        first = _exchanged(R, m, i, v, int(status.v_place), one)
        second = _exchanged(S, n, j, u, int(status.u_place), two)
    elif kind == TAILS:
        first = _copied(S, j, n + 1, _UP, one, _copied(R, _UP, i + 1, _UP, one, _EMPTY))
        second = _copied(R, i + 1, m + 1, _UP, two, _copied(S, _UP, j, _UP, two, _EMPTY))
    elif kind == HEADS:
        i, j = int(status.u_place), int(status.v_place)
        first = _copied(S, j, _EMPTY, _DOWN, one, _copied(R, _UP, i + 1, _UP, one, _EMPTY))
        second = _copied(S, j + 1, n + 1, _UP, two, _copied(R, m, i, _DOWN, two, _EMPTY))
    else:
        turned = _copied(R, j, i - 1, _DOWN, one, _copied(R, _UP, i, _UP, one, _EMPTY))
        first, second = _copied(R, j + 1, m + 1, _UP, one, turned), _EMPTY
    set_route(net, chain, r, one, first)
    if s != r:
        set_route(net, chain, s, two, second)
        find_spare(chain)
