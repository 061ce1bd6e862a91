"""Many normal numbers at once, by Marsaglia and Tsang's ziggurat (2000).

The density is covered by a stack of rectangles of equal area. A number picks a layer and a place in
it. Nearly always that place lies under the next layer, and so under the curve, and is taken at once
without a logarithm or an exponential. We take the layer and the place from one uniform number.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats, unsigned
from clquatre_cli.base.jit.compiled import cached_helper, helper
from clquatre_cli.base.jit.random import Stream, draw, fill_uniform

_LAYERS = 256
_TAIL = 3.6541528853610088  # where the lowest layer hands over to the tail
_AREA = 0.00492867323399  # of each layer, under exp(-x²/2)


def _edges() -> Floats:
    """The half width of each layer, from the lowest up."""
    x = [_AREA / math.exp(-0.5 * _TAIL**2), _TAIL]
    while len(x) < _LAYERS:
        x.append(math.sqrt(-2 * math.log(_AREA / x[-1] + math.exp(-0.5 * x[-1] ** 2))))
    return np.array([*x, 0.0])


_EDGES = _edges()
_HEIGHTS = np.array([math.exp(-0.5 * x * x) for x in _EDGES])


@cached_helper
def fill_gaussian(stream: Stream, out: Floats) -> None:
    fill_uniform(stream, out)
    for i in range(len(out)):
        u = out[i]
        while True:
            layer = unsigned(np.int64(u * _LAYERS))
            x = (2 * (u * _LAYERS - np.int64(layer)) - 1) * _EDGES[layer]
            above = layer + unsigned(1)
            if abs(x) < _EDGES[above]:
                break
            if layer == 0:
                x = math.copysign(_tail(stream), x)
                break
            height = _HEIGHTS[layer] + draw(stream) * (_HEIGHTS[above] - _HEIGHTS[layer])
            if height < math.exp(-0.5 * x * x):
                break
            u = draw(stream)
        out[i] = x


@helper
def _tail(stream: Stream) -> float:
    """A normal number beyond _TAIL, by Marsaglia's rejection method."""
    while True:
        x = -math.log(1 - draw(stream)) / _TAIL
        if -2 * math.log(1 - draw(stream)) > x * x:
            return _TAIL + x
