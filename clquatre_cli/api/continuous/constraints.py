"""SciPy's constraints as rows of numbers, which are feasible where all are at most 0."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from clquatre_cli.api.continuous.objective import WithArguments, constraint_rows
from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.reals import as_reals


@dataclass(frozen=True)
class _Product:
    """The function of a linear constraint."""

    A: Floats

    def __call__(self, X: Floats) -> Floats:
        return X @ self.A.T


@dataclass(frozen=True)
class Constraint:
    """low ≤ function(x) ≤ high. Each side has one limit for all values, or one for each."""

    name: str
    function: Callable[[Floats], Any]
    vectorized: bool
    low: Floats
    high: Floats

    def excesses(self, X: Floats) -> tuple[Floats, Floats]:
        """How far each limit is passed, and which of the limits are sides of an equality."""
        c = constraint_rows(self.function, X, self.vectorized, self.name)
        if len(self.low) not in (1, c.shape[1]):
            raise InputError(
                f"{self.name} returned {c.shape[1]} values for {len(self.low)} limits."
            )
        low, high = (np.broadcast_to(side, c.shape[1]) for side in (self.low, self.high))
        lower, upper = low > -np.inf, high < np.inf
        G = np.hstack((low[lower] - c[:, lower], c[:, upper] - high[upper]))
        return G, np.concatenate(((low == high)[lower], (low == high)[upper]))


def at_most_zero(function: Callable[[Floats], Any], vectorized: bool) -> Constraint:
    """g(x) ≤ 0, which is how a config states its constraints."""
    return Constraint("the constraints", function, vectorized, np.array([-np.inf]), np.zeros(1))


def read_constraints(given: Any, dimension: int, vectorized: bool) -> list[Constraint]:
    if isinstance(given, Iterable) and not isinstance(given, Mapping | str):
        return [
            _read_constraint(f"constraints[{i}]", c, dimension, vectorized)
            for i, c in enumerate(given)
        ]
    return (
        [] if given is None else [_read_constraint("the constraint", given, dimension, vectorized)]
    )


def _read_constraint(name: str, given: Any, D: int, vectorized: bool) -> Constraint:
    function: Any
    if isinstance(given, Mapping) and (kind := str(given.get("type")).lower()) in ("eq", "ineq"):
        function = given.get("fun")
        limits = 0, 0 if kind == "eq" else np.inf
        extra = tuple(given.get("args", ()))
    elif hasattr(given, "lb") and hasattr(given, "ub"):
        function, limits, extra = getattr(given, "fun", None), (given.lb, given.ub), ()
    else:
        raise InputError(
            f"{name} is {shown(given)}. Give a NonlinearConstraint(g, -np.inf, 0) or a "
            "LinearConstraint(A, lb, ub) from scipy.optimize, or a list of them."
        )
    low, high = _limits(name, *limits)
    if np.any(getattr(given, "keep_feasible", False)):
        raise InputError(f"{name} has keep_feasible, but infeasible points are evaluated too.")
    if isinstance(given, Mapping) or hasattr(given, "fun"):
        if not callable(function):
            raise InputError(f"{name} has the function {shown(function)}. Give one of a point.")
        return Constraint(name, WithArguments(function, extra), vectorized, low, high)
    A = given.A if hasattr(given, "A") else np.eye(D)  # SciPy's Bounds
    A = np.atleast_2d(as_reals(A.toarray() if hasattr(A, "toarray") else A, f"{name} has"))
    if A.ndim != 2 or A.shape[1] != D or len(low) not in (1, len(A)) or not np.isfinite(A).all():
        raise InputError(
            f"{name} has a matrix of shape {A.shape} and {len(low)} limits. Give finite numbers: "
            f"a column for each of the {D} variables, and a row for each limit."
        )
    return Constraint(name, _Product(A), True, low, high)


def _limits(name: str, lb: Any, ub: Any) -> tuple[Floats, Floats]:
    low, high = (np.ravel(as_reals(side, f"{name} has the limit")) for side in (lb, ub))
    if 1 in (len(low), len(high)) or len(low) == len(high):
        low, high = np.broadcast_arrays(low, high)
        if ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
            return low, high
    raise InputError(
        f"{name} has lb {shown(lb)} and ub {shown(ub)}. Give as many of each, with lb at most ub."
    )
