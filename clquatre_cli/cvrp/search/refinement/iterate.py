"""The refinement's main loop.

It follows AILS-II (Máximo, Cordeau and Nascimento, INFORMS Journal on Computing, 2024), with
simulated annealing in place of its threshold, and with a third way of putting customers back.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.jit.compiled import inlined, inplace
from clquatre_cli.base.jit.random import draw, draw_below
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import (
    NO_ROUTE,
    Chain,
    Marks,
    Snapshot,
    mark,
    members,
    save,
    set_route,
    unmark_all,
)
from clquatre_cli.cvrp.search.refinement.descent import descend, repair
from clquatre_cli.cvrp.search.refinement.recreate import CHEAPEST_THAT_FITS, recreate
from clquatre_cli.cvrp.search.refinement.ruin import KINDS, ruin
from clquatre_cli.cvrp.search.refinement.transplant import Graft, transplant

FITTING_SHARE = 0.35
MOST_REMOVED = 100
MOST_TRANSPLANTED = 12  # routes
COURSE = np.dtype(
    [
        ("iterations", "i8"),
        ("length", "f8"),  # of the current plan
        ("excess", "f8"),  # of the current plan: 0 once any has been feasible
        ("best", "f8"),  # the least length of a feasible plan
        ("omega", "f8", (KINDS,)),  # how many customers each kind of ruin removes
        # Set from outside.
        ("temperature", "f8"),
        ("novelty", "f8"),  # how many new edges an iteration should leave
        ("crossover", "f8"),  # the share of iterations that take routes from the donor
        ("price", "f8"),  # of a unit of overload
    ]
)


class Memory(NamedTuple):
    current: Snapshot
    best: Snapshot
    changed: Marks  # routes in which current differs from best
    removed: Marks  # customers
    graft: Graft
    course: Any  # one COURSE


@inplace
def iterate(net: Network, chain: Chain, memory: Memory, donor: Snapshot, iterations: int) -> None:
    course, status, stream, removed = (
        memory.course[0],
        chain.status[0],
        chain.stream,
        memory.removed,
    )
    for _ in range(iterations):
        kind, way, temperature = -1, CHEAPEST_THAT_FITS, course.temperature
        if course.iterations == 0:
            _load_first_plan(net, chain, memory)
        elif draw(stream) < course.crossover and transplant(
            net, chain, donor, memory.graft, removed, 1 + draw_below(stream, MOST_TRANSPLANTED)
        ):
            temperature = 0.0
        else:
            kind = max(0, draw_below(stream, KINDS + 1) - 1)  # a disc half of the time
            ruin(net, chain, removed, kind, int(course.omega[kind] + draw(stream)))
            way = way if draw(stream) < FITTING_SHARE else draw_below(stream, 2)
        recreate(net, chain, removed, way, course.price)
        if course.excess > 0:
            _touch_overloaded(chain)
        repair(net, chain)
        if not status.overloaded or course.excess > 0:
            descend(net, chain)
        if kind >= 0:
            _adapt_omega(net, chain, memory, kind)

        excess = max(status.excess, 1e-300) if status.overloaded else 0.0
        is_short = status.length < course.length - temperature * math.log(1 - draw(stream))
        if excess <= course.excess and (is_short or course.excess > 0):
            _accept(net, chain, memory, excess)
        else:
            _restore(net, chain, memory)
        unmark_all(chain.active)
        unmark_all(chain.touched)
        course.iterations += 1
        if chain.hurry[0]:
            return


@inlined
def _load_first_plan(net: Network, chain: Chain, memory: Memory) -> None:
    for r in range(len(chain.routes)):
        set_route(net, chain, r, memory.current.stops[r, 1:], memory.current.sizes[r])
    for c in range(1, len(chain.visits)):
        if chain.visits[c].route == NO_ROUTE:
            mark(memory.removed, c)


@inlined
def _touch_overloaded(chain: Chain) -> None:
    for r in range(len(chain.routes)):
        if chain.routes[r].excess > 0:
            mark(chain.touched, r)


@inlined
def _adapt_omega(net: Network, chain: Chain, memory: Memory, kind: int) -> None:
    course, old, new_edges = memory.course[0], memory.current.after, 0
    for c in members(chain.active):
        after = chain.visits[c].after
        new_edges += after != old[c] and (after == 0 or old[after] != c)
    omega = course.omega[kind] * (1 + 0.02 * max(1 - new_edges / course.novelty, -10.0))
    course.omega[kind] = min(max(omega, 1.0), min(len(net.demand) - 1, MOST_REMOVED))


@inlined
def _accept(net: Network, chain: Chain, memory: Memory, excess: float) -> None:
    course = memory.course[0]
    course.length, course.excess = chain.status[0].length, excess
    save(chain, memory.current, chain.touched)
    for r in members(chain.touched):
        mark(memory.changed, r)
    if excess == 0 and course.length < course.best - net.negligible:
        course.best = course.length
        save(chain, memory.best, memory.changed)
        unmark_all(memory.changed)


@inlined
def _restore(net: Network, chain: Chain, memory: Memory) -> None:
    for r in members(chain.touched):
        set_route(net, chain, int(r), memory.current.stops[r, 1:], memory.current.sizes[r])
    status, course = chain.status[0], memory.course[0]
    status.length, status.excess = course.length, course.excess  # so that round-off cannot build up
