"""The figures of one sample, and Welch's test, which needs no more than those."""

import math
from typing import NamedTuple

import numpy as np
import scipy  # it loads scipy.stats on first use

from clquatre_cli.base.arrays import Floats


class Summary(NamedTuple):
    """None stands for what a published table does not give."""

    best: float | None
    mean: float
    std: float | None  # with n - 1
    median: float | None
    worst: float | None


def summary_of(values: Floats, maximize: bool = False) -> Summary:
    if not maximize:
        return _of_losses(values)
    best, mean, std, median, worst = _of_losses(-values)
    return Summary(0 - (best or 0), 0 - mean, std, 0 - (median or 0), 0 - (worst or 0))


def _of_losses(values: Floats) -> Summary:
    ordered = np.sort(values)  # so that equal samples have equal means in any order
    low, high = float(ordered[0]), float(ordered[-1])
    middle = ordered[(len(values) - 1) // 2 : len(values) // 2 + 1]
    median = float(middle[0] if middle[0] == middle[-1] else middle[0] / 2 + middle[1] / 2)
    if high == math.inf or low == high:
        return Summary(
            low, high, 0.0 if len(values) > 1 and high < math.inf else None, median, high
        )
    # A power of two scales exactly, and keeps the squares of 1e-200 and 1e200 within range.
    power = math.frexp(max(-low, high))[1]
    mean, std = np.ldexp(ordered, -power).mean(), np.ldexp(values, -power).std(ddof=1)
    with np.errstate(over="ignore"):
        return Summary(low, float(np.ldexp(mean, power)), float(np.ldexp(std, power)), median, high)


def welch_p(gap: float, stds: tuple[float, float], runs: tuple[int, int]) -> float:
    """Two-sided, for means that lie `gap` apart."""
    a, b = (std / math.sqrt(count) for std, count in zip(stds, runs, strict=True))
    spread = math.hypot(a, b)
    if spread == 0 or gap == math.inf:
        return 0.0
    # The Welch-Satterthwaite degrees of freedom, from shares that cannot overflow.
    parts = (a / spread) ** 4 / max(1, runs[0] - 1), (b / spread) ** 4 / max(1, runs[1] - 1)
    return float(2 * scipy.stats.t.sf(gap / spread, 1 / sum(parts)))
