"""Refinement as Python sees it: the chains' turns on the threads, and when to stop.

Each chain anneals a plan of its own, a slice of iterations at a time. In a round, each thread runs
one slice. Between rounds the caller can read the clock.
"""

import copy
import functools
import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from clquatre_cli.base.arrays import Indices
from clquatre_cli.base.jit.compiled import compile_for_arguments
from clquatre_cli.cvrp.model.instance import Instance, Routes
from clquatre_cli.cvrp.model.plan import Plan, checked_cost
from clquatre_cli.cvrp.search.network import Network
from clquatre_cli.cvrp.search.refinement import population
from clquatre_cli.cvrp.search.refinement.chain import Chain
from clquatre_cli.cvrp.search.refinement.iterate import iterate
from clquatre_cli.cvrp.search.refinement.local_search import descend, repair
from clquatre_cli.cvrp.search.refinement.route_pool import RoutePool
from clquatre_cli.cvrp.search.settings import SETTINGS

_LEAST_SPACING = 1e-9  # for an instance whose nodes all lie at one point

# Is told the share of a phase's usual effort that is spent, and returns the phase's progress, which
# may go by the clock instead. The phase ends at 1.
Pace = Callable[[float], float]


class Refinement:
    """Use it in a `with` block, which ends its threads."""

    def __init__(
        self,
        net: Network,
        routes: Routes,
        vehicles: int | None,
        rng: np.random.Generator,
        threads: int = 1,
        time_is_up: Indices | None = None,
        recombines: bool = False,
    ) -> None:
        """`routes` may leave customers out. `vehicles` is None for a free fleet.

        A refinement that recombines pooled routes does not repeat, as its solver goes by the clock.
        """
        free_fleet = math.ceil(SETTINGS.free_fleet_factor * len(routes)) + SETTINGS.free_fleet_extra
        fleet = min(vehicles or free_fleet, len(net.demand) - 1)
        if time_is_up is None:
            time_is_up = np.zeros(1, np.int64)
        self._net, self._rng, self._threads = net, rng, threads
        self._new_chain = functools.partial(Chain, net, fleet, _spacing(net), rng, time_is_up)
        self._first_routes = routes
        # In the order of their turns.
        self._chains = deque(self._new_chain(routes) for _ in range(threads))
        self._leader = self._chains[0]  # with the best plan so far, even if it was given up since
        self._first_size: int | None = None  # of the population, once the speed is known
        self._route_pool = RoutePool(net, fleet, rng) if recombines else None
        self._rounds = 0
        self._executor = ThreadPoolExecutor(threads)

    def __enter__(self) -> "Refinement":
        return self

    def __exit__(self, *_: object) -> None:
        self._executor.shutdown()

    def compile_local_search(self) -> None:
        """Into the cache, for another process that is compiling `iterate`."""
        for step in (repair, descend):
            compile_for_arguments(step, self._net, self._leader.solution)

    @property
    def iterations(self) -> int:
        """Of the chains that are left."""
        return sum(chain.iterations for chain in self._chains)

    @property
    def routes(self) -> list[list[int]]:
        """The best feasible plan; none until there is one."""
        return self._leader.best_routes

    def advance(self, progress: float) -> None:
        """One round. The chains cool, and grow fewer, as `progress` goes from 0 to 1."""
        self._resize(progress)
        if self._route_pool and self._is_time_to_recombine(progress):
            self._recombine(self._route_pool)
        at_work = list(self._chains)[: self._threads]
        slices = [self._slice_for(chain, progress) for chain in at_work]
        if self._threads == 1:
            slices[0]()
        else:
            for future in [self._executor.submit(each) for each in slices]:
                future.result()
        self._chains.rotate(-self._threads)
        self._rounds += 1
        self._leader = min(self._leader, *at_work, key=lambda chain: chain.best_length)
        for chain in at_work:
            excess, length = chain.standing
            if self._route_pool and excess == 0:
                self._route_pool.add(chain.annealing.current, length)

    def _resize(self, progress: float) -> None:
        """A short trial shows how many iterations there will be, and so how many chains to have."""
        if progress < SETTINGS.trial_share:
            return
        chains = self._chains
        if self._first_size is None:
            customers = len(self._net.demand) - 1
            self._first_size = population.first_size(self.iterations / progress, customers)
            for _ in range(len(chains), self._first_size):
                chains.append(self._new_chain(self._first_routes))
        while len(chains) > max(population.size_at(progress, self._first_size), self._threads):
            chains.remove(population.weakest(list(chains)))

    def _is_time_to_recombine(self, progress: float) -> bool:
        """Not in the last interval, where the solver could overrun the time limit."""
        interval = SETTINGS.recombination_interval
        if progress < SETTINGS.first_recombination or self._leader.best_length == math.inf:
            return False
        rounds_left = self._rounds * (1 - progress) / progress
        return self._rounds % interval == 0 and rounds_left >= interval

    def _recombine(self, pool: RoutePool) -> None:
        """A shorter plan takes its parent's place, so that one family cannot crowd out the rest."""
        leader = self._leader
        if routes := pool.recombined(leader.annealing.best, leader.best_length):
            if leader in self._chains:
                self._chains.remove(leader)
            self._chains.appendleft(self._new_chain(routes))

    def _slice_for(self, chain: Chain, progress: float) -> Callable[[], None]:
        """Late in the refinement, the chain gets another one's plan to take routes from."""
        donors = []
        if progress >= SETTINGS.first_exchange:
            donors = [other for other in self._chains if other is not chain and other.iterations]
        chain.prepare(progress, has_donor=bool(donors))
        donor = donors[self._rng.integers(len(donors))] if donors else chain
        plan, iterations = donor.annealing.current, SETTINGS.iterations_per_slice
        if self._threads > 1:
            plan = copy.deepcopy(plan)  # as another thread may go on changing it
            iterations *= SETTINGS.slices_for_a_thread
        return functools.partial(
            iterate, self._net, chain.solution, chain.annealing, plan, iterations
        )


def finished_plan(
    instance: Instance,
    routes: list[list[int]],
    refinement: Refinement | None,
    pace: Pace = lambda spent: spent,
) -> Plan:
    """The decoded routes, or their refinement if that is shorter. Costs are checked afresh."""
    search_cost = checked_cost(instance, routes)
    if refinement is None:
        return Plan(routes, search_cost, search_cost, instance)
    effort = _usual_iterations(instance.nodes - 1)
    with refinement:
        progress = pace(0.0)
        while progress < 1 or refinement.iterations == 0:  # one round, even if the time is up
            refinement.advance(min(progress, 1))
            progress = pace(refinement.iterations / effort)
    refined_cost = checked_cost(instance, refinement.routes)
    if refined_cost < search_cost:
        return Plan(refinement.routes, refined_cost, search_cost, instance)
    return Plan(routes, search_cost, search_cost, instance)


def _usual_iterations(customers: int) -> int:
    fewest, most = SETTINGS.iteration_limits
    limited = min(max(SETTINGS.iterations_per_customer * customers, fewest), most)
    return limited + SETTINGS.extra_iterations_per_customer * customers


def _spacing(net: Network) -> float:
    """The mean distance to a customer's nearest neighbours, without forbidden or outlying ones."""
    customers = np.arange(1, len(net.demand))[:, None]
    close = net.distance[customers, net.neighbours[1:, 1 : SETTINGS.spacing_neighbours + 1]]
    close = close[close > 0] if close.any() else np.append(net.distance[0, 1:], _LEAST_SPACING)
    first_quartile = np.quantile(close, 0.25, method="lower")
    return float(close[close <= SETTINGS.spacing_outlier * first_quartile].mean())
