"""The one compiled function that evaluates every CEC function: it follows a list of steps.

Each function of every suite is a shift, some transforms and a sum of formulas, or a composition of
several such components. Written as data, all of them compile once and not a hundred times. The cost
of reading the steps is shared by the WIDTH points that are evaluated together.
"""

from enum import IntEnum, auto

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, kernel
from clquatre_cli.suites.cec.elementary import exp
from clquatre_cli.suites.cec.formulas import formula_value
from clquatre_cli.suites.cec.lane_types import WIDTH
from clquatre_cli.suites.cec.lanes import Lanes, block_at, column, filled, sqrt, where
from clquatre_cli.suites.cec.transforms import (
    BAND,
    oscillate,
    rotate,
    round_to_halves,
    shift,
    skew,
    stretch,
)

# The columns of a step: what it does, and where its constants begin. ADD_FORMULA also has the
# formula, and the first and the number of the coordinates that it takes.
ACTION, CONSTANTS, FORMULA, START, SIZE = range(5)
_BLOCKS = 4  # in the working memory
_WEIGHT_AT_OPTIMUM = 1e99  # the organisers' program's infinity
_BYTES_A_DOUBLE = 8


class Action(IntEnum):
    SHIFT = auto()  # starts a component, from x
    STRETCH = auto()  # by a diagonal matrix
    ROTATE = auto()  # by any matrix
    OSCILLATE = auto()
    SKEW = auto()
    ROUND = auto()
    ADD_FORMULA = auto()
    BLEND = auto()  # ends a component of a composition


@helper
def _follow(steps: Indices, constants: Floats, work: Floats, n: int, rows: int) -> Lanes:
    """The values of the WIDTH points in the first block of `work`, with n coordinates each.

    `work` has four blocks of `rows` rows: the points; two between which the transforms alternate;
    and one for scratch.

    A composition is the weighted mean of its components' values λ g + offset. A component at the
    squared distance d from the point has the weight exp(-d / (2 n σ²)) / √d. Where all weights
    are 0, they count alike.
    """
    x, scratch = block_at(work, 0), block_at(work, 3 * rows)
    current, other = rows, 2 * rows
    value = distance = weights = weighted = unweighted = filled(0.0)
    components = 0
    for s in range(len(steps)):
        action, data = steps[s, ACTION], constants[steps[s, CONSTANTS] :]
        if action == Action.ADD_FORMULA:
            part = block_at(work, current + steps[s, START])
            value += formula_value(steps[s, FORMULA], part, steps[s, SIZE])
        elif action == Action.BLEND:
            factor, sigma, offset = data[0], data[1], data[2]
            weight = exp(distance * (-0.5 / (n * sigma * sigma))) / sqrt(distance)
            weight = where(distance > 0.0, weight, _WEIGHT_AT_OPTIMUM)
            value = factor * value + offset
            weights += weight
            weighted += weight * value
            unweighted += value
            components += 1
        else:
            u = block_at(work, current)
            current, other = other, current
            out = block_at(work, current)
            if action == Action.SHIFT:
                value, distance = filled(0.0), shift(x, out, n, data)
            elif action == Action.STRETCH:
                stretch(u, out, n, data)
            elif action == Action.ROTATE:
                rotate(u, out, n, data)
            elif action == Action.OSCILLATE:
                oscillate(u, out, scratch, n)
            elif action == Action.SKEW:
                skew(u, out, scratch, n, data[0])
            else:
                round_to_halves(u, out, n)
    if components == 0:
        return value
    return where(weights > 0.0, weighted / weights, unweighted / components)


@kernel
def evaluate(X: Floats, steps: Indices, constants: Floats, bias: float) -> Floats:
    """(N,), for the (N, D) batch X. `steps` has a row for each step, and `bias` is added."""
    count, n = X.shape
    rows = n + BAND  # a rotation writes whole bands
    memory = np.empty((_BLOCKS * rows + 1) * WIDTH)
    # A vector that straddles two cache lines loads at half speed, so skip to a line's start.
    work = memory[-(np.int64(memory.ctypes.data) // _BYTES_A_DOUBLE) % WIDTH :]
    values = np.empty(count + WIDTH)
    for first in range(0, count, WIDTH):
        for j in range(n):
            block_at(work, 0)[j] = column(X, first, count - 1, j)
        block_at(values, first // WIDTH)[0] = _follow(steps, constants, work, n, rows) + bias
    return values[:count]
