"""The runs behind `solve_cvrp`: each a search through a decoder and then a refinement."""

import functools
import importlib
import math
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from clquatre_cli.base.jit.first_compilation import compile_on_two_cores
from clquatre_cli.base.system.notes import progress_bar
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.plan import Plan
from clquatre_cli.cvrp.readers.lookup import EXAMPLES, load_instance
from clquatre_cli.cvrp.search.decoding.problem import RoutingProblem
from clquatre_cli.cvrp.search.network import Network, network_of
from clquatre_cli.cvrp.search.refinement.refine import Pace, Refinement, finished_plan
from clquatre_cli.optimizers.registry import new_optimizer

SEARCH_SHARE = 0.01  # of a time limit: refinement gains far more in a second than the search does
_NODES_BETWEEN_CLOCK_READINGS = 1000
_GRACE_SECONDS = 0.05  # that a decoding may overrun before it leaves out 2-opt
_POLL_SECONDS = 0.02
_SEARCH_SHARE_OF_BAR = 0.5  # without a time limit
_BAR_STEPS = 1000  # for each run
_WARM_UP_EVALUATIONS = 200


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the best plan so far."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan


@dataclass(frozen=True)
class Method:
    """How each run searches."""

    algorithm: str
    parameters: dict[str, object]
    decoder: str
    budget: int
    refine: bool

    def search(
        self, problem: RoutingProblem, rng: np.random.Generator, pace: Pace
    ) -> list[list[int]]:
        """The best routes. A batch is evaluated in parts, so a large instance stops on time."""
        optimizer = new_optimizer(
            self.algorithm, problem.bounds, self.budget, rng, self.parameters or {}
        )
        rows = max(1, _NODES_BETWEEN_CLOCK_READINGS // problem.instance.nodes)
        least, routes, goes_on = math.inf, [], True
        while goes_on and not optimizer.done:
            X = optimizer.ask()
            values = np.full(len(X), math.inf)
            for first in range(0, len(X), rows):
                part = problem.evaluate(X[first : first + rows])
                values[first : first + rows] = part
                if part.min() < least:
                    least, best = part.min(), X[first + part.argmin()]
                    routes = problem.routes(best) if rows > 1 else problem.last_routes()
                goes_on = pace(optimizer.t) < 1
                if not goes_on:
                    break
            optimizer.tell(values)
        return routes


def compile_for(method: Method, cores: int) -> None:
    """One step of each phase on an example, so that compiling takes nothing from a time limit.

    The refinement takes longest to compile. So this process starts on that, while a second one
    compiles the refinement's local search, and then the decoder and the optimizer.
    """
    search = functools.partial(_search_example, method)
    if method.refine and cores > 1:
        compile_on_two_cores([_refine_example, search, _compile_local_search])
    elif method.refine:
        _refine_example()
    search()


def _example() -> Instance:
    return load_instance(str(min(EXAMPLES.glob("*.vrp"))))


def _example_refinement() -> Refinement:
    return Refinement(network_of(_example()), [], None, np.random.default_rng(0))


def _refine_example() -> None:
    with _example_refinement() as refinement:
        refinement.advance(0.0)


def _compile_local_search() -> None:
    with _example_refinement() as refinement:
        refinement.compile_local_search()


def _search_example(method: Method) -> None:
    problem, rng = RoutingProblem(_example(), method.decoder), np.random.default_rng(0)
    method.search(problem, rng, lambda spent: spent * method.budget / _WARM_UP_EVALUATIONS)


class _Run:
    """One search and its refinement, paced by effort or by the clock."""

    def __init__(self, method: Method, seed: np.random.SeedSequence, stop: threading.Event) -> None:
        self.done = 0.0  # for the progress bar
        self._method = method
        self._seed = seed
        self._stop = stop
        self._time_is_up, self._deadline = np.zeros(1, np.int64), math.inf

    def check_clock(self) -> None:
        """From another thread: compiled code cannot read the clock, but it can read a flag."""
        time_is_up, deadline = self._time_is_up, self._deadline
        time_is_up[0] = self._stop.is_set() or time.monotonic() > deadline + _GRACE_SECONDS

    def solve(self, instance: Instance, network: Network, deadline: float, threads: int) -> Plan:
        method, rng = self._method, np.random.default_rng(self._seed)
        start, timed = time.monotonic(), deadline < math.inf
        share = (SEARCH_SHARE if timed else _SEARCH_SHARE_OF_BAR) if method.refine else 1.0
        pace = self._begin_phase(start + share * (deadline - start), 0.0, share)
        problem = RoutingProblem(instance, method.decoder, network, self._time_is_up)
        routes, refinement = method.search(problem, rng, pace), None
        pace = self._begin_phase(deadline, share, 1 - share)
        if method.refine:
            # Without a time limit, the seed alone must fix the result.
            threads = threads if timed else 1
            refinement = Refinement(
                network, routes, instance.vehicles, rng, threads, self._time_is_up, recombines=timed
            )
        plan = finished_plan(instance, routes, refinement, pace)
        self.done = 1.0
        return plan

    def _begin_phase(self, deadline: float, done_before: float, share: float) -> Pace:
        start, self._deadline = time.monotonic(), deadline
        self._time_is_up = np.zeros(1, np.int64)

        def pace(spent: float) -> float:
            if deadline < math.inf:
                spent = (time.monotonic() - start) / (deadline - start) if deadline > start else 1
            self.done = done_before + share * min(spent, 1)
            return 1 if self._stop.is_set() else spent

        return pace


def best_of_runs(
    instance: Instance,
    method: Method,
    seeds: list[np.random.SeedSequence],
    threads: int,
    seconds: float,
    visible: bool,
) -> Plan:
    """Threads, not processes: compiled code releases the interpreter, and they share distances."""
    network, stop = network_of(instance), threading.Event()
    if method.refine and seconds < math.inf:
        importlib.import_module("scipy.optimize")  # for the route pool, before the clock starts
    deadline = time.monotonic() + seconds
    runs = [_Run(method, seed, stop) for seed in seeds]

    def solve(number: int) -> Plan | None:
        # The runs take turns on the threads, and the rounds that are left share the time.
        now, rounds_left = time.monotonic(), math.ceil(len(runs) / threads) - number // threads
        if number and (stop.is_set() or now > deadline):
            return None
        return runs[number].solve(
            instance, network, now + (deadline - now) / rounds_left, max(1, threads // len(runs))
        )

    futures: list[Future[Plan | None]] = []
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    with (
        ThreadPoolExecutor(threads) as pool,
        progress_bar(
            _BAR_STEPS * len(runs), "routing", visible=visible, bar_format=layout, leave=False
        ) as bar,
    ):
        try:
            futures.extend(pool.submit(solve, number) for number in range(len(runs)))
            while wait(futures, timeout=_POLL_SECONDS).not_done:
                for run in runs:
                    run.check_clock()
                bar.update(int(_BAR_STEPS * sum(run.done for run in runs)) - bar.n)
        except KeyboardInterrupt:
            stop.set()
            for run in runs:
                run.check_clock()
            if not futures:
                raise
    best = min(filter(None, (future.result() for future in futures)), key=lambda plan: plan.cost)
    if stop.is_set():
        raise Interrupted(best)
    return best
