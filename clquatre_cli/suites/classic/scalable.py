"""f1 to f13 of Yao, Liu and Lin (1999), which take any dimension. Each has one point x, (D,).

The numbers in the formulas are those of their definitions.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import helper, kernel


@kernel
def evaluate(function: int, X: Floats) -> Floats:
    """(N,), for the (N, D) batch X. f7 is without its noise."""
    values = np.empty(len(X))
    for k in range(len(X)):
        values[k] = _value(function, X[k])
    return values


@helper
def _value(function: int, x: Floats) -> float:
    """A chain of tests, as compiled code has no table of functions."""
    if function == 1:
        return _sphere(x)
    if function == 2:
        return _schwefel_2_22(x)
    if function == 3:
        return _schwefel_1_2(x)
    if function == 4:
        return _schwefel_2_21(x)
    if function == 5:
        return _rosenbrock(x)
    if function == 6:
        return _step(x)
    if function == 7:
        return _quartic(x)
    if function == 8:
        return _schwefel_2_26(x)
    if function == 9:
        return _rastrigin(x)
    if function == 10:
        return _ackley(x)
    if function == 11:
        return _griewank(x)
    if function == 12:
        return _penalised_1(x)
    return _penalised_2(x)


@helper
def _sphere(x: Floats) -> float:
    total = 0.0
    for value in x:
        total += value**2
    return total


@helper
def _schwefel_2_22(x: Floats) -> float:
    total, product = 0.0, 1.0
    for value in x:
        total += abs(value)
        product *= abs(value)
    return total + product


@helper
def _schwefel_1_2(x: Floats) -> float:
    total = partial_sum = 0.0
    for value in x:
        partial_sum += value
        total += partial_sum**2
    return total


@helper
def _schwefel_2_21(x: Floats) -> float:
    largest = 0.0
    for value in x:
        largest = max(largest, abs(value))
    return largest


@helper
def _rosenbrock(x: Floats) -> float:
    total = 0.0
    for i in range(len(x) - 1):
        total += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (x[i] - 1) ** 2
    return total


@helper
def _step(x: Floats) -> float:
    total = 0.0
    for value in x:
        total += np.floor(value + 0.5) ** 2
    return total


@helper
def _quartic(x: Floats) -> float:
    total = 0.0
    for i in range(len(x)):
        total += (i + 1) * x[i] ** 4
    return total


@helper
def _schwefel_2_26(x: Floats) -> float:
    total = 0.0
    for value in x:
        total -= value * math.sin(math.sqrt(abs(value)))
    return total


@helper
def _cosines(x: Floats) -> float:
    total = 0.0
    for value in x:
        total += math.cos(2 * math.pi * value)
    return total


@helper
def _griewank(x: Floats) -> float:
    product = 1.0
    for i in range(len(x)):
        product *= math.cos(x[i] / math.sqrt(i + 1))
    return _sphere(x) / 4000 + (1 - product)


@helper
def _rastrigin(x: Floats) -> float:
    return _sphere(x) + 10 * (len(x) - _cosines(x))


@helper
def _ackley(x: Floats) -> float:
    funnel = 20 - 20 * math.exp(-0.2 * math.sqrt(_sphere(x) / len(x)))
    return funnel + (math.e - math.exp(_cosines(x) / len(x)))


@helper
def _penalty(x: Floats, limit: float) -> float:
    total = 0.0
    for value in x:
        total += 100 * max(abs(value) - limit, 0.0) ** 4
    return total


@helper
def _penalised_1(x: Floats) -> float:
    """With v = y - 1 = (x + 1) / 4."""
    total = 10 * math.sin(math.pi * (x[0] + 1) / 4) ** 2 + ((x[-1] + 1) / 4) ** 2
    for i in range(len(x) - 1):
        total += ((x[i] + 1) / 4) ** 2 * (1 + 10 * math.sin(math.pi * (x[i + 1] + 1) / 4) ** 2)
    return math.pi / len(x) * total + _penalty(x, 10.0)


@helper
def _penalised_2(x: Floats) -> float:
    total = math.sin(3 * math.pi * x[0]) ** 2
    total += (x[-1] - 1) ** 2 * (1 + math.sin(2 * math.pi * x[-1]) ** 2)
    for i in range(len(x) - 1):
        total += (x[i] - 1) ** 2 * (1 + math.sin(3 * math.pi * x[i + 1]) ** 2)
    return 0.1 * total + _penalty(x, 5.0)
