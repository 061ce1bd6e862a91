"""Routing quality and speed. Instances are found by name, as `clq cvrp` finds them.

peers: our gap beside PyVRP's and HGS's on set X, with n/20 seconds on one core each.
small: our gap on sets A and B, with the defaults.
rates: decodes and refinement iterations a second.
"""

import argparse
import functools
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import hygese
import numpy as np
import pyvrp
import vrplib
from harness import header, one_core, row
from pyvrp.stop import MaxRuntime

from clquatre_cli import solve_cvrp
from clquatre_cli.cvrp.lookup import load_instance, locate, names_matching
from clquatre_cli.cvrp.options import DECODERS
from clquatre_cli.cvrp.plan import checked_cost
from clquatre_cli.cvrp.problem import RoutingProblem
from clquatre_cli.cvrp.refine import SLICE, Refinement

Routes = list[list[int]]


def by_clq(path: Path, seconds: float) -> Routes:
    return solve_cvrp(path, time_limit=seconds, jobs=1).routes


def by_pyvrp(path: Path, seconds: float) -> Routes:
    result = pyvrp.solve(pyvrp.read(path, round_func="round"), MaxRuntime(seconds), seed=1)
    return [[stop.idx + 1 for stop in route if stop.is_client()] for route in result.best.routes()]


def by_hgs(path: Path, seconds: float) -> Routes:
    data = vrplib.read_instance(path)
    x, y = data["node_coord"].T
    problem = {"x_coordinates": x, "y_coordinates": y, "demands": data["demand"], "depot": 0}
    problem |= {"vehicle_capacity": data["capacity"], "service_times": np.zeros(len(x))}
    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=1), verbose=False)
    return solver.solve_cvrp(problem, rounding=True).routes


SOLVERS = {"clq": by_clq, "PyVRP": by_pyvrp, "HGS": by_hgs}


def gap(solver: str, name: str) -> float:
    """Every plan is priced by one checker. An infeasible one has an infinite gap."""
    instance = load_instance(name)
    routes = SOLVERS[solver](locate(name, Path()), instance.nodes / 20)
    return 100 * (checked_cost(instance, routes) / instance.best_known - 1)


def peers(jobs: int) -> None:
    by_size = sorted(names_matching("X-*"), key=lambda name: int(name.split("-")[1][1:]))
    names = by_size[::11]  # ten, from the smallest to the largest
    header("Instance", *SOLVERS)
    with ProcessPoolExecutor(jobs) as pool:
        futures = [[pool.submit(gap, solver, name) for solver in SOLVERS] for name in names]
        for name, line in zip(names, futures, strict=True):
            row(name, *(f"{future.result():.2f}%" for future in line))
    means = np.mean([[future.result() for future in line] for line in futures], axis=0)
    row("Mean", *(f"{mean:.2f}%" for mean in means))


def small(jobs: int) -> None:
    with ProcessPoolExecutor(jobs) as pool:
        plans = list(pool.map(solve_cvrp, names_matching("[AB]-*")))
    gaps = np.array([100 * (plan.cost / plan.best_known - 1) for plan in plans])
    header("Instances", "Mean gap", "Worst gap", "At the best known")
    row(len(gaps), f"{gaps.mean():.3f}%", f"{gaps.max():.2f}%", (gaps <= 0).sum())


def per_second(step: Callable[[], object], count: int) -> str:
    step()
    start, done = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < 0.7:
        step()
        done += count
    return f"{float(f'{done / elapsed:.2g}'):,.0f}"


def rates_on(name: str) -> list[str]:
    instance, rng, found = load_instance(name), np.random.default_rng(1), []
    for decoder in DECODERS:
        problem = RoutingProblem(instance, decoder)
        genes = rng.uniform(*problem.bounds.T, (50, problem.dimension))
        found.append(per_second(functools.partial(problem, genes), len(genes)))
    refinement = Refinement(problem.network, problem.routes(genes[0]), instance.vehicles, rng)
    return [*found, per_second(lambda: refinement.advance(0.5), SLICE)]


def rates(_: int) -> None:
    header("Instance", *(f"`{decoder}` decodes" for decoder in DECODERS), "Refinement iterations")
    with one_core():
        for name in ("A-n32-k5", "A-n80-k10", "X-n303-k21", "X-n1001-k43"):
            row(name, *rates_on(name))


if __name__ == "__main__":
    parts = {"peers": peers, "small": small, "rates": rates}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--jobs", type=int, default=1, help="solvers at a time, a core each")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.jobs)
