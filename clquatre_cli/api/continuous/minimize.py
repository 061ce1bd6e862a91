"""Minimise a function over a box, with SciPy's conventions."""

import contextlib
import math
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint, OptimizeResult

from clquatre_cli.api.continuous.checkpoint import Checkpoint
from clquatre_cli.api.continuous.constraints import read_constraints
from clquatre_cli.api.continuous.evaluation import (
    FIRST_CONSTRAINT,
    LARGEST_EXCESS,
    VALUE,
    Mapper,
    Task,
    evaluator,
)
from clquatre_cli.api.continuous.objective import WithArguments
from clquatre_cli.api.continuous.resuming import open_for, seed_for
from clquatre_cli.api.continuous.scipy_conventions import extra_arguments, stop_test
from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.feasibility import merits
from clquatre_cli.base.model.problem import Problem
from clquatre_cli.base.system.notes import note, progress_bar
from clquatre_cli.base.values import as_real
from clquatre_cli.optimizers.core.optimizer import Optimizer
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
    constraints: Any = None,
    equality_tolerance: float = 1e-4,
    integrality: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> OptimizeResult:
    """Minimise `fun(x, *args)` within `bounds`, in at most `budget` evaluations.

    algorithm: a name from `clq list`. "relay" is the strongest.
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
    constraints: SciPy's `NonlinearConstraint` or `LinearConstraint`, or a list of them.
    equality_tolerance: how far from an equality a feasible point may be.
    integrality: True for each variable that takes whole numbers.
    checkpoint: a file that keeps every evaluation. The same call goes on from it.

    The result has `x`, `fun`, `nfev`, `nit`, `maxcv`, `success` and `message`. NaN and infinite
    values never win. `success` is False if there was no other, if no point was feasible, or if the
    callback stopped the search. After Ctrl-C, the KeyboardInterrupt has the result as `.result`.
    """
    if not callable(fun):
        raise InputError(f"fun is {shown(fun)}. Give a function of one point.")
    if not isinstance(algorithm, str):
        raise InputError(f"algorithm is {shown(algorithm)}. Pass extra arguments as args=(...).")
    objective = WithArguments(fun, extra_arguments(fun, args))
    is_ours = isinstance(fun, Problem) and not objective.args
    if isinstance(fun, Problem) and integrality is None:
        integrality = fun.integrality
    if isinstance(fun, Problem) and fun.constrained and constraints is None:
        constraints = NonlinearConstraint(fun.constraints, -np.inf, 0)
    saved = None if checkpoint is None else Checkpoint(checkpoint)
    seed = seed_for(saved, seed) if saved else seed
    optimizer = get_optimizer(
        algorithm, bounds, budget, seed, parameters=parameters, x0=x0, integrality=integrality
    )
    limits = read_constraints(constraints, optimizer.D, vectorized)
    tolerance = as_real("equality_tolerance", equality_tolerance, 0)
    task = Task(objective, vectorized or is_ours, limits, tolerance)
    goal = -math.inf if target is None else as_real("target", target)
    wants_stop = None if callback is None else stop_test(callback)
    with contextlib.ExitStack() as stack:
        search = _Search(optimizer, stack.enter_context(evaluator(task, workers)), saved)
        if saved:
            open_for(saved, optimizer, task, seed)
            stack.callback(saved.close)
        bar = stack.enter_context(
            progress_bar(optimizer.budget, "minimize", visible=progress, unit="eval")
        )
        try:
            while not optimizer.done:
                is_new = search.step()
                bar.update(len(search.X))
                if wants_stop and is_new and wants_stop(search.progress()):
                    return search.result(False, "The callback stopped the search.")
                if optimizer.best <= goal and optimizer.violation == 0:
                    return search.result(True, "The target value is reached.")
        except KeyboardInterrupt as interruption:
            interruption.result = result = search.salvage()  # type: ignore[attr-defined]
            note(f"Interrupted. The best so far is {result.fun!r}, at {result.x.tolist()}.")
            raise
    return search.result(True, "The budget of evaluations is spent.")


class _Search:
    def __init__(
        self,
        optimizer: Optimizer,
        evaluate: Callable[[Floats], Iterable[Floats]],
        saved: Checkpoint | None,
    ) -> None:
        self._optimizer, self._evaluate, self._saved = optimizer, evaluate, saved
        self._batches, self._maxcv = 0, 0.0
        self._parts: list[Floats] = []  # the results of X that the optimizer has not been told
        self.X, self._values = np.empty((0, optimizer.D)), np.empty(0)

    def step(self) -> bool:
        """One batch. Says whether any of it was new to the checkpoint."""
        self.X = X = self._optimizer.ask()
        self._parts = self._saved.recall(X) if self._saved else []
        known = recalled = sum(map(len, self._parts))
        for part in self._evaluate(X[known:]) if known < len(X) else ():
            self._parts.append(part)
            if self._saved:
                self._saved.add(X[known : known + len(part)], part)
            known += len(part)
        self._take(self._optimizer.tell)
        self._batches += 1
        return recalled < len(X)

    def _take(self, offer: Callable[[Floats, Floats | None], object]) -> None:
        parts = self._parts
        if len(parts) > 1 and len({part.shape[1] for part in parts}) > 1:
            raise InputError("a constraint returned more values at some points than at others.")
        results = parts[0] if len(parts) == 1 else np.concatenate(parts)
        incumbent = self._optimizer.incumbent
        self._values, before = results[:, VALUE].copy(), incumbent.merit
        G = results[:, FIRST_CONSTRAINT:] if results.shape[1] > 1 else None
        offer(self._values, G)
        self._parts = []
        if G is not None and incumbent.merit < before:
            self._maxcv = float(results[merits(self._values, G).argmin(), LARGEST_EXCESS])

    def salvage(self) -> OptimizeResult:
        """With the points of an unfinished batch."""
        extra = sum(map(len, self._parts))
        if extra:
            self._take(lambda f, G: self._optimizer.incumbent.offer(self.X, f, G))
        result = self.result(False, "The search was interrupted.")
        result.nfev += extra
        return result

    def progress(self) -> OptimizeResult:
        result = self.result(True, "in progress")
        result.update(
            convergence=self._optimizer.t, population=self.X, population_energies=self._values
        )
        return result

    def result(self, success: bool, message: str) -> OptimizeResult:
        optimizer = self._optimizer
        if optimizer.violation > 0:
            success, message = False, "No feasible point was found."
        elif optimizer.best == math.inf:
            success, message = False, "The function returned no finite value."
        return OptimizeResult(
            x=optimizer.best_x.copy(),
            fun=optimizer.best,
            nfev=optimizer.evaluations,
            nit=self._batches,
            maxcv=max(self._maxcv, optimizer.violation),
            success=success,
            message=message,
        )
