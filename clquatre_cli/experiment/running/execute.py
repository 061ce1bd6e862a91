"""What a worker does: compute runs."""

import contextlib
import copy
import dataclasses
import math
import random
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.model.budget import BudgetedProblem
from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.experiment.plugins.algorithm import run_plugin
from clquatre_cli.experiment.plugins.user_code import users_traceback
from clquatre_cli.experiment.running.plan import Cell
from clquatre_cli.experiment.storage.store import FinishedRun, pack_trace
from clquatre_cli.optimizers.registry import get_optimizer

Job = list[tuple[Cell, int]]  # cells and run numbers


@dataclass(frozen=True)
class FailedRun:
    label: str
    problem: str
    run: int
    reason: str


Outcome = FinishedRun | FailedRun


def failed(job: Job, reason: str) -> list[Outcome]:
    return [FailedRun(cell.entry.label, cell.subject.name, run, reason) for cell, run in job]


def run_job(job: Job) -> list[Outcome]:
    outcomes: list[Outcome] = []
    for cell, run in job:
        try:
            outcomes.append(compute(cell, run))
        except InputError as error:
            outcomes += failed([(cell, run)], str(error))
        except (Exception, SystemExit) as error:
            outcomes += failed([(cell, run)], f"it raised an error.\n{users_traceback(error)}")
    return outcomes


def compute(cell: Cell, run: int) -> FinishedRun:
    entry, seed = cell.entry, cell.seed(run)
    with cell.subject.problem(entry, run) as problem:
        start = time.perf_counter()
        budgeted = BudgetedProblem(problem, cell.budget, cell.checkpoints)
        if problem.rng:
            problem.rng = np.random.default_rng([seed, 2])
        if cell.subject.rules.stops_at_zero:
            budgeted.goal = (problem.optimum or 0) + OFFICIAL_ZERO
        if cell.runs_user_code:  # code that draws from the global generators is repeatable too
            random.seed(seed)
            np.random.seed(seed % 2**32)
        if entry.code:
            with entry.code.loaded() as target:
                run_plugin(target, copy.deepcopy(entry.parameters), budgeted, seed)
        else:
            _run_built_in(cell, budgeted, seed)
        if entry.routing:
            best, details = _routing_result(problem, budgeted, entry.routing["refine"], seed)
        else:
            best, details = budgeted.best, _details(cell, budgeted)
    seconds = time.perf_counter() - start
    curve = np.array(budgeted.best_trace) - details.get("optimum", 0)
    traces = pack_trace(curve), pack_trace(budgeted.diversity_trace)
    return FinishedRun(cell.key, run, seed, budgeted.evaluations, best, seconds, details, *traces)


def _details(cell: Cell, problem: BudgetedProblem) -> dict[str, Any]:
    details: dict[str, Any] = {}
    if problem.optimum != cell.subject.optimum:  # then its curve is stored as errors
        details["optimum"] = problem.optimum
    if problem.solved_at:
        details["solved_at"] = problem.solved_at
    if cell.subject.has_design:
        details |= {"violation": problem.incumbent.violation, "design": problem.best_x.tolist()}
    return details


def _run_built_in(cell: Cell, problem: BudgetedProblem, seed: int) -> None:
    name, parameters = cell.entry.algorithm, cell.entry.parameters
    optimizer = get_optimizer(
        name,
        problem.bounds,
        cell.budget,
        seed,
        parameters=parameters,
        integrality=problem.integrality,
    )
    problem.population = lambda: optimizer.X
    optimizer.solve(problem)
    problem.population = None  # the cycle would keep both alive until a garbage collection


def _routing_result(
    problem: Any, budgeted: BudgetedProblem, refine: bool, seed: int
) -> tuple[float, dict[str, Any]]:
    from clquatre_cli.api.routes.runs import finished_plan
    from clquatre_cli.cvrp.search.refinement.refine import Refinement

    instance, routes, rng = (
        problem.instance,
        problem.routes(budgeted.best_x),
        np.random.default_rng([seed, 1]),
    )
    refinement = Refinement(problem.network, routes, instance.vehicles, rng) if refine else None
    plan = finished_plan(instance, routes, refinement)
    details = {"feasible": plan.feasible, "search_cost": plan.search_cost, "routes": plan.routes}
    for rounding in ("nearest", "none"):
        cost = instance.with_rounding(rounding).cost(plan.routes) if plan.feasible else math.inf
        details[f"cost_{rounding}"] = cost
    return plan.cost, details


def compile_algorithm(cell: Cell) -> None:
    """A few generations on a function that needs no compiling, so that workers find the code."""
    with contextlib.suppress(InputError):  # the runs will report it
        entry = cell.entry
        optimizer = get_optimizer(
            entry.algorithm, [(0, 1)] * 2, 600, 1, parameters=entry.parameters
        )
        while not optimizer.done:
            optimizer.tell(optimizer.ask().sum(axis=1))


def compile_for(cells: list[Cell]) -> None:
    """The first one's problem, and then each one's algorithm."""
    run_job(
        [
            (dataclasses.replace(cell, budget=1), 1)
            for cell in cells[:1]
            if not cell.entry.routing.get("refine")
        ]
    )
    for cell in cells[1:]:
        compile_algorithm(cell)
