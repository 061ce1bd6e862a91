"""Holds a search to its budget, and records its progress."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.model import noise
from clquatre_cli.base.model.allowance import ACCOUNT, Allowance, CompiledFunction
from clquatre_cli.base.model.evaluations import EvaluationLog, Evaluations
from clquatre_cli.base.model.feasibility import Assessment
from clquatre_cli.base.model.incumbent import Incumbent
from clquatre_cli.base.model.integers import IntegerVariables
from clquatre_cli.base.model.problem import Problem

_MOST_LENT = 100_000  # evaluations: Ctrl-C has to wait for them


class BudgetSpent(BaseException):
    """Ends a plug-in's loop. It is no Exception, so `except Exception` lets it through."""


@kernel
def diversity(X: Floats) -> float:
    """The mean distance of a population to its centroid; NaN without a population."""
    if len(X) < 2:
        return math.nan
    N, D = X.shape
    centroid = np.zeros(D)
    for i in range(N):
        for j in range(D):
            centroid[j] += X[i, j]
    for j in range(D):
        centroid[j] /= N
    total = 0.0
    for i in range(N):
        squares = 0.0
        for j in range(D):
            offset = X[i, j] - centroid[j]
            squares += offset * offset
        total += math.sqrt(squares)
    return total / N


# The fields of an `Assessment`. A plain tuple is quicker to make, and there is one for each batch.
Spent = tuple[Floats, Floats, Floats | None]


class BudgetedProblem(Problem):
    """A problem that allows exactly `budget` evaluations. This is what a plug-in receives."""

    def __init__(
        self,
        problem: Problem,
        budget: int,
        trace_points: Sequence[int],
        goals: Sequence[float] = (),
    ) -> None:
        """`goals` are values, the highest first."""
        integers = IntegerVariables(problem.bounds, problem.integrality)
        super().__init__(integers.search_box, problem.optimum, problem.integrality)
        self.constrained = problem.constrained
        self.noisy, self.x0 = problem.noisy, problem.x0
        self.budget = noise.search_budget(budget) if problem.noisy else budget
        self.standard_error: float | None = (
            None  # of `best`, once `settle_noise` has made that a mean
        )
        self.evaluations = 0
        self.incumbent = Incumbent(integers.rounded(self.bounds.mean(axis=1)))
        self.best_trace: list[float] = []
        self.diversity_trace: list[float] = []
        self.last_batch_size = 0
        self.first_batch_best = math.inf
        self.first_hits: list[int] = []  # the first evaluation below each goal that was passed
        self._goals = [-math.inf, *reversed(goals)]  # the next is the last
        # Without this, diversity is that of the batch being evaluated.
        self.population: Callable[[], Floats] | None = None
        self._problem = problem
        self._whole_budget, self._integers = budget, integers
        self._log = EvaluationLog(self.dimension) if problem.noisy else None
        self._round = integers.rounded if integers else None
        self._trace_points = [budget + 1, *reversed(trace_points)]  # the next is the last
        self._last_asked: tuple[str, Floats, Spent] | None = None

    @property
    def best(self) -> float:
        """Of the feasible points."""
        return self.incumbent.value if self.incumbent.violation == 0 else math.inf

    @property
    def best_x(self) -> Floats:
        return self.incumbent.x

    def _checked(self, x: ArrayLike) -> Floats:
        points = super()._checked(x)
        inside = (points >= self.bounds[:, 0]) & (points <= self.bounds[:, 1])
        if not inside.all():
            place = tuple(np.argwhere(~inside)[0])
            raise InputError(
                f"a point left the box: coordinate {place[-1]} is {points[place]}, outside "
                f"{self.bounds[place[-1]].tolist()}. Clip or repair points first."
            )
        if points.size == 0:
            raise InputError("a batch has no points. Send at least one.")
        return points

    def log(self, population: ArrayLike) -> None:
        """Tell the (N, D) population, for the figures of diversity. Call it once a generation."""
        X = np.array(population, dtype=float)
        if X.ndim != 2 or X.shape[1] != self.dimension:
            raise InputError(
                f"problem.log got the shape {X.shape}. Give a population, (N, {self.dimension})."
            )
        logged = np.ascontiguousarray(X)
        self.population = lambda: logged

    def assess(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """For a plug-in that handles constraints itself: a batch's own values, and constraints."""
        X = np.atleast_2d(self._checked(x))
        _, values, G = self.spend(X)
        return values, np.empty((len(X), 0)) if G is None else G

    def evaluate(self, X: Floats) -> Floats:
        return (self._spend_once("values", X) if self.constrained else self.spend(X))[0]

    def evaluate_constraints(self, X: Floats) -> Floats:
        G = self._spend_once("constraints", X)[2] if self.constrained else None
        return super().evaluate_constraints(X) if G is None else G

    def _spend_once(self, part: str, X: Floats) -> Spent:
        """A batch counts once if its values and its constraints are asked for in turn."""
        if self._last_asked:
            last_part, last_X, assessment = self._last_asked
            self._last_asked = None
            if last_part != part and np.array_equal(last_X, X):
                return assessment
        assessment = self.spend(X)
        self._last_asked = part, X.copy(), assessment
        return assessment

    def spend(self, X: Floats) -> Spent:
        """Evaluate a batch. If it passes the budget, evaluate what fits and raise BudgetSpent."""
        start = self.evaluations
        if start + len(X) > self.budget:
            if start < self.budget:
                self.spend(X[: self.budget - start])
            raise BudgetSpent
        if self._round:
            X = self._round(X)
        if self.constrained:
            return self._count(X, *self._problem.evaluate_both(X))
        return self._count(X, self._problem.evaluate(X), None)

    def _count(self, X: Floats, values: Floats, G: Floats | None) -> Spent:
        start = self.evaluations
        self.last_batch_size = size = len(X)
        self.evaluations = start + size
        if self._log is not None:
            self._log.add(Evaluations(X.copy(), values.copy(), None if G is None else G.copy()))
        if self._trace_points[-1] <= self.evaluations:
            self._record_traces(X, values, G, start)
        merits = self.incumbent.offer(X, values, G)
        while self.incumbent.merit < self._goals[-1]:
            self.first_hits.append(start + 1 + int((merits < self._goals.pop()).argmax()))
        if not start:
            self.first_batch_best = self.best
        return merits, values, G

    def _record_traces(self, X: Floats, values: Floats, G: Floats | None, start: int) -> None:
        """A trace point inside a batch sees only the evaluations up to it."""
        spread = diversity(self.population() if self.population else X)
        while self._trace_points[-1] <= self.evaluations:
            seen = self._trace_points.pop() - start
            self.incumbent.offer(X, values[:seen], None if G is None else G[:seen])
            self.best_trace.append(self.best if self.constrained else self.incumbent.value)
            self.diversity_trace.append(spread)


def complete_traces(problem: BudgetedProblem) -> None:
    """After a search that ended a little early, its curves stay level up to the budget."""
    while len(problem._trace_points) > 1 and problem._trace_points[-1] <= problem._whole_budget:
        problem._trace_points.pop()
        problem.best_trace.append(problem.best)
        problem.diversity_trace.append((problem.diversity_trace or [math.nan])[-1])


def settle_noise(problem: BudgetedProblem) -> None:
    """After the search, spend what was held back for a noisy function. Plug-ins cannot call it."""
    if problem._log is None:
        return
    problem.budget = problem._whole_budget
    steps = noise.settle(problem._log.contents(), problem._integers.rounded, problem.budget)
    try:
        X = next(steps)
        while True:
            X = steps.send(Assessment(*problem.spend(X)))
    except StopIteration as finished:
        problem.incumbent, problem.standard_error = finished.value


class SpeculativeAccess(NamedTuple):
    """Every point that the search learns from must be charged to the budget."""

    evaluate: Callable[[Floats], Floats]  # free of charge
    charge: Callable[[Floats, Floats, None], object]  # points and their values, afterwards


def speculative_access(problem: BudgetedProblem) -> SpeculativeAccess | None:
    """None unless the problem allows it. It is no method, so that plug-ins do not find it."""
    if not problem._problem.is_cheap_and_pure:
        return None
    return SpeculativeAccess(problem._problem.evaluate, problem._count)


class Allowances:
    """Lends a run's evaluations to compiled code, up to the next point of its curve."""

    def __init__(self, problem: BudgetedProblem, function: CompiledFunction) -> None:
        self._problem, self._account = problem, np.zeros(1, ACCOUNT)
        self._allowance = (self._account, problem.incumbent.x, *function)
        self._lent = 0

    def lend(self) -> Allowance:
        problem = self._problem
        end = min(problem._trace_points[-1], problem.budget)
        self._lent = min(end - 1 - problem.evaluations, _MOST_LENT)
        self._account[0] = self._lent, problem.incumbent.merit, problem._goals[-1]
        return self._allowance

    def settle(self) -> int:
        """Charge what was spent to the budget. Returns the evaluations so far."""
        problem, incumbent = self._problem, self._problem.incumbent
        left, best, _ = self._account.item()
        problem.evaluations += self._lent - left
        incumbent.merit = incumbent.value = best
        return problem.evaluations


def allowances_for(problem: BudgetedProblem) -> Allowances | None:
    """None unless the function is compiled."""
    function = problem._problem._as_compiled()
    return None if function is None else Allowances(problem, function)
