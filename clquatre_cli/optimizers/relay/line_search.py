"""The line search of the descent: how far to go from u along the direction d.

It uses values alone, as a gradient costs n of them. It tries two lengths together, and shortens
them until one gives a lower value. Then it proposes the vertex of a parabola. The descent evaluates
that point in one batch with the gradient there, so that a step usually takes just two batches.
"""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.core.optimizer import Steps
from clquatre_cli.optimizers.relay.settings import SETTINGS
from clquatre_cli.optimizers.relay.unit_box import UnitBox, along_line, largest_size

_SETTINGS = SETTINGS.line_search
_MULTIPLES = np.array(_SETTINGS.multiples)
_LARGEST_CURVATURE = 1e295  # beyond it, a parabola would overflow


class Lengths(NamedTuple):
    """Multiples of d."""

    best: float  # of those that were tried
    value: float  # there
    proposed: float | None  # one that should be better still


def line_search(
    box: UnitBox, u: Floats, f: float, d: Floats, slope: float
) -> Steps[Lengths | None]:
    """f is the value at u, and `slope` its derivative along d. None if no length is lower."""
    lengths, values, longest = [0.0], [f], 1.0  # those tried, the shortest first
    shortest = _SETTINGS.shortest_step / largest_size(d)
    least_left, most_left = _SETTINGS.backtracking
    while longest >= shortest:
        found = yield box.points(along_line(u, d, longest, _MULTIPLES))
        for k, value in enumerate(found.tolist()):  # each is the shortest so far
            lengths.insert(1, longest * _SETTINGS.multiples[k])
            values.insert(1, value)
        best = values.index(min(values))
        length, value = lengths[best or 1], values[best or 1]
        # The vertex of the parabola with this slope at 0, as a multiple of `length`.
        bend = value - f - length * slope
        ratio = -length * slope / (2 * bend) if bend > 0 else _SETTINGS.most_extension
        if best == 0:
            longest = length * min(max(ratio, least_left), most_left)
            continue
        if best < len(lengths) - 1:
            proposed = vertex(lengths[best - 1 : best + 2], values[best - 1 : best + 2]) or length
        else:
            proposed = length * min(ratio, _SETTINGS.most_extension)
        is_near = 1 / _SETTINGS.near_enough < proposed / length < _SETTINGS.near_enough
        return Lengths(length, value, None if is_near else proposed)
    return None


def vertex(bracket: list[float], values: list[float]) -> float | None:
    """Of the parabola through three places, of which the middle one is lowest."""
    (a, b, c), (f_a, f_b, f_c) = bracket, values
    left, right = (b - a) * (f_c - f_b), (c - b) * (f_a - f_b)
    if not 0 < left + right < _LARGEST_CURVATURE:
        return None
    return b + ((c - b) * right - (b - a) * left) / (2 * (left + right))
