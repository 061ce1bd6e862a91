"""Round-off is no difference: values that differ by no more are made equal before any ranking."""

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.reporting.results import ProblemId, Results

RELATIVE = 1e-13  # what some hundred operations on doubles can lose
_OF_THE_OPTIMUM = 4e-15  # an error keeps the spacing of the value that it was taken from


def resolution(results: Results, problem: ProblemId) -> float:
    """The absolute difference that counts as none on this problem."""
    if results.measures[problem] != "error":
        return 0.0
    optimum = results.optima[problem] or 0
    zero = problem.rules.zero_on(problem.name, min(results.zero_below, OFFICIAL_ZERO))
    return max(zero, _OF_THE_OPTIMUM * abs(optimum))


def tolerances(values: Floats, floor: float | Floats) -> Floats:
    return np.maximum(floor, RELATIVE * np.abs(np.nan_to_num(values, posinf=0)))


def with_ties(values: Floats, tolerance: Floats) -> Floats:
    """Each value within tolerance of the lowest of its group becomes that one."""
    order = np.argsort(values, kind="stable")
    ordered, allowed = values[order], tolerance[order]
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = np.diff(ordered)
    close = gaps <= np.maximum(allowed[1:], allowed[:-1])
    if not (close & (gaps > 0)).any():
        return values
    for i in (np.flatnonzero(close) + 1).tolist():
        if ordered[i] - ordered[i - 1] <= max(allowed[i], allowed[i - 1]):
            ordered[i] = ordered[i - 1]
    result = np.empty_like(values)
    result[order] = ordered
    return result
