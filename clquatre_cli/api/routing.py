"""Solve a routing instance: search through a decoder, then refine the best plan."""

import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import RunError
from clquatre_cli.base.notes import note, progress_bar
from clquatre_cli.base.processes import MAX_WORKERS, core_count
from clquatre_cli.base.values import MAX_BUDGET, MAX_RUNS, MAX_SEED, as_choice, as_real, as_whole
from clquatre_cli.cvrp import options
from clquatre_cli.cvrp.instance import Instance
from clquatre_cli.cvrp.lookup import EXAMPLES, load_instance
from clquatre_cli.cvrp.network import Network, network_of
from clquatre_cli.cvrp.plan import Plan, checked_cost
from clquatre_cli.cvrp.problem import RoutingProblem
from clquatre_cli.cvrp.refine import SLICE, Refinement, usual_iterations
from clquatre_cli.optimizers.registry import ALGORITHMS, algorithm_name, get_optimizer

SEARCH_SHARE = 0.02  # of a time limit: refinement gains far more in a second than the search does
_NODES_BETWEEN_CLOCK_READINGS = 5000
_MANY_NODES = 1500

# Is told the share of a phase's own effort that is spent, and returns the phase's progress.
# The phase ends at 1.
Pace = Callable[[float], float]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the best plan so far."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan


def solve_cvrp(
    instance: str | os.PathLike[str],
    *,
    algorithm: str = "cl-quatre",
    decoder: str = options.DEFAULT_DECODER,
    runs: int = 1,
    budget: int = options.DEFAULT_BUDGET,
    population: int = options.DEFAULT_POPULATION,
    vehicles: int | str | None = None,
    rounding: str | None = None,
    seed: int = 1,
    time_limit: float | None = None,
    refine: bool = True,
    jobs: int | None = None,
    progress: bool = False,
) -> Plan:
    """The best plan of `runs` runs, for a .vrp file or a name such as "A-n32-k5".

    The options are those of `clq cvrp`. The plan has `routes`, `loads`, `cost`, `search_cost`,
    `rounding`, `best_known` and `gap`. Raises ValueError for bad input or an impossible
    instance, and RuntimeError if no feasible plan was found.
    """
    name = algorithm_name(algorithm)
    method = _Method(
        name,
        ALGORITHMS[name].resolve({"population": population}),
        as_choice("decoder", decoder, options.DECODERS),
        as_whole("budget", budget, 1, MAX_BUDGET),
        refine,
    )
    seeds = np.random.SeedSequence(as_whole("seed", seed, 0, MAX_SEED))
    seeds_of_runs = seeds.spawn(as_whole("runs", runs, 1, MAX_RUNS))
    threads = core_count() if jobs is None else as_whole("jobs", jobs, 1, MAX_WORKERS)
    seconds = math.inf if time_limit is None else as_real("time limit", time_limit, 0.001)
    loaded = load_instance(
        os.fspath(instance), options.as_rounding(rounding), options.as_fleet(vehicles)
    )
    loaded.require_solvable()
    if progress and time_limit is None and loaded.nodes > _MANY_NODES:
        note("An instance of this size takes minutes or more. --time-limit S sets the time.")
    _compile(method)
    plan = _best_of_runs(loaded, method, seeds_of_runs, threads, seconds, progress)
    if not plan.feasible:
        raise RunError(
            f"{loaded.name}: no feasible plan was found with {loaded.vehicles or 'any number of'} "
            "vehicles, and there may be none. Allow more vehicles or more time"
            f"{'' if refine else ', or refine'}."
        )
    return plan


def plan_from_genes(
    problem: RoutingProblem,
    genes: Floats,
    refine: bool,
    rng: np.random.Generator,
    pace: Pace = lambda spent: spent,
) -> Plan:
    instance, routes = problem.instance, problem.routes(genes)
    cost = search_cost = checked_cost(instance, routes)
    if refine:
        refinement = Refinement(problem.network, routes, instance.vehicles, rng)
        iterations, effort = 0, usual_iterations(instance.nodes - 1)
        while (progress := pace(iterations / effort)) < 1:
            refinement.advance(progress)
            iterations += SLICE
        if (refined := checked_cost(instance, refinement.routes)) < cost:
            routes, cost = refinement.routes, refined
    return Plan(routes, cost, search_cost, instance)


@dataclass(frozen=True)
class _Method:
    algorithm: str
    parameters: dict[str, object]
    decoder: str
    budget: int
    refine: bool

    def search(self, problem: RoutingProblem, rng: np.random.Generator, pace: Pace) -> Floats:
        """The best genes. A batch is evaluated in parts, so a large instance stops on time."""
        optimizer = get_optimizer(
            self.algorithm, problem.bounds, self.budget, rng, parameters=self.parameters
        )
        rows = max(1, _NODES_BETWEEN_CLOCK_READINGS // problem.instance.nodes)
        going = True
        while going and not optimizer.done:
            X = optimizer.ask()
            values = np.full(len(X), math.inf)
            for first in range(0, len(X), rows):
                values[first : first + rows] = problem.evaluate(X[first : first + rows])
                if not (going := pace(optimizer.t) < 1):
                    break
            optimizer.tell(values)
        return optimizer.best_x


def _compile(method: _Method) -> None:
    """A few steps on an example, so that compiling takes nothing from a time limit."""
    example = load_instance(str(min(EXAMPLES.glob("*.vrp"))))
    problem, rng = RoutingProblem(example, method.decoder), np.random.default_rng(0)
    genes = method.search(problem, rng, lambda spent: spent * method.budget / 200)
    plan_from_genes(problem, genes, method.refine, rng, math.ceil)


class _Run:
    """One search and its refinement, paced by effort or by the clock."""

    def __init__(
        self, method: _Method, seed: np.random.SeedSequence, stop: threading.Event
    ) -> None:
        self.done = 0.0  # for the progress bar
        self._method = method
        self._seed = seed
        self._stop = stop

    def solve(self, instance: Instance, network: Network, deadline: float) -> Plan:
        method, rng = self._method, np.random.default_rng(self._seed)
        problem = RoutingProblem(instance, method.decoder, network)
        start, timed = time.monotonic(), deadline < math.inf
        share = (SEARCH_SHARE if timed else 0.5) if method.refine else 1.0
        by_clock = self._pace(start + share * (deadline - start), 0.0, share)
        genes = method.search(problem, rng, by_clock)
        by_clock = self._pace(deadline, share, 1 - share)
        plan = plan_from_genes(problem, genes, method.refine, rng, by_clock)
        self.done = 1.0
        return plan

    def _pace(self, deadline: float, done_before: float, share: float) -> Pace:
        start = time.monotonic()

        def pace(spent: float) -> float:
            if deadline < math.inf:
                spent = (time.monotonic() - start) / (deadline - start) if deadline > start else 1
            self.done = done_before + share * min(spent, 1)
            return 1 if self._stop.is_set() else spent

        return pace


def _best_of_runs(
    instance: Instance,
    method: _Method,
    seeds: list[np.random.SeedSequence],
    threads: int,
    seconds: float,
    visible: bool,
) -> Plan:
    """Threads, not processes: compiled code releases the interpreter, and they share distances."""
    deadline, network, stop = time.monotonic() + seconds, network_of(instance), threading.Event()
    runs = [_Run(method, seed, stop) for seed in seeds]

    def solve(number: int) -> Plan | None:
        now, rounds_left = time.monotonic(), -(-len(runs) // threads) - number // threads
        if number and (stop.is_set() or now > deadline):
            return None
        return runs[number].solve(instance, network, now + (deadline - now) / rounds_left)

    futures: list[Future[Plan | None]] = []
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    with (
        ThreadPoolExecutor(threads) as pool,
        progress_bar(
            1000 * len(runs), "routing", visible=visible, bar_format=layout, leave=False
        ) as bar,
    ):
        try:
            futures.extend(pool.submit(solve, number) for number in range(len(runs)))
            while wait(futures, timeout=0.1).not_done:
                bar.update(int(1000 * sum(run.done for run in runs)) - bar.n)
        except KeyboardInterrupt:
            stop.set()
            if not futures:
                raise
    best = min(filter(None, (future.result() for future in futures)), key=lambda plan: plan.cost)
    if stop.is_set():
        raise Interrupted(best)
    return best
