"""The one compiled function that evaluates every suite: it follows a list of steps."""

from enum import IntEnum, auto

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, kernel
from clquatre_cli.suites.cec.elementary import exp
from clquatre_cli.suites.cec.formulas import formula_value
from clquatre_cli.suites.cec.lanes import WIDTH, Lanes, block_at, column, spread, sqrt, where
from clquatre_cli.suites.cec.transforms import (
    BAND,
    oscillate,
    rotate,
    round_to_halves,
    shift,
    skew,
    stretch,
)

# The columns of a step: what it does, where its constants begin, and for a formula its entries.
ACTION, CONSTANTS, FORMULA, START, SIZE = range(5)


class Action(IntEnum):
    SHIFT = auto()  # starts a component, from x
    STRETCH = auto()
    ROTATE = auto()
    OSCILLATE = auto()
    SKEW = auto()
    ROUND = auto()
    ADD_FORMULA = auto()
    BLEND = auto()  # ends a component of a composition


@helper
def _follow(steps: Indices, constants: Floats, work: Floats, n: int, rows: int) -> Lanes:
    """`work` holds x and three buffers. Transforms alternate between the first two."""
    x, scratch = block_at(work, 0), block_at(work, 3 * rows)
    current = rows
    value = distance = weights = weighted = unweighted = spread(0.0)
    components = 0
    for s in range(len(steps)):
        action, data = steps[s, ACTION], constants[steps[s, CONSTANTS] :]
        if action == Action.ADD_FORMULA:
            part = block_at(work, current + steps[s, START])
            value += formula_value(steps[s, FORMULA], part, steps[s, SIZE])
        elif action == Action.BLEND:
            factor, sigma, offset = data[0], data[1], data[2]
            weight = exp(distance * (-0.5 / (n * sigma * sigma))) / sqrt(distance)
            weight = where(distance > 0.0, weight, 1e99)
            value = factor * value + offset
            weights += weight
            weighted += weight * value
            unweighted += value
            components += 1
        else:
            u = block_at(work, current)
            current = 3 * rows - current
            out = block_at(work, current)
            if action == Action.SHIFT:
                value, distance = spread(0.0), shift(x, out, n, data)
            elif action == Action.STRETCH:
                stretch(u, out, n, data)
            elif action == Action.ROTATE:
                rotate(u, out, n, data)
            elif action == Action.OSCILLATE:
                oscillate(u, out, n)
            elif action == Action.SKEW:
                skew(u, out, scratch, n, data[0])
            else:
                round_to_halves(u, out, n)
    if components == 0:
        return value
    return where(weights > 0.0, weighted / weights, unweighted / components)


@kernel
def evaluate(X: Floats, steps: Indices, constants: Floats, bias: float) -> Floats:
    count, n = X.shape
    rows = n + BAND
    memory = np.empty((4 * rows + 1) * WIDTH)
    # A vector that straddles two cache lines loads at half speed.
    work = memory[-(np.int64(memory.ctypes.data) // 8) % WIDTH :]
    values = np.empty(count + WIDTH)
    for first in range(0, count, WIDTH):
        for j in range(n):
            block_at(work, 0)[j] = column(X, first, count - 1, j)
        block_at(values, first // WIDTH)[0] = _follow(steps, constants, work, n, rows) + bias
    return values[:count]
