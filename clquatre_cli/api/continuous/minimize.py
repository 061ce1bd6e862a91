"""Minimise a function over a box, with SciPy's conventions."""

import contextlib
import math
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint, OptimizeResult

from clquatre_cli.api.continuous.checkpoint import Checkpoint
from clquatre_cli.api.continuous.constraints import read_constraints
from clquatre_cli.api.continuous.evaluation import Mapper, evaluator
from clquatre_cli.api.continuous.objective import WithArguments
from clquatre_cli.api.continuous.resuming import open_for, seed_for
from clquatre_cli.api.continuous.scipy_conventions import extra_arguments, stop_test
from clquatre_cli.api.continuous.search import RunningSearch
from clquatre_cli.api.continuous.user_problem import UserProblem
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.problem import Problem
from clquatre_cli.base.system.notes import note, progress_bar
from clquatre_cli.base.values import as_real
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

    Parameters
    ----------
    fun : callable
        Takes a point of shape (D,) and returns a number. NaN and infinite values never win.
    bounds : sequence of (low, high) pairs, or scipy.optimize.Bounds
        The limits of each of the D variables.
    algorithm : str
        A name from `clq list`. "relay" is the strongest.
    budget : int
        The most evaluations.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same search.
    vectorized : bool
        `fun` takes an (N, D) batch, one point a row, and returns N values. This is the transpose
        of SciPy's layout.
    args : tuple
        Further arguments of `fun`.
    x0 : array of shape (D,), optional
        A point that joins the first population.
    parameters : dict, optional
        The algorithm's own parameters. `clq list ALGORITHM` shows them.
    callback : callable, optional
        Called after each batch, as `callback(intermediate_result)` or as SciPy's older
        `callback(xk, convergence)`. Return True or raise StopIteration to stop.
    target : float, optional
        Stop once a feasible value is at or below this.
    workers : int or callable
        Processes that evaluate `fun` (-1 for every core), or a function like `map`.
    progress : bool
        Show a bar on stderr.
    constraints : NonlinearConstraint, LinearConstraint, or a list of them, optional
        As in SciPy. A feasible point always beats an infeasible one.
    equality_tolerance : float
        How far from an equality a feasible point may be.
    integrality : bool or sequence of bool, optional
        True for each integer variable.
    checkpoint : path, optional
        A file that keeps every evaluation. The same call goes on from it.

    Returns
    -------
    scipy.optimize.OptimizeResult
        The best point `x`, its value `fun` and its largest violation `maxcv`; the number of
        evaluations `nfev` and of batches `nit`; `success` and `message`. `success` is False if no
        value was finite, if no point was feasible, or if the callback stopped the search.

    Raises
    ------
    ValueError
        If an argument is wrong, or `fun` returns something other than real numbers.
    KeyboardInterrupt
        After Ctrl-C. It has the result so far as `.result`.

    Examples
    --------
    >>> result = minimize(lambda x: ((x - [1, 2]) ** 2).sum(), [(-5, 5)] * 2, "relay", 1000, seed=1)
    >>> result.x.round(6).tolist(), result.nfev
    ([1.0, 2.0], 1000)
    """
    if not callable(fun):
        raise InputError(f"fun is {shown(fun)}. Give a function of one point.")
    if not isinstance(algorithm, str):
        raise InputError(f"algorithm is {shown(algorithm)}. Pass extra arguments as args=(...).")
    objective = WithArguments(fun, extra_arguments(fun, args))
    takes_batches = isinstance(fun, Problem) and not objective.args
    if isinstance(fun, Problem) and integrality is None:
        integrality = fun.integrality
    if isinstance(fun, Problem) and fun.constrained and constraints is None:
        constraints = NonlinearConstraint(fun.constraints, -np.inf, 0)
    saved = None if checkpoint is None else Checkpoint(checkpoint)
    seed = seed_for(saved, seed) if saved else seed
    optimizer = get_optimizer(
        algorithm, bounds, budget, seed, parameters=parameters, x0=x0, integrality=integrality
    )
    problem = UserProblem(
        objective,
        optimizer.bounds,
        vectorized=vectorized or takes_batches,
        constraints=read_constraints(constraints, optimizer.D, vectorized),
        equality_tolerance=as_real("equality_tolerance", equality_tolerance, 0),
    )
    goal = -math.inf if target is None else as_real("target", target)
    wants_stop = None if callback is None else stop_test(callback)
    with contextlib.ExitStack() as stack:
        search = RunningSearch(optimizer, stack.enter_context(evaluator(problem, workers)), saved)
        if saved:
            open_for(saved, optimizer, problem, seed)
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
            interruption.result = result = search.interrupted_result()  # type: ignore[attr-defined]
            note(f"Interrupted. The best so far is {result.fun!r}, at {result.x.tolist()}.")
            raise
    return search.result(True, "The budget of evaluations is spent.")
