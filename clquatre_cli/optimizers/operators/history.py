"""Success histories: adaptive DE draws its settings from them and learns from what worked."""

import math

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import inlined, kernel
from clquatre_cli.base.jit.random import Stream, draw
from clquatre_cli.optimizers.operators.selection import copy_row


@inlined
def draw_cauchy_factor(stream: Stream, centre: float) -> float:
    """Cauchy(centre, 0.1), redrawn while not positive and capped at 1."""
    F = 0.0
    while F <= 0.0:
        F = min(1.0, centre + 0.1 * math.tan(math.pi * (draw(stream) - 0.5)))
    return F


@kernel
def lehmer_mean(s: Floats, before: Floats, after: Floats) -> float:
    """Σws²/Σws, with each improvement from `before` to `after` as w. 0 if no term counts."""
    squares = plain = 0.0
    for i in range(len(s)):
        if after[i] < before[i]:
            # An improvement on an infinite value must not turn the mean into NaN.
            w = min(before[i] - after[i], 1e300)
            squares += w * s[i] * s[i]
            plain += w * s[i]
    return squares / plain if plain > 0.0 else 0.0


@kernel
def overwrite_ring(X: Floats, f: Floats, pointer: int, U: Floats, fU: Floats, rows: Indices) -> int:
    """Write these rows of U over X from the pointer on, wrapping round. Returns the new pointer."""
    for k in rows:
        pointer %= len(X)
        copy_row(U, k, X, pointer)
        f[pointer] = fU[k]
        pointer += 1
    return pointer
