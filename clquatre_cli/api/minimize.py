"""Minimise a function over a box, with SciPy's conventions."""

import contextlib
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from scipy.optimize import OptimizeResult

from clquatre_cli.api.conventions import extra_arguments, stop_test
from clquatre_cli.api.objective import FunctionProblem, Mapper, WithArguments
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.notes import progress_bar
from clquatre_cli.base.problem import Problem
from clquatre_cli.base.processes import MAX_WORKERS, core_count, start_pool
from clquatre_cli.base.values import as_real, as_whole
from clquatre_cli.optimizers.optimizer import Optimizer
from clquatre_cli.optimizers.registry import Seed, get_optimizer


def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    algorithm: str = "cl-quatre",
    budget: int = 20_000,
    seed: Seed = None,
    vectorized: bool = False,
    *,
    args: Any = (),
    x0: Any = None,
    parameters: Mapping[str, object] | None = None,
    callback: Callable[..., Any] | None = None,
    target: float | None = None,
    workers: int | Mapper = 1,
    progress: bool = False,
) -> OptimizeResult:
    """Minimise `fun(x, *args)` within `bounds`, in at most `budget` evaluations.

    bounds: (low, high) pairs, or a `scipy.optimize.Bounds`.
    vectorized: `fun` takes an (N, D) batch, one point a row, and returns N values. This is the
        transpose of SciPy's layout.
    x0: a point that joins the first population.
    parameters: the algorithm's parameters; `clq list` shows them.
    callback: called after each batch, as `callback(intermediate_result)` or as SciPy's older
        `callback(xk, convergence)`. Return True or raise StopIteration to stop.
    target: stop once a value is at or below this.
    workers: processes that evaluate `fun` (-1 for every core), or a function like `map`.
    progress: show a bar on stderr.

    The result has `x`, `fun`, `nfev`, `nit`, `success` and `message`. NaN and infinite values
    never win; `success` is False if there was no other, or if the callback stopped the search.
    """
    if not callable(fun):
        raise InputError(f"fun is {shown(fun)}. Give a function of one point.")
    if not isinstance(algorithm, str):
        raise InputError(f"algorithm is {shown(algorithm)}. Pass extra arguments as args=(...).")
    optimizer = get_optimizer(algorithm, bounds, budget, seed, parameters=parameters, x0=x0)
    goal = -math.inf if target is None else as_real("target", target)
    objective = WithArguments(fun, extra_arguments(fun, args))
    wants_stop = None if callback is None else stop_test(callback)
    batches, success, message = 0, True, "The budget of evaluations is spent."
    with (
        _mapper(workers) as (mapper, pieces),
        progress_bar(optimizer.budget, "minimize", visible=progress, unit="eval") as bar,
    ):
        batched = vectorized or (isinstance(fun, Problem) and not objective.args)
        problem = FunctionProblem(objective, optimizer.bounds, batched, mapper, pieces)
        while not optimizer.done:
            values = problem.evaluate(X := optimizer.ask())
            optimizer.tell(values)
            bar.update(len(values))
            batches += 1
            if wants_stop and wants_stop(
                _result(
                    optimizer,
                    batches,
                    convergence=optimizer.t,
                    population=X,
                    population_energies=values,
                    success=True,
                    message="in progress",
                )
            ):
                success, message = False, "The callback stopped the search."
                break
            if optimizer.best <= goal:
                message = "The target value is reached."
                break
    if optimizer.best == math.inf:
        success, message = False, "The function returned no finite value."
    return _result(optimizer, batches, success=success, message=message)


def _result(optimizer: Optimizer, batches: int, **more: object) -> OptimizeResult:
    x = optimizer.best_x.copy()
    return OptimizeResult(x=x, fun=optimizer.best, nfev=optimizer.evaluations, nit=batches, **more)


@contextlib.contextmanager
def _mapper(workers: int | Mapper) -> Iterator[tuple[Mapper, int]]:
    """A `map` that runs on the workers, and how many they are."""
    if callable(workers):
        yield workers, core_count()
        return
    count = core_count() if workers == -1 else as_whole("workers", workers, 1, MAX_WORKERS)
    if count == 1:
        yield map, 1
        return
    pool = start_pool(count)
    try:
        yield lambda f, items: pool.map(f, items, chunksize=-(-len(items) // (4 * count))), count
    finally:
        pool.shutdown(kill_workers=True)
