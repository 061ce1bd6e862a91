"""The base class of every algorithm, which turns its search into ask and tell.

Throughout the algorithms, N is the number of points and D the number of variables. X is an (N, D)
population with one point a row, and f holds its N values. G is (N, M), for M constraints.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.jit.random import new_stream, uniform
from clquatre_cli.base.model.budget import BudgetedProblem
from clquatre_cli.base.model.incumbent import Incumbent
from clquatre_cli.base.model.integers import IntegerVariables
from clquatre_cli.base.model.problem import as_bounds
from clquatre_cli.base.model.reals import as_reals
from clquatre_cli.optimizers.core import pickling
from clquatre_cli.optimizers.core.history import History
from clquatre_cli.optimizers.core.parameters import Parameter

MAX_COORDINATES = 100_000_000  # population times dimension: 800 MB an array

Result = TypeVar("Result")
# A part of a search. It yields each batch of points, is sent their values, and returns a result.
Steps = Generator[Floats, Floats, Result]
Search = Steps[None]


class ConstrainedBatch(NamedTuple):
    """What lies behind the merits that a search is sent. `feasibility` defines those."""

    f: Floats
    G: Floats


class Optimizer(ABC):
    """Until `done`: `X = ask()`, evaluate its rows, `tell(values)`. Then read `best_x`, `best`.

    A subclass declares its parameters as class attributes, and writes `search`. This class sees
    to the budget, the best point, integer variables and constraints.
    """

    # Stored runs are reused by their settings. Raise this when a change alters the results.
    revision: ClassVar[int] = 1

    def __init__(
        self,
        bounds: Any,
        budget: int,
        rng: np.random.Generator,
        parameters: Mapping[str, object],
        x0: ArrayLike | None = None,
        integrality: Any = None,
    ) -> None:
        self.parameters = self.resolve(parameters)
        vars(self).update(self.parameters)  # each value takes the place of its declaration
        self.budget = budget
        self.evaluations = 0

        self.bounds = as_bounds(bounds)
        self.integers = IntegerVariables(self.bounds, integrality)
        self.low, self.high = self.integers.search_box.T.copy()
        self.D = len(self.bounds)
        self.free = np.flatnonzero(self.low < self.high)  # the variables that are not fixed
        self.x0 = None if x0 is None else self._checked_start(x0)

        self.incumbent = Incumbent(self.integers.rounded((self.low + self.high) / 2))
        self.X = np.empty((0, self.D))  # the current population, whose diversity a run records
        self.constrained_batch: ConstrainedBatch | None = None  # the last, if there are constraints

        self.first_rng = copy.deepcopy(rng)  # from which a pickle replays the search
        self.stream = new_stream(rng)
        self._rng = rng
        self.history = History()
        self.awaits_values = False
        self._search = self.search()
        self.batch = next(self._search)[:budget]  # the points to evaluate next, before rounding

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.restore, (pickling.saved_state(self),)

    def _checked_start(self, x0: ArrayLike) -> Floats:
        x = np.atleast_1d(as_reals(x0, "x0 is"))
        low, high = self.bounds.T
        if x.shape != (self.D,) or not ((low <= x) & (x <= high)).all():
            raise InputError(f"x0 is {shown(x.tolist())}. Give {self.D} numbers within the bounds.")
        return self.integers.rounded(x)

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        """The parameters by name, those of the base classes first."""
        names = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
        return {n: getattr(cls, n) for n in names if isinstance(getattr(cls, n, None), Parameter)}

    @classmethod
    def resolve(cls, given: Mapping[str, object]) -> dict[str, Any]:
        """Every parameter's checked value, defaults included."""
        declared = cls.declared()
        names = {name.lower(): name for name in declared}
        values: dict[str, Any] = {}
        for key, value in given.items():
            name = names.get(str(key).lower())
            if name is None:
                raise InputError(f"parameter {shown(key)} is unknown. {suggestion(key, declared)}")
            if name in values:
                raise InputError(f"parameter {name} is given twice. Remove one.")
            values[name] = declared[name].check(name, value)
        values = {name: values.get(name, spec.default) for name, spec in declared.items()}
        cls.check_together(values)
        return values

    @classmethod  # noqa: B027
    def check_together(cls, values: Mapping[str, Any]) -> None:
        """Refuse values that are sound one by one but not in combination."""

    @abstractmethod
    def search(self) -> Search:
        """The algorithm, as an endless loop. `values = yield X` evaluates the rows of X.

        The points must lie within `low` and `high`. The values that come back are never NaN, and
        lower is better, also under constraints. All random numbers must come from `start` or
        `stream`, as pickles and checkpoints replay the search.
        """

    def start(self, N: int) -> Steps[tuple[Floats, Floats]]:
        """Draw and evaluate a uniform population. It depends only on the seed, N and the box."""
        if N * self.D > MAX_COORDINATES:
            raise InputError(
                f"a population of {N:,} in {self.D:,} dimensions passes the limit of "
                f"{MAX_COORDINATES:,} coordinates. Set a smaller population."
            )
        X = self._rng.uniform(self.low, self.high, (N, self.D))
        self.X = np.minimum(X, self.high)  # against round-off
        if self.x0 is not None:
            self.X[0] = self.x0
        f = yield self.X
        return self.X, f

    def repeat(self, X: Floats) -> Search:
        """Spend the rest of the budget on X, for a search in which every variable is fixed."""
        while True:
            yield X

    def random_points(self, N: int) -> Floats:
        """Uniform in the box, for a restart."""
        X = self.low + uniform(self.stream, N, self.D) * (self.high - self.low)
        return np.minimum(X, self.high)

    @property
    def t(self) -> float:
        """The fraction of the budget used."""
        return self.evaluations / self.budget

    @property
    def done(self) -> bool:
        return self.evaluations >= self.budget

    @property
    def best(self) -> float:
        return self.incumbent.value

    @property
    def best_x(self) -> Floats:
        return self.incumbent.x

    @property
    def violation(self) -> float:
        """The largest at `best_x`: 0 once a feasible point is found."""
        return self.incumbent.violation

    def ask(self) -> Floats:
        """The next (N, D) batch, shortened to fit the budget. It is the same until `tell`."""
        if self.done:
            raise InputError("the budget is spent. Check `done` before calling ask().")
        self.awaits_values = True
        return self.integers.rounded(self.batch)

    def tell(self, values: ArrayLike, violations: ArrayLike | None = None) -> None:
        """Report one value for each row of the last batch. Lower is better.

        violations: a number for each point, 0 where it is feasible; or a row of its constraints'
        values, feasible where all are at most 0, from which `relay` learns far more.
        """
        if not self.awaits_values:
            raise InputError("tell() has no batch to answer. Call ask() first.")
        f = self._checked_values(values)
        G = None if violations is None else self._checked_violations(violations)
        self.awaits_values = False
        self.history.add(f, G)
        self.constrained_batch = None if G is None else ConstrainedBatch(f, G)
        X = self.integers.rounded(self.batch) if self.integers else self.batch
        merits = self.incumbent.offer(X, f, G)
        self.evaluations += len(f)
        if not self.done:
            self.batch = self._search.send(merits)[: self.budget - self.evaluations]

    def _checked_values(self, values: ArrayLike) -> Floats:
        f, N = as_reals(values, "tell() was given"), len(self.batch)
        if f.shape != (N,):
            raise InputError(
                f"the values have shape {f.shape}, for a batch of shape {self.batch.shape}. "
                f"Give one value a row: shape ({N},)."
            )
        return f

    def _checked_violations(self, violations: ArrayLike) -> Floats:
        G, N = as_reals(violations, "the violations are"), len(self.batch)
        if G.ndim not in (1, 2) or len(G) != N:
            raise InputError(
                f"the violations have shape {G.shape}. Give a number or a row for each point: "
                f"shape ({N},) or ({N}, M)."
            )
        return G[:, None] if G.ndim == 1 else G

    def solve(self, problem: BudgetedProblem) -> None:
        """Ask and tell to the end, without the copies and checks that a caller's arrays need."""
        self.incumbent = problem.incumbent
        # Local names, as this loop runs for every generation of every experiment.
        batch, budget, spend, send = self.batch, self.budget, problem.spend, self._search.send
        while True:
            merits, f, G = spend(batch)
            self.evaluations = spent = problem.evaluations
            if spent == budget:
                return
            if G is not None:
                self.constrained_batch = ConstrainedBatch(f, G)
            batch = send(merits)
            if spent + len(batch) > budget:
                batch = batch[: budget - spent]
