"""Success histories: adaptive DE draws its settings from them and learns from what worked."""

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import helper, inlined, kernel
from clquatre_cli.optimizers.operators.selection import copy_row

_LARGEST_IMPROVEMENT = 1e300


@inlined
def improvement(before: float, after: float) -> float:
    """As a weight. It is finite even where `before` is not, which would turn a mean into NaN."""
    return min(before - after, _LARGEST_IMPROVEMENT)


@helper
def lehmer_mean(s: Floats, before: Floats, after: Floats) -> float:
    """Σws²/Σws, with each improvement from `before` to `after` as w. 0 if no term counts."""
    squares = plain = 0.0
    for i in range(len(after)):
        if after[i] < before[i]:
            w = improvement(before[i], after[i])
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
