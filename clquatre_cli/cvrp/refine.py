"""Refinement: ruin and recreate under simulated annealing, a slice of iterations at a time."""

import math
from collections.abc import Iterable

import numpy as np

from clquatre_cli.base.random import new_stream
from clquatre_cli.cvrp.fleet import UNSERVED, fleet_with, routes_of
from clquatre_cli.cvrp.heap import empty_heap
from clquatre_cli.cvrp.instance import Routes
from clquatre_cli.cvrp.network import Network
from clquatre_cli.cvrp.ruin_and_recreate import Marks, State, anneal

SLICE = 500  # iterations at one temperature, between looks at the clock
# Temperatures, as multiples of the usual distance between neighbouring customers.
HOTTEST = 1.0
COLDEST = 0.02
LIGHTEST_PENALTY = 0.1


def usual_iterations(customers: int) -> int:
    """The effort when there is no time limit."""
    return min(max(20_000 * customers, 50_000), 4_000_000) + 500 * customers


def _marks(room: int, members: Iterable[int] = ()) -> Marks:
    marks, listed = Marks(np.zeros(room + 1, np.int64), np.zeros(room, np.int64)), list(members)
    marks.members[: len(listed) + 1], marks.marked[listed] = [len(listed), *listed], 1
    return marks


class Refinement:
    def __init__(
        self, net: Network, routes: Routes, vehicles: int | None, rng: np.random.Generator
    ) -> None:
        nodes = len(net.demand)
        m = min(vehicles or math.ceil(1.2 * len(routes)) + 5, nodes - 1)
        trial, current, best = (fleet_with(net, m, routes) for _ in range(3))
        unserved = (np.flatnonzero(current.route_of[1:] == UNSERVED) + 1).tolist()
        total = math.fsum(current.length)
        self._net = net
        self._state = State(
            trial,
            current,
            best,
            _marks(m),
            _marks(m),
            _marks(m),
            _marks(nodes, unserved),
            _marks(nodes),
            empty_heap(nodes),
            new_stream(rng),
            np.array([total, math.inf if unserved else total]),
        )
        close = net.distance[np.arange(1, nodes)[:, None], net.neighbours[1:, 1:11]]
        self._spacing = math.fsum(close.ravel()) / max(1, close.size) or net.max_trip / 10
        self._weight = 1.0

    def advance(self, progress: float) -> None:
        """Run a slice of iterations. The temperature falls as `progress` goes from 0 to 1."""
        T = self._spacing * HOTTEST * (COLDEST / HOTTEST) ** progress
        feasible = anneal(self._net, self._state, SLICE, T, self._weight)
        # A tight fleet is searched best by crossing infeasible plans about half of the time.
        factor = 1.1 if 2 * feasible < SLICE else 0.95
        self._weight = min(max(self._weight * factor, LIGHTEST_PENALTY), 1e6)

    @property
    def routes(self) -> list[list[int]]:
        """The best feasible plan; until there is one, the plan that it started from."""
        return routes_of(self._state.best)
