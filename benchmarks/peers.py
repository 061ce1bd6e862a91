"""Our speed as a ratio to a peer's, both measured in this run. Name some races, or run them all."""

import sys
import time
from collections.abc import Callable

import minionpy
import numpy as np
import pygmo
from harness import header, one_core, row, run_seconds
from scipy.optimize import differential_evolution

from clquatre_cli import minimize
from clquatre_cli.cec.suites import SUITES

D, POPULATION, BUDGET = 30, 100, 300_000
PASSES = 5  # ours share one start-up, as the 51 of a study do

Times = tuple[float, float]  # ours and the peer's, for the same work


def against(suite: str, algorithm: str, peer: Callable[[int], int]) -> Times:
    """Seconds a pass. `peer` makes one run on a function and returns its evaluations."""
    keys = {"suite": suite, "dimension": D, "runs": PASSES, "algorithm": algorithm}
    with one_core():
        before = run_seconds(**keys)
        start = time.perf_counter()
        spent = [peer(function) for function in SUITES[suite].default_functions]
        theirs = time.perf_counter() - start
        ours = (before + run_seconds(**keys)) / (2 * PASSES)  # either side of it, against drift
    if not 0.99 * BUDGET <= min(spent) <= max(spent) <= 1.01 * BUDGET:
        sys.exit(f"The peer did other work: {min(spent)} to {max(spent)} evaluations.")
    return ours, theirs


def against_pygmo(suite: str) -> Times:
    def run(function: int) -> int:
        population = pygmo.population(getattr(pygmo, suite)(function, D), POPULATION, seed=1)
        de = pygmo.de(gen=BUDGET // POPULATION - 1, ftol=0, xtol=0, seed=1)
        return pygmo.algorithm(de).evolve(population).problem.get_fevals()

    return against(suite, "cl-quatre", run)


def against_minionpy() -> Times:
    def run(function: int) -> int:
        problem = minionpy.CEC2017Functions(function_number=function, dimension=D)
        options = {"population_size": 18 * D, "x_tol": -1.0, "f_tol": -1.0}
        minimizer = minionpy.Minimizer(
            func=problem,
            x0=None,
            bounds=[(-100, 100)] * D,
            algo="LSHADE",
            maxevals=BUDGET,
            seed=1,
            options=options,
        )
        return minimizer.optimize().nfev

    return against("cec2017", "l-shade", run)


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
    "cec2013": ("CL-QUATRE, a pass of CEC2013", "pygmo's DE", lambda: against_pygmo("cec2013")),
    "cec2014": ("CL-QUATRE, a pass of CEC2014", "pygmo's DE", lambda: against_pygmo("cec2014")),
    "cec2017": ("L-SHADE, a pass of CEC2017", "minionpy's L-SHADE", against_minionpy),
    "minimize": ("`minimize` on the sphere", "SciPy's DE", against_scipy),
    "workers": ("Two workers, 20 passes of CEC2013", "One worker", two_workers),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(RACES):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from: {', '.join(RACES)}.")
    header("Work", "Against", "clq (s)", "Peer (s)", "Ratio")
    for name in sys.argv[1:] or RACES:
        work, peer_name, race = RACES[name]
        our_time, their_time = race()
        row(
            work, peer_name, f"{our_time:.3g}", f"{their_time:.3g}", f"{their_time / our_time:.3g}×"
        )
