"""A user's function as a problem."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.problem import Problem
from clquatre_cli.base.reals import as_reals

Mapper = Callable[[Callable[[Any], Any], Any], Iterable[Any]]

_RETURNED = "the function returned"


@dataclass(frozen=True)
class WithArguments:
    """`f(x, *args)` as a function of x that, unlike a lambda, any process pool can pickle."""

    function: Callable[..., Any]
    args: tuple[Any, ...]

    def __call__(self, x: Floats) -> Any:
        try:
            return self.function(x, *self.args)
        except StopIteration as error:  # `map` would take it for the end of the batch
            raise RuntimeError(
                "the function raised StopIteration. To stop a search, raise it in the callback."
            ) from error


class FunctionProblem(Problem):
    def __init__(
        self,
        function: Callable[[Floats], Any],
        bounds: Any,
        vectorized: bool,
        mapper: Mapper = map,
        pieces: int = 1,
    ) -> None:
        """A vectorised function gets each batch in `pieces` parts, one for each worker."""
        super().__init__(bounds)
        self._function = function
        self._vectorized = vectorized
        self._map = mapper
        self._pieces = pieces

    def evaluate(self, X: Floats) -> Floats:
        X = X.copy()  # the function may write to its argument
        if not self._vectorized:
            return np.array([_one_number(value) for value in self._map(self._function, X)])
        parts = [X] if self._pieces == 1 else np.array_split(X, min(self._pieces, len(X)))
        parts = [part for whole in parts for part in _not_square(whole)]
        results = zip(self._map(self._function, parts), parts, strict=True)
        return np.concatenate([_one_a_row(values, part) for values, part in results])


def _not_square(X: Floats) -> list[Floats]:
    """A square batch would hide a function that sums over the wrong axis."""
    return [X[:1], X[1:]] if X.shape[0] == X.shape[1] > 1 else [X]


def _one_number(returned: object) -> float:
    if isinstance(returned, float):
        return returned
    values = (
        None if returned is None or isinstance(returned, str) else as_reals(returned, _RETURNED)
    )
    if values is None or values.size != 1:
        raise InputError(f"{_RETURNED} {shown(returned)}. It must return one real number.")
    return float(values.item())


def _one_a_row(returned: object, X: Floats) -> Floats:
    values = as_reals(returned, _RETURNED)
    if returned is None or values.shape not in ((len(X),), (len(X), 1)):
        what = "None" if returned is None else f"shape {values.shape}"
        raise InputError(
            f"the vectorized function returned {what} for a batch of shape {X.shape}; it must "
            f"return shape ({len(X)},). Batches are (N, D), one point a row: the transpose of "
            "SciPy's, so sum over axis=1."
        )
    return values.ravel()
