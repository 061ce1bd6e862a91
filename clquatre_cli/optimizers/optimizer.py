"""The ask/tell interface that every algorithm shares."""

import copy
import zlib
from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.budget import BudgetedProblem
from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.incumbent import Incumbent
from clquatre_cli.base.integers import Lattice
from clquatre_cli.base.problem import as_bounds
from clquatre_cli.base.random import new_stream, uniform
from clquatre_cli.base.reals import as_reals
from clquatre_cli.optimizers.parameters import Parameter
from clquatre_cli.optimizers.told import Told

MAX_COORDINATES = 100_000_000  # population times dimension: 800 MB an array

# A search yields each batch of points and is sent their values.
Search = Generator[Floats, Floats, None]


class Optimizer(ABC):
    """Until `done`: `X = ask()`, evaluate its rows, `tell(values)`. Then read `best_x`, `best`."""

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
        vars(self).update(self.parameters)
        self.bounds = as_bounds(bounds)
        self.lattice = Lattice(self.bounds, integrality)
        self.low, self.high = self.lattice.box.T.copy()
        self.D = len(self.bounds)
        self.free = np.flatnonzero(self.low < self.high)  # the variables that are not fixed
        self.budget = budget
        self.evaluations = 0
        self.incumbent = Incumbent(self.lattice.rounded((self.low + self.high) / 2))
        self.X = np.empty((0, self.D))  # the current population
        self.x0 = None if x0 is None else self._checked_start(x0)
        # The last batch's own values and its constraints' values, if there are constraints.
        self.constrained_by: tuple[Floats, Floats] | None = None
        self.first_rng = copy.deepcopy(rng)
        self.stream = new_stream(rng)
        self._rng = rng
        self._told = Told()
        self._asked = False
        self._search = self.search()
        self._batch = next(self._search)[:budget]

    def __reduce__(self) -> tuple[Any, ...]:
        """A generator cannot be pickled, but a search repeats if it is told the same values."""
        settings = self.bounds, self.budget, self.first_rng, self.parameters, self.x0
        mark = self.revision, zlib.crc32(self._batch.tobytes())
        return _replayed, (
            type(self),
            (*settings, self.lattice.flags),
            self._told,
            self._asked,
            mark,
        )

    def _checked_start(self, x0: ArrayLike) -> Floats:
        x, (low, high) = np.atleast_1d(as_reals(x0, "x0 is")), self.bounds.T
        if x.shape != (self.D,) or not ((low <= x) & (x <= high)).all():
            raise InputError(f"x0 is {shown(x.tolist())}. Give {self.D} numbers within the bounds.")
        return self.lattice.rounded(x) if self.lattice else x

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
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
        """The algorithm, as an endless loop. `values = yield X` evaluates the rows of X."""

    def start(self, N: int) -> Generator[Floats, Floats, tuple[Floats, Floats]]:
        """Draw and evaluate a uniform population. It depends only on the seed, N and the box."""
        if N * self.D > MAX_COORDINATES:
            raise InputError(
                f"a population of {N:,} in {self.D:,} dimensions passes the limit of "
                f"{MAX_COORDINATES:,} coordinates. Set a smaller population."
            )
        self.X = np.minimum(self._rng.uniform(self.low, self.high, (N, self.D)), self.high)
        if self.x0 is not None:
            self.X[0] = self.x0
        return self.X, (yield self.X)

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
        if self.evaluations >= self.budget:
            raise InputError("the budget is spent. Check `done` before calling ask().")
        self._asked = True
        return self.lattice.rounded(self._batch)

    def tell(self, values: ArrayLike, violations: ArrayLike | None = None) -> None:
        """Report one value for each row of the last batch. Lower is better.

        violations: a number for each point, 0 where it is feasible; or a row of its constraints'
        values, feasible where all are at most 0, from which `relay` learns far more.
        """
        if not self._asked:
            raise InputError("tell() has no batch to answer. Call ask() first.")
        f, N = as_reals(values, "tell() was given"), len(self._batch)
        if f.shape != (N,):
            raise InputError(
                f"the values have shape {f.shape}, for a batch of shape {self._batch.shape}. "
                f"Give one value a row: shape ({N},)."
            )
        G = None if violations is None else self._told.checked(violations, N)
        self._asked = False
        self._told.add(f, G)
        self.constrained_by = None if G is None else (f, G)
        X = self.lattice.rounded(self._batch) if self.lattice else self._batch
        merits = self.incumbent.offer(X, f, G)
        self.evaluations += N
        if (room := self.budget - self.evaluations) > 0:
            self._batch = self._search.send(merits)[:room]

    def solve(self, problem: BudgetedProblem) -> None:
        """Ask and tell to the end, without the copies and checks that a caller's arrays need."""
        self.incumbent, batch, budget = problem.incumbent, self._batch, self.budget
        spend, send = problem.spend, self._search.send
        while True:
            merits, f, G = spend(batch)
            self.evaluations = spent = problem.evaluations
            if spent == budget:
                return
            if G is not None:
                self.constrained_by = f, G
            batch = send(merits)
            if spent + len(batch) > budget:
                batch = batch[: budget - spent]


def _replayed(
    kind: type[Optimizer], settings: Any, told: Told, asked: bool, mark: tuple[int, int]
) -> Optimizer:
    bounds, budget, rng, *rest = settings
    optimizer = kind(bounds, budget, copy.deepcopy(rng), *rest)
    for f, G in told:
        if optimizer.done or len(optimizer.ask()) != len(f):
            break
        optimizer.tell(f, G)
    if mark != (kind.revision, zlib.crc32(optimizer._batch.tobytes())):
        raise InputError(
            "this optimizer cannot go on exactly as it would have. Load it with the release of "
            "clq, and on the kind of CPU, that pickled it."
        )
    optimizer._asked = asked
    return optimizer
