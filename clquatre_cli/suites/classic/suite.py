"""The 23 classic functions, and the shifted f1 to f13 of the centre-bias test."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.model.catalogue import Member
from clquatre_cli.base.model.numbered_suite import NumberedSuite
from clquatre_cli.base.model.problem import Problem
from clquatre_cli.suites.classic.fixed import FIXED

# f1 to f13 are defined from minus this to plus this, in every variable.
_HALF_RANGES = dict(enumerate((100, 10, 100, 100, 30, 100, 1.28, 500, 5.12, 32, 600, 50, 50), 1))
_NOISY, _SCHWEFEL = 7, 8
_SCHWEFEL_OPTIMUM = -418.9828872724338  # for each variable


class _Function(Problem):
    def __init__(self, number: int, dimension: int, optimum: float | None, shift: float) -> None:
        from clquatre_cli.suites.classic.scalable import evaluate

        half = _HALF_RANGES.get(number, 0)
        super().__init__(FIXED[number].bounds if number in FIXED else [(-half, half)] * dimension)
        self.optimum, self.rng = optimum, np.random.default_rng()
        self._number, self._shift, self._scalable = number, shift * 2 * half, evaluate

    def evaluate(self, X: Floats) -> Floats:
        if self._number in FIXED:
            return FIXED[self._number].function(X)
        if self._shift:
            X = X + self._shift
            if self._number == _SCHWEFEL:  # beyond its range it falls below its optimum
                X = np.minimum(X, _HALF_RANGES[_SCHWEFEL])
        values = self._scalable(self._number, X)
        return values + self.rng.random(len(X)) if self._number == _NOISY and self.rng else values


class Classic(NumberedSuite):
    title = "the classic functions"
    warning = (
        "Most of f1-f13 have their optimum at or near the centre of the box, which flatters an "
        "algorithm that drifts there. `clq bias ALGORITHM` tests for that."
    )
    sources = ("classic",)
    own_sizes = True
    runs = 30
    dimensions = range(2, 1001)
    usual_dimension = 30
    classes = {"unimodal": range(1, 8), "multimodal": range(8, 14), "fixed": range(14, 24)}  # noqa: RUF012
    shift = 0.0  # as a share of the range

    def dimension_of(self, function: int, wanted: int) -> int:
        return len(FIXED[function].bounds) if function in FIXED else wanted

    def optimum(self, problem: str, dimension: int | None) -> float | None:
        if not self.class_of(problem):
            return None
        if int(problem) == _SCHWEFEL:
            return dimension and _SCHWEFEL_OPTIMUM * dimension
        return FIXED[int(problem)].optimum if int(problem) in FIXED else 0.0

    def problem(self, member: Member, run: int = 1) -> Problem:
        return _Function(int(member.name), member.dimension, self.optimum(*member), self.shift)

    def contents(self) -> str:
        return f"{super().contents()} [30]; f14-f23 have their own"


class ShiftedClassic(Classic):
    title = "the classic functions, shifted"
    warning = ""
    classes = {"unimodal": range(1, 8), "multimodal": range(8, 14)}  # noqa: RUF012
    shift = 0.1

    def contents(self) -> str:
        return "f1-f13 of classic, moved by a tenth of their range, as in `clq bias`"
