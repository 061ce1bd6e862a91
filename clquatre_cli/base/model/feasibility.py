"""Deb's rules as one number, the merit, so that an algorithm obeys constraints by comparing it.

A feasible point keeps its value. An infeasible one gets its summed violation, scaled to lie above
every such value, and still low enough to be squared.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats

HIGHEST_FEASIBLE = 1e100
# A summed violation is held within these limits and scaled, which gives 1e101 to 1e150.
_LEAST, _MOST, _SCALE = 1e-19, 1e30, 1e120


def merits(f: Floats, G: Floats) -> Floats:
    """(N,), from the values f and the (N, M) constraints G, which are met where at most 0."""
    with np.errstate(over="ignore"):
        total = np.maximum(G, 0).sum(axis=1)
    feasible = np.where(np.isfinite(f), np.minimum(f, HIGHEST_FEASIBLE), math.inf)
    infeasible = np.where(np.isfinite(total), _SCALE * np.clip(total, _LEAST, _MOST), math.inf)
    return np.where(total == 0, feasible, infeasible)


def largest_violation(g: Floats) -> float:
    largest = float(g.max(initial=0))
    return math.inf if math.isnan(largest) else largest
