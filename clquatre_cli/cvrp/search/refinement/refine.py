"""Refinement: one annealed chain on each thread, a slice of iterations at a time."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from clquatre_cli.base.arrays import Indices
from clquatre_cli.base.jit.random import new_stream
from clquatre_cli.cvrp.model.instance import Routes
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement.chain import (
    Chain,
    empty_chain,
    empty_marks,
    empty_snapshot,
)
from clquatre_cli.cvrp.search.refinement.iterate import COURSE, Memory, iterate
from clquatre_cli.cvrp.search.refinement.transplant import Graft

SLICE = 100  # iterations at one temperature, between looks at the clock
# At the start and at the end. Temperatures are multiples of the usual distance between neighbours.
TEMPERATURES = (0.7, 0.035)
NOVELTIES = (25, 12)
CROSSOVER = 0.05
PRICE = 100  # of a usual demand's worth of overload, in the same unit


def usual_iterations(customers: int) -> int:
    """The effort when there is no time limit."""
    return min(max(300 * customers, 3000), 60_000) + 10 * customers


def _falling(ends: tuple[float, float], progress: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** progress


def _spacing(net: Network) -> float:
    """The usual distance to a customer's ten nearest. Forbidden and outlying ones do not count."""
    close = net.distance[np.arange(1, len(net.demand))[:, None], net.neighbours[1:, 1:11]]
    close = close[close > 0] if close.any() else np.append(net.distance[0, 1:], 1e-9)
    return float(close[close <= 100 * np.quantile(close, 0.25, method="lower")].mean())


class Refinement:
    """Use it in a `with` block, which ends its threads."""

    def __init__(
        self,
        net: Network,
        routes: Routes,
        vehicles: int | None,
        rng: np.random.Generator,
        threads: int = 1,
        hurry: Indices | None = None,
    ) -> None:
        fleet = min(vehicles or math.ceil(1.2 * len(routes)) + 5, len(net.demand) - 1)
        hurry = np.zeros(1, np.int64) if hurry is None else hurry
        self._net, self._spacing, self._rng = net, _spacing(net), rng
        self._chains = [empty_chain(net, fleet, new_stream(rng), hurry) for _ in range(threads)]
        self._memories = [self._memory(chain, routes) for chain in self._chains]
        self._pool = ThreadPoolExecutor(threads)

    def __enter__(self) -> "Refinement":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def _memory(self, chain: Chain, routes: Routes) -> Memory:
        vehicles, current, course = len(chain.routes), empty_snapshot(chain), np.zeros(1, COURSE)
        for r, route in enumerate(routes):
            current.stops[r, 1 : len(route) + 1], current.sizes[r] = route, len(route)
        course["best"], course["excess"], course["omega"] = math.inf, math.inf, 10
        course["price"] = PRICE * self._spacing / (self._net.demand.mean() or 1)
        return Memory(
            current=current,
            best=empty_snapshot(chain),
            changed=empty_marks(vehicles),
            removed=empty_marks(len(chain.visits)),
            graft=Graft(group=empty_marks(vehicles), covered=np.zeros(vehicles, np.int64)),
            course=course,
        )

    @property
    def iterations(self) -> int:
        return int(self._memories[0].course["iterations"][0])

    def advance(self, progress: float) -> None:
        """The temperature falls as `progress` goes from 0 to 1."""
        count = len(self._chains)
        for memory in self._memories:
            memory.course["temperature"] = self._spacing * _falling(TEMPERATURES, progress)
            memory.course["novelty"] = _falling(NOVELTIES, progress)
            memory.course["crossover"] = CROSSOVER if count > 1 and self.iterations else 0
        if count == 1:
            iterate(self._net, self._chains[0], memory, memory.current, SLICE)
            return
        # Copies, as their owners go on changing them.
        plans = [copy.deepcopy(each.current) for each in self._memories]
        donors = np.roll(np.arange(count), self._rng.integers(1, count))
        slices = [
            self._pool.submit(iterate, self._net, chain, memory, plans[donor], 2 * SLICE)
            for chain, memory, donor in zip(self._chains, self._memories, donors, strict=True)
        ]
        for each in slices:
            each.result()

    @property
    def routes(self) -> list[list[int]]:
        """The best feasible plan; none until there is one."""
        best = min(self._memories, key=lambda memory: memory.course["best"][0]).best
        return [best.stops[r, 1 : size + 1].tolist() for r, size in enumerate(best.sizes) if size]
