"""Our speed as a ratio to a peer's, both measured in this run.

Name some races, or run them all, which also writes results/speed/peers.csv.
"""

import functools
import sys
import time
import timeit
from collections.abc import Callable

import cma
import cmaes
import minionpy
import numpy as np
import pygmo
from harness import header, one_core, row, run_seconds, save
from scipy.optimize import differential_evolution

from clquatre_cli import get_problem, minimize
from clquatre_cli.suites.cec.protocols import SUITES

D, POPULATION, BUDGET = 30, 100, 300_000
PASSES = 5  # ours share one start-up, as the 51 of a study do

Times = tuple[float, float]  # ours and the peer's, for the same work


@functools.cache
def timed_pass(suite: str, peer: Callable[[int], int]) -> tuple[list[int], float]:
    start = time.perf_counter()
    spent = [peer(function) for function in SUITES[suite].default_functions]
    return spent, time.perf_counter() - start


def against(suite: str, algorithm: str, peer: Callable[[int], int], D: int = D) -> Times:
    """Seconds a pass. `peer` makes one run on a function and returns its evaluations."""
    keys = {
        "suite": suite,
        "dimension": D,
        "runs": (passes := PASSES * 30 // D),
        "algorithm": algorithm,
    }
    with one_core():
        before = run_seconds(**keys)
        spent, theirs = timed_pass(suite, peer)
        ours = (before + run_seconds(**keys)) / (2 * passes)  # either side of it, against drift
    if not 0.99 <= min(spent) / (10_000 * D) <= max(spent) / (10_000 * D) <= 1.01:
        sys.exit(f"The peer did other work: {min(spent)} to {max(spent)} evaluations.")
    return ours, theirs


@functools.cache
def pygmos_de(suite: str) -> Callable[[int], int]:
    def run(function: int) -> int:
        population = pygmo.population(getattr(pygmo, suite)(function, D), POPULATION, seed=1)
        de = pygmo.de(gen=BUDGET // POPULATION - 1, ftol=0, xtol=0, seed=1)
        return pygmo.algorithm(de).evolve(population).problem.get_fevals()

    return run


def against_pygmo(suite: str) -> Times:
    return against(suite, "cl-quatre", pygmos_de(suite))


def functions_alone(suite: str) -> Times:
    """The limit: a pass that only evaluates one batch of random points, again and again."""
    X, ours = np.random.default_rng(1).uniform(-100, 100, (POPULATION, D)), 0.0
    with one_core():
        for function in SUITES[suite].default_functions:
            batch = functools.partial(get_problem(suite, function, D).evaluate, X)
            batch()
            ours += timeit.timeit(batch, number=BUDGET // POPULATION)
        return ours, timed_pass(suite, pygmos_de(suite))[1]


@functools.cache
def minions_l_shade(D: int) -> Callable[[int], int]:
    def run(function: int) -> int:
        problem = minionpy.CEC2017Functions(function_number=function, dimension=D)
        options = {"population_size": 18 * D, "x_tol": -1.0, "f_tol": -1.0}
        minimizer = minionpy.Minimizer(
            func=problem,
            x0=None,
            bounds=[(-100, 100)] * D,
            algo="LSHADE",
            maxevals=10_000 * D,
            seed=1,
            options=options,
        )
        return minimizer.optimize().nfev

    return run


def against_minionpy(algorithm: str, D: int) -> Times:
    return against("cec2017", algorithm, minions_l_shade(D), D)


def against_cma(D: int) -> Times:
    """Seconds for 100,000 evaluations of an ellipsoid, vectorised."""
    start, weights = np.zeros(D), np.logspace(0, 6, D)
    budget = 300 * D  # which ends before any of them converges

    def f(X: np.ndarray) -> np.ndarray:
        return (X - 1) ** 2 @ weights

    def ours() -> None:
        minimize(f, [(-5, 5)] * D, "cma-es", budget, 1, True, x0=start)

    def hansens() -> None:
        search = cma.CMAEvolutionStrategy(start, 2, {"seed": 1, "verbose": -9})
        while search.countevals < budget:
            search.tell(X := search.ask(), f(np.array(X)).tolist())

    def nomuras() -> None:
        search = cmaes.CMA(start, 2, seed=1)
        for _ in range(budget // search.population_size):
            X = np.array([search.ask() for _ in range(search.population_size)])
            search.tell(list(zip(X, f(X), strict=True)))

    with one_core():
        seconds = [
            min(timeit.repeat(each, number=1, repeat=5)) for each in (ours, hansens, nomuras)
        ]
    return seconds[0] * 1e5 / budget, min(seconds[1:]) * 1e5 / budget


def at_d100() -> Times:
    """For 10,000 evaluations of each function: the official budget would take the peer an hour."""
    keys = {
        "suite": "cec2013",
        "dimension": 100,
        "runs": 2,
        "budget": 100_000,
        "algorithm": "cl-quatre",
    }
    with one_core():
        ours = run_seconds(**keys) / 20
        problems = [pygmo.cec2013(f, 100) for f in SUITES["cec2013"].default_functions]
        start = time.perf_counter()
        for problem in problems:
            de = pygmo.algorithm(pygmo.de(gen=99, ftol=0, xtol=0, seed=1))
            de.evolve(pygmo.population(problem, POPULATION, seed=1))
        return ours, time.perf_counter() - start


def against_scipy() -> Times:
    """Seconds for 300,000 evaluations of the sphere, the best of five."""
    bounds, evaluations = [(-100, 100)] * D, []

    def sphere(X: np.ndarray, axis: int) -> np.ndarray:
        values = (X * X).sum(axis=axis)
        evaluations.append(len(values))
        return values

    def ours() -> None:
        minimize(sphere, bounds, budget=BUDGET, seed=1, vectorized=True, args=(1,))

    def theirs() -> None:
        start = np.random.default_rng(1).uniform(-100, 100, (POPULATION, D))
        differential_evolution(
            sphere,
            bounds,
            args=(0,),
            init=start,
            maxiter=BUDGET // POPULATION - 1,
            tol=0,
            rng=1,
            polish=False,
            vectorized=True,
            updating="deferred",
        )

    def seconds(search: Callable[[], None]) -> float:
        evaluations.clear()
        start = time.perf_counter()
        search()
        return (time.perf_counter() - start) * BUDGET / sum(evaluations)

    with one_core():
        return tuple(np.min([(seconds(ours), seconds(theirs)) for _ in range(5)], axis=0))


def two_workers() -> Times:
    keys = {"suite": "cec2013", "dimension": D, "runs": 20, "algorithm": "cl-quatre"}
    before, alone, after = (run_seconds(jobs, **keys) for jobs in (2, 1, 2))
    return (before + after) / 2, alone


RACES: dict[str, tuple[str, str, Callable[[], Times]]] = {
    **{
        suite + suffix: (f"{work} {suite.upper()}", "pygmo's DE", functools.partial(race, suite))
        for suite in ("cec2013", "cec2014")
        for suffix, work, race in (
            ("", "CL-QUATRE, a pass of", against_pygmo),
            ("-limit", "The functions alone, of", functions_alone),
        )
    },
    **{
        f"{name}-{size}": (
            f"{name}, a pass of CEC2017, D = {size}",
            "minionpy's L-SHADE",
            functools.partial(against_minionpy, name, size),
        )
        for size in (10, 30)
        for name in ("l-shade", "relay")
    },
    **{
        f"cma-{size}": (
            f"cma-es in minimize, D = {size}",
            "The faster of cma and cmaes",
            functools.partial(against_cma, size),
        )
        for size in (10, 30)
    },
    "d100": ("CL-QUATRE, CEC2013, D = 100, 10,000 evaluations", "pygmo's DE", at_d100),
    "minimize": ("minimize on the sphere", "SciPy's DE", against_scipy),
    "workers": ("Two workers, 20 passes of CEC2013", "One worker", two_workers),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(RACES):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from: {', '.join(RACES)}.")
    header("Work", "Against", "clq (s)", "Peer (s)", "Ratio")
    rows: list[dict[str, object]] = []
    for name in sys.argv[1:] or RACES:
        work, peer_name, race = RACES[name]
        our_time, their_time = race()
        row(
            work, peer_name, f"{our_time:.3g}", f"{their_time:.3g}", f"{their_time / our_time:.3g}×"
        )
        rows.append({"work": work, "peer": peer_name, "ours": our_time, "theirs": their_time})
    if not sys.argv[1:]:
        save("speed/peers.csv", rows)
