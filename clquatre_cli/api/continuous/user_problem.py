"""A user's function and constraints as a problem, for `minimize` and for `suite: custom`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from clquatre_cli.api.continuous.constraints import Constraint
from clquatre_cli.api.continuous.objective import WithArguments, values_of
from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.model.problem import Problem

# The columns of a point's results. Without constraints there is the first alone.
VALUE, LARGEST_EXCESS, FIRST_CONSTRAINT = range(3)


class UserProblem(Problem):
    def __init__(
        self,
        objective: WithArguments,
        bounds: Any,
        *,
        vectorized: bool,
        constraints: Sequence[Constraint] = (),
        equality_tolerance: float = 0.0,
        integrality: Any = None,
        optimum: float | None = None,
    ) -> None:
        super().__init__(bounds, optimum, integrality)
        self.objective = objective
        self.vectorized = vectorized
        self.user_constraints = list(constraints)
        self.equality_tolerance = equality_tolerance
        self.constrained = bool(constraints)

    def evaluate(self, X: Floats) -> Floats:
        return values_of(self.objective, X, self.vectorized)

    def evaluate_constraints(self, X: Floats) -> Floats:
        if not self.constrained:
            return super().evaluate_constraints(X)
        excesses, allowed = self._excesses(X)
        return np.ascontiguousarray(excesses - allowed)

    def results(self, X: Floats, trust_layout: bool = False) -> Floats:
        """All that is computed at each point of X, in the columns named above.

        `trust_layout`: the function has already answered a batch in the right shape.
        """
        values = values_of(self.objective, X, self.vectorized, trust_layout)[:, None]
        if not self.constrained:
            return values
        excesses, allowed = self._excesses(X)
        largest = excesses.max(axis=1, initial=0, keepdims=True)
        return np.hstack((values, largest, excesses - allowed))

    def _excesses(self, X: Floats) -> tuple[Floats, Floats]:
        """How far each point passes each of the M limits, (N, M), and how far it may, (M,)."""
        parts = [constraint.excesses(X) for constraint in self.user_constraints]
        excesses, is_equality = zip(*parts, strict=True)
        return np.hstack(excesses), self.equality_tolerance * np.concatenate(is_equality)
