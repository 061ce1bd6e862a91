"""f1 to f13 of Yao, Liu and Lin (1999), which take any dimension. f7 is without its noise."""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import helper, kernel


@kernel
def evaluate(function: int, X: Floats) -> Floats:
    values = np.empty(len(X))
    for k in range(len(X)):
        values[k] = _unimodal(function, X[k]) if function <= 7 else _multimodal(function, X[k])
    return values


@helper
def _unimodal(function: int, x: Floats) -> float:
    total, running = 0.0, 1.0 if function == 2 else 0.0
    for i in range(len(x)):
        if function == 1:  # sphere
            total += x[i] ** 2
        elif function == 2:  # Schwefel 2.22
            total, running = total + abs(x[i]), running * abs(x[i])
        elif function == 3:  # Schwefel 1.2
            running += x[i]
            total += running**2
        elif function == 4:  # Schwefel 2.21
            total = max(total, abs(x[i]))
        elif function == 5 and i + 1 < len(x):  # Rosenbrock
            total += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (x[i] - 1) ** 2
        elif function == 6:  # step
            total += np.floor(x[i] + 0.5) ** 2
        elif function == 7:  # quartic
            total += (i + 1) * x[i] ** 4
    return total + running if function == 2 else total


@helper
def _multimodal(function: int, x: Floats) -> float:
    n = len(x)
    if function >= 12:
        return _penalised_1(x) if function == 12 else _penalised_2(x)
    total, waves = 0.0, 1.0 if function == 11 else 0.0
    for i in range(n):
        total += x[i] ** 2
        if function == 8:  # Schwefel 2.26
            waves -= x[i] * math.sin(math.sqrt(abs(x[i])))
        elif function == 11:
            waves *= math.cos(x[i] / math.sqrt(i + 1))
        else:
            waves += math.cos(2 * math.pi * x[i])
    if function == 9:  # Rastrigin
        return total + 10 * (n - waves)
    if function == 10:  # Ackley
        return 20 - 20 * math.exp(-0.2 * math.sqrt(total / n)) + (math.e - math.exp(waves / n))
    return waves if function == 8 else total / 4000 + (1 - waves)  # Griewank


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
