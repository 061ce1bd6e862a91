"""CEC2013 (Liang, Qu, Suganthan and Hernández-Díaz), as the organisers' program computes it."""

import functools

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.suites.cec.data import constant
from clquatre_cli.suites.cec.formulas import Formula as F
from clquatre_cli.suites.cec.steps import (
    OSCILLATE,
    ROUND,
    Step,
    add,
    compose,
    linear,
    shift,
    signs,
    skew,
)

_ROTATED_5 = -5  # f21 rotates f5, which is unrotated by itself
_UNROTATED = (1, 5, 11, 14, 17, 19)

# function: (components, λ, σ)
_COMPOSITIONS = {
    21: ((6, _ROTATED_5, 3, 4, 1), (1, 1e-6, 1e-26, 1e-6, 0.1), (10, 20, 30, 40, 50)),
    22: ((14, 14, 14), (1, 1, 1), (20, 20, 20)),
    23: ((15, 15, 15), (1, 1, 1), (20, 20, 20)),
    24: ((15, 12, 9), (0.25, 1, 2.5), (20, 20, 20)),
    25: ((15, 12, 9), (0.25, 1, 2.5), (10, 30, 50)),
    26: ((15, 12, 2, 9, 10), (0.25, 1, 1e-7, 2.5, 10), (10, 10, 10, 10, 10)),
    27: ((10, 12, 15, 9, 1), (100, 10, 2.5, 25, 0.1), (10, 10, 10, 20, 20)),
    28: ((19, 7, 15, 20, 1), (2.5, 2.5e-3, 2.5, 5e-4, 0.1), (10, 20, 30, 40, 50)),
}


def steps(function: int, D: int) -> list[Step]:
    if function not in _COMPOSITIONS:
        return _component(function, D, 0)
    rows, factors, sigmas = _COMPOSITIONS[function]
    return compose((_component(row, D, k) for k, row in enumerate(rows)), factors, sigmas)


@functools.cache
def _shift_stream() -> Floats:
    # The program reads its shift file as one stream, D numbers at a time, ignoring the lines.
    return np.concatenate([constant("cec2013", 100, f"shift_{k}") for k in range(1, 11)])


def _component(function: int, D: int, k: int) -> list[Step]:
    """Component k. It has the report's shift o, rotations A and B, and Λ^10 and Λ^100."""
    o = _shift_stream()[k * D : (k + 1) * D]
    A = B = identity = np.eye(D)
    if function not in _UNROTATED:
        A, B = (constant("cec2013", D, f"rotation_{k + i}") for i in (1, 2))
    L10, L100 = (np.diag([alpha ** (i / (2 * (D - 1))) for i in range(D)]) for alpha in (10, 100))

    def of(formula: F, *transforms: Step) -> list[Step]:
        scaled = [] if formula.scale == 1 else [linear(formula.scale * identity)]
        return [shift(o), *scaled, *transforms, add(formula, D)]

    skewed = (linear(A), skew(0.5))
    rugged = (OSCILLATE, skew(0.2), linear(A, L10, B))
    match abs(function):
        case 1:
            return of(F.SPHERE)
        case 2:
            return of(F.ELLIPTIC, linear(A), OSCILLATE)
        case 3:
            return of(F.CIGAR, *skewed, linear(B))
        case 4:
            return of(F.DISCUS, linear(A), OSCILLATE)
        case 5:
            return of(F.DIFFERENT_POWERS, linear(A))
        case 6:
            return of(F.ROSENBROCK, linear(A))
        case 7:
            return of(F.SCHAFFER7, *skewed, linear(B, L10))
        case 8:
            return of(F.ACKLEY, *skewed, linear(B, L10))
        case 9:
            return of(F.WEIERSTRASS, *skewed, linear(B, L10))
        case 10:
            return of(F.GRIEWANK, linear(L100, A))
        case 11 | 12:
            return of(F.RASTRIGIN, linear(A), *rugged)
        case 13:
            return of(F.RASTRIGIN, linear(A), ROUND, *rugged)
        case 14 | 15:
            return of(F.SCHWEFEL, linear(L10, A))
        case 16:
            return of(F.KATSUURA, linear(B, L100, A))
        case 17 | 18:
            funnels = of(F.LUNACEK, linear(np.diag(signs(o))))
            return [*funnels, linear(B, L100, A), add(F.RIPPLES, D)]
        case 19:
            return of(F.GRIEWANK_ROSENBROCK)  # the program rotates, then discards the result
        case _:
            return of(F.SCHAFFER6, *skewed, linear(B))
