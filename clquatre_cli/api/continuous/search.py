"""The state of one call of `minimize`: it asks, recalls or evaluates, stores, and tells."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from scipy.optimize import OptimizeResult

from clquatre_cli.api.continuous.checkpoint import Checkpoint
from clquatre_cli.api.continuous.user_problem import FIRST_CONSTRAINT, LARGEST_EXCESS, VALUE
from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.model.feasibility import merits
from clquatre_cli.optimizers.core.optimizer import Optimizer


class RunningSearch:
    def __init__(
        self,
        optimizer: Optimizer,
        evaluate: Callable[[Floats], Iterable[Floats]],
        checkpoint: Checkpoint | None,
    ) -> None:
        self._optimizer, self._evaluate, self._checkpoint = optimizer, evaluate, checkpoint
        self._batches, self._maxcv = 0, 0.0
        self._parts: list[Floats] = []  # the results of X that the optimizer has not been told
        self.X, self._values = np.empty((0, optimizer.D)), np.empty(0)

    def step(self) -> bool:
        """One batch. Says whether any of it was new to the checkpoint."""
        self.X = X = self._optimizer.ask()
        self._parts = self._checkpoint.recall(X) if self._checkpoint else []
        known = recalled = sum(map(len, self._parts))
        for part in self._evaluate(X[known:]) if known < len(X) else ():
            self._parts.append(part)
            if self._checkpoint:
                self._checkpoint.add(X[known : known + len(part)], part)
            known += len(part)
        self._hand_over(self._optimizer.tell)
        self._batches += 1
        return recalled < len(X)

    def _hand_over(self, offer: Callable[[Floats, Floats | None], object]) -> None:
        """Give the finished results to `offer`, and note the true violation of a new best point."""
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

    def interrupted_result(self) -> OptimizeResult:
        """With the points of an unfinished batch."""
        extra = sum(map(len, self._parts))
        if extra:
            self._hand_over(lambda f, G: self._optimizer.incumbent.offer(self.X, f, G))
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
