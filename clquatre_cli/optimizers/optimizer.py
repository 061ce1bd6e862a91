"""The ask/tell interface that every algorithm shares."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.incumbent import admit
from clquatre_cli.base.problem import as_bounds
from clquatre_cli.base.random import new_stream
from clquatre_cli.base.reals import as_reals
from clquatre_cli.optimizers.parameters import Parameter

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
    ) -> None:
        vars(self).update(self.resolve(parameters))
        self.bounds = as_bounds(bounds)
        self.low, self.high = self.bounds.T.copy()
        self.D = len(self.bounds)
        self.budget = budget
        self.evaluations = 0
        self.best = math.inf
        self.best_x = (self.low + self.high) / 2
        self.X = np.empty((0, self.D))  # the current population
        self.stream = new_stream(rng)
        self._rng = rng
        self._x0 = None if x0 is None else self._checked_start(x0)
        self._asked = False
        self._search = self.search()
        self._batch = next(self._search)[:budget]

    def _checked_start(self, x0: ArrayLike) -> Floats:
        x = np.atleast_1d(np.asarray(x0, dtype=float))
        if x.shape != (self.D,) or not ((self.low <= x) & (x <= self.high)).all():
            raise InputError(f"x0 is {shown(x.tolist())}. Give {self.D} numbers within the bounds.")
        return x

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
        if self._x0 is not None:
            self.X[0] = self._x0
        return self.X, (yield self.X)

    @property
    def t(self) -> float:
        """The fraction of the budget used."""
        return self.evaluations / self.budget

    @property
    def done(self) -> bool:
        return self.evaluations >= self.budget

    def ask(self) -> Floats:
        """The next (N, D) batch, shortened to fit the budget. It is the same until `tell`."""
        if self.evaluations >= self.budget:
            raise InputError("the budget is spent. Check `done` before calling ask().")
        self._asked = True
        return self._batch.copy()

    def tell(self, values: ArrayLike) -> None:
        """Report one value for each row of the last batch. Lower is better."""
        if not self._asked:
            raise InputError("tell() has no batch to answer. Call ask() first.")
        f = as_reals(values, "tell() was given")
        if f.shape != (len(self._batch),):
            raise InputError(
                f"the values have shape {f.shape}, for a batch of shape {self._batch.shape}. "
                f"Give one value a row: shape ({len(self._batch)},)."
            )
        self._asked = False
        self.best = admit(self._batch, f, self.best_x, self.best)
        self.evaluations += len(f)
        if (room := self.budget - self.evaluations) > 0:
            batch = self._search.send(f)
            self._batch = batch if len(batch) <= room else batch[:room]
