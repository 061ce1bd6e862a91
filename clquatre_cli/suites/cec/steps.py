"""The vocabulary in which a suite describes its functions, and the problem built from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.addresses import address_of
from clquatre_cli.base.model.allowance import CompiledFunction
from clquatre_cli.base.model.problem import Problem
from clquatre_cli.suites.cec.formulas import Formula
from clquatre_cli.suites.cec.kernel import Action, evaluate
from clquatre_cli.suites.cec.transforms import BAND

_OFFSET_STEP = 100
_BOUNDS = (-100, 100)  # of every variable


@dataclass(frozen=True)
class Step:
    action: Action
    constants: ArrayLike = ()
    operands: tuple[int, int, int] = (0, 0, 0)  # of ADD_FORMULA: the formula, start and size


OSCILLATE = Step(Action.OSCILLATE)
ROUND = Step(Action.ROUND)


def shift(origin: Floats) -> Step:
    return Step(Action.SHIFT, origin)


def skew(beta: float) -> Step:
    return Step(Action.SKEW, [beta])


def linear(*matrices: Floats) -> Step:
    """Multiply by the product of these matrices, which is worked out once."""
    product = matrices[0]
    for matrix in matrices[1:]:
        # Not `@`: BLAS rounds differently from one CPU to the next.
        product = sum(np.outer(product[:, k], row) for k, row in enumerate(matrix))  # type: ignore[assignment]
    if np.array_equal(product, np.diag(np.diag(product))):
        return Step(Action.STRETCH, np.diag(product))
    # In the order in which `rotate` reads it.
    padded = np.pad(product, ((0, -len(product) % BAND), (0, 0)))
    return Step(Action.ROTATE, padded.reshape(-1, BAND, len(product)).transpose(0, 2, 1))


def add(formula: Formula, size: int, start: int = 0) -> Step:
    """Add a formula of `size` consecutive entries to the component's value."""
    return Step(Action.ADD_FORMULA, operands=(formula, start, size))


def signs(origin: Floats) -> Floats:
    """Lunacek's function mirrors the coordinates in which its shift is negative."""
    return np.where(origin < 0, -1.0, 1.0)


def compose(
    components: Iterable[list[Step]],
    factors: Sequence[float],
    sigmas: Sequence[float],
    offsets: Sequence[float] = (),
) -> list[Step]:
    """A composition: each component with its λ, σ and offset, which is 0, 100, ... by default."""
    offsets = offsets or [_OFFSET_STEP * k for k in range(len(sigmas))]
    steps = []
    for component, factor, sigma, offset in zip(components, factors, sigmas, offsets, strict=True):
        steps += [*component, Step(Action.BLEND, [factor, sigma, offset])]
    return steps


class CecProblem(Problem):
    optimum: float
    is_cheap_and_pure = True

    def __init__(self, steps: Sequence[Step], dimension: int, optimum: float) -> None:
        super().__init__([_BOUNDS] * dimension, optimum)
        constants = [np.ravel(np.asarray(step.constants, dtype=float)) for step in steps]
        starts = np.cumsum([0, *map(len, constants[:-1])])
        self._constants = np.concatenate(constants)
        self._steps = np.array(
            [(s.action, start, *s.operands) for s, start in zip(steps, starts, strict=True)],
            dtype=np.int64,
        )

    def evaluate(self, X: Floats) -> Floats:
        return evaluate(X, self._steps, self._constants, self.optimum)

    def _as_compiled(self) -> CompiledFunction:
        data = self._steps, self._constants, self.optimum
        return CompiledFunction(address_of(evaluate, np.empty((1, self.dimension)), *data), *data)
