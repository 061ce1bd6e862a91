"""Random numbers for compiled code: SplitMix64 (Steele, Lea and Flood, 2014).

Handing a NumPy Generator to a compiled function costs about as much as a generation's work.
This generator's state is one integer, and its loops vectorise.

Only compiled code can call the `draw` and `fill` functions. Python calls those below them.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clquatre_cli.base.arrays import Floats, Indices, unsigned
from clquatre_cli.base.jit.compiled import inlined, kernel

Stream = NDArray[np.uint64]

# The constants here and in `_mix` are SplitMix64's. They are typed, because Numba makes a float of
# a sum of signed and unsigned 64-bit integers.
_STEP = np.uint64(0x9E3779B97F4A7C15)


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@inlined
def _mix(z: Any) -> Any:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def _unit(state: Any) -> float:
    """The top 53 bits, as a double in [0, 1). Most CPUs convert a signed integer faster."""
    return np.int64(_mix(state) >> np.uint64(11)) * 2.0**-53  # type: ignore[return-value]


@inlined
def draw(stream: Stream) -> float:
    """A uniform number in [0, 1)."""
    stream[0] += _STEP
    return _unit(stream[0])


@inlined
def draw_below(stream: Stream, limit: int) -> int:
    """A uniform integer from 0 to limit - 1."""
    return int(draw(stream) * limit)


@inlined
def draw_other(stream: Stream, limit: int, taken: int) -> int:
    """A uniform integer below limit that is not `taken`."""
    value = draw_below(stream, limit - 1)
    return value + (value >= taken)


@inlined
def draw_normal(stream: Stream) -> float:
    """A standard normal number, by the Box-Muller transform."""
    return math.sqrt(-2.0 * math.log(1.0 - draw(stream))) * math.cos(2.0 * math.pi * draw(stream))


@inlined
def fill_uniform(stream: Stream, out: Floats) -> None:
    state = stream[0]  # in a register, so that the loop vectorises
    for i in range(len(out)):
        state += _STEP
        out[i] = _unit(state)
    stream[0] = state


@inlined
def fill_permutation(stream: Stream, out: Indices) -> None:
    """0 to len(out) - 1 in random order, by the inside-out form of the Fisher-Yates shuffle."""
    state = stream[0]
    for i in range(len(out)):
        state += _STEP
        j = unsigned(int(_unit(state) * (i + 1)))
        out[i] = out[j]
        out[j] = i
    stream[0] = state


@kernel
def rand(stream: Stream) -> float:
    return draw(stream)


@kernel
def uniform(stream: Stream, rows: int, columns: int) -> Floats:
    """A matrix of uniform numbers in [0, 1)."""
    out = np.empty(rows * columns)
    fill_uniform(stream, out)
    return out.reshape(rows, columns)


@kernel
def normal(stream: Stream, count: int) -> Floats:
    out = np.empty(count)
    for i in range(count):
        out[i] = draw_normal(stream)
    return out


@kernel
def integers(stream: Stream, limit: int, count: int) -> Indices:
    out = np.empty(count, np.int64)
    for i in range(count):
        out[i] = draw_below(stream, limit)
    return out


@kernel
def permutation(stream: Stream, size: int, count: int) -> Indices:
    """The first `count` entries of a random permutation of range(size)."""
    out = np.empty(size, np.int64)
    fill_permutation(stream, out)
    return out[:count]
