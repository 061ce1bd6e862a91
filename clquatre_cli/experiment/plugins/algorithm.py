"""A user's algorithm: a function `solve(problem, rng, **parameters)` or an ask/tell class."""

import contextlib
import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.model.budget import BudgetedProblem, BudgetSpent

# A class is given whichever of these its constructor names.
_OFFERED = ("bounds", "budget", "dimension", "problem", "rng", "seed")


def check_plugin(target: Any, parameters: Mapping[str, Any]) -> None:
    """Refuse, before anything runs, a plug-in that could not be called with these parameters."""
    signature = inspect.signature(target)
    if inspect.isclass(target):
        if not (hasattr(target, "ask") and hasattr(target, "tell")):
            raise InputError("the class needs the methods ask() and tell(values).")
        positional, named = (), {name: None for name in _OFFERED if name in signature.parameters}
        usage = f"A constructor may name {', '.join(_OFFERED)}; give the rest under parameters."
    else:
        positional, named = (None, None), {}  # type: ignore[assignment]
        usage = "Define it as solve(problem, rng, ...) and give the rest under parameters."
    takes_any = any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values())
    own = [name for name in list(signature.parameters)[len(positional) :] if name not in named]
    for name in parameters:
        if name not in own and (name in named or not takes_any):
            advice = suggestion(name, own) if own else "It takes none."
            raise InputError(f"parameter {shown(name)} is unknown. {advice}")
    try:
        signature.bind(*positional, **named, **parameters)
    except TypeError as error:
        raise InputError(f"it cannot be called: {error}. {usage}") from None


def run_plugin(
    target: Any, parameters: Mapping[str, Any], problem: BudgetedProblem, seed: int
) -> None:
    rng = np.random.default_rng(seed)
    with contextlib.suppress(BudgetSpent):
        if inspect.isclass(target):
            values = (problem.bounds.copy(), problem.budget, problem.dimension, problem, rng, seed)
            wanted = inspect.signature(target).parameters
            offered = {n: v for n, v in zip(_OFFERED, values, strict=True) if n in wanted}
            optimizer: Any = target(**offered, **parameters)
            hears_more = "violations" in inspect.signature(optimizer.tell).parameters
            while problem.evaluations < problem.budget and not getattr(optimizer, "done", False):
                X = optimizer.ask()
                optimizer.tell(*_with_violations(problem, X) if hears_more else [problem(X)])
        else:
            target(problem, rng, **parameters)
    if problem.evaluations < problem.budget:
        raise InputError(
            f"it returned early, after {problem.evaluations:,} of {problem.budget:,} evaluations. "
            "Loop or restart until the problem stops you."
        )


def _with_violations(problem: BudgetedProblem, X: Any) -> list[Any]:
    values, G = problem.assess(X)
    return [values, np.maximum(G, 0).sum(axis=1)]
