"""The base class of every algorithm, which turns its search into ask and tell.

Throughout the algorithms, N is the number of points and D the number of variables. X is an (N, D)
population with one point a row, and f holds its N values. G is (N, M), for M constraints.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Mapping
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.jit.random import new_stream, uniform
from clquatre_cli.base.model.allowance import NO_ALLOWANCE
from clquatre_cli.base.model.budget import Allowances, BudgetedProblem, allowances_for
from clquatre_cli.base.model.feasibility import Assessment
from clquatre_cli.base.model.incumbent import Incumbent
from clquatre_cli.base.model.integers import IntegerVariables
from clquatre_cli.base.model.problem import as_bounds
from clquatre_cli.base.model.start_points import start_points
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
    """One run of an algorithm. Until `done`: `X = ask()`, evaluate its rows, and `tell(values)`.

    A subclass declares its parameters as class attributes, and writes `search`. This class sees
    to the budget, the best point, integer variables and constraints. It trusts its caller: users
    get it wrapped in an `AskTell`.
    """

    # Stored runs are reused by their settings. Raise this when a change alters the results. An
    # algorithm that keeps its earlier revisions declares it as a parameter.
    revision: int | None = 1
    # If its parts take long to compile: short runs that each reach one, so that two processes can
    # share them. Each has an algorithm's name, its parameters and a budget. The first only probes
    # the cache. The slowest to compile comes next, as the second process needs time to start.
    part_runs: ClassVar[tuple[tuple[str, dict[str, object], int], ...]] = ()

    def __init__(
        self,
        bounds: Any,
        budget: int,
        rng: np.random.Generator,
        parameters: Mapping[str, object],
        x0: ArrayLike | None = None,
        integrality: Any = None,
        *,
        noisy: bool = False,
        earlier_points: Floats | None = None,
    ) -> None:
        """`earlier_points` are from a search that this one continues, the most useful first."""
        self.parameters = self.resolve(parameters)
        vars(self).update(self.parameters)  # each value takes the place of its declaration
        self.budget = budget
        self.evaluations = 0

        self.bounds = as_bounds(bounds)
        self.integers = IntegerVariables(self.bounds, integrality)
        self.box = self.integers.search_box.T.copy()  # (2, D)
        self.low, self.high = self.box
        self.D = len(self.bounds)
        self.free = np.flatnonzero(self.low < self.high)  # the variables that are not fixed
        self.x0 = None if x0 is None else start_points(x0, self.bounds, self.integers)
        self.noisy = noisy
        self._earlier_points = np.empty((0, self.D)) if earlier_points is None else earlier_points

        self.incumbent = Incumbent(self.integers.rounded((self.low + self.high) / 2))
        self.X = np.empty((0, self.D))  # the current population, whose diversity a run records
        self.constrained_batch: ConstrainedBatch | None = None  # the last, if there are constraints

        self.stream = new_stream(rng)
        self._rng = rng
        self._allowances: Allowances | None = None
        self._search = self.search()
        self.batch = next(self._search)  # the points to evaluate next, neither rounded nor cut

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

    @classmethod
    def revision_and_parameters(cls, values: Mapping[str, Any]) -> tuple[int, dict[str, Any]]:
        """What identifies a stored run that has these resolved parameters."""
        assert cls.revision
        return cls.revision, dict(values)

    @classmethod
    def in_earlier_revisions(cls, values: Mapping[str, Any]) -> list[dict[str, Any]]:
        """The parameters that repeat what earlier releases did when they were given these."""
        return []

    @abstractmethod
    def search(self) -> Search:
        """The algorithm, as an endless loop. `values = yield X` evaluates the rows of X.

        The points must lie within `low` and `high`. The values that come back are never NaN, and
        lower is better, also under constraints. All random numbers must come from `start` or
        `stream`, as pickles and checkpoints replay the search.
        """

    def start(self, N: int) -> Steps[tuple[Floats, Floats]]:
        """Draw and evaluate a uniform population. It depends only on the seed, N and the box.

        Start points take the place of the first random ones. If there are more than N, all are
        evaluated, and the best N are kept.
        """
        if N * self.D > MAX_COORDINATES:
            raise InputError(
                f"a population of {N:,} in {self.D:,} dimensions passes the limit of "
                f"{MAX_COORDINATES:,} coordinates. Set a smaller population."
            )
        X = self._rng.uniform(self.low, self.high, (N, self.D))
        self.X = np.minimum(X, self.high)  # against round-off
        x0 = self.X[:0] if self.x0 is None else self.x0
        if len(x0) > N:
            f = yield x0
            best = f.argsort(kind="stable")[:N]
            self.X = x0[best]
            return self.X, f[best]
        given = np.concatenate((x0, self._earlier_points))[:N]
        self.X[: len(given)] = given
        f = yield self.X
        return self.X, f

    def run_ahead(self, generations: Callable[..., Result], *arguments: object) -> Result:
        """Call a kernel with an allowance and these arguments, and count what it spends."""
        if self._allowances is None:
            return generations(NO_ALLOWANCE, *arguments)
        result = generations(self._allowances.lend(), *arguments)
        self.evaluations = self._allowances.settle()
        return result

    @property
    def given_count(self) -> int:
        """How many points, at the head of the first population, are not random."""
        return len(self._earlier_points) + (0 if self.x0 is None else len(self.x0))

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
        return self.integers.rounded(self.batch[: self.budget - self.evaluations])

    def tell(self, values: ArrayLike, G: Floats | None = None) -> None:
        """A value for each row of the batch, and under constraints a row of theirs."""
        f = np.array(values, dtype=float)
        self.advance(Assessment(self.incumbent.offer(self.ask(), f, G), f, G), len(f))

    def advance(self, assessment: Assessment, cost: int) -> None:
        """Go on from a batch that the incumbent has seen, and that took `cost` of the budget."""
        merits, f, G = assessment
        self.constrained_batch = None if G is None else ConstrainedBatch(f, G)
        self.evaluations += cost
        if not self.done:
            self.batch = self._search.send(merits)

    def solve(self, problem: BudgetedProblem) -> None:
        """Ask and tell to the end, without the copies and checks that a caller's arrays need."""
        self.incumbent, self._allowances = problem.incumbent, allowances_for(problem)
        # Local names, as this loop runs for every generation of every experiment.
        budget, spend, send = self.budget, problem.spend, self._search.send
        batch = self.batch[:budget]
        while True:
            merits, f, G = spend(batch)
            self.evaluations = problem.evaluations
            if self.evaluations == budget:
                return
            if G is not None:
                self.constrained_batch = ConstrainedBatch(f, G)
            batch = send(merits)
            if self.evaluations + len(batch) > budget:
                batch = batch[: budget - self.evaluations]
