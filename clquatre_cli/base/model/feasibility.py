"""Deb's rules as one number, so that an algorithm that compares values obeys constraints.

A feasible point keeps its value. An infeasible one gets its summed violation, scaled to lie above
every such value, and still low enough to be squared.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats

HIGHEST_FEASIBLE = 1e100
_SCALE, _LEAST, _MOST = 1e120, 1e-19, 1e30


def merits(f: Floats, G: Floats) -> Floats:
    """G has a row for each point, which is feasible where all its entries are at most 0."""
    with np.errstate(over="ignore"):
        total = np.maximum(G, 0).sum(axis=1)
    feasible = np.where(np.isfinite(f), np.minimum(f, HIGHEST_FEASIBLE), math.inf)
    infeasible = np.where(np.isfinite(total), _SCALE * np.clip(total, _LEAST, _MOST), math.inf)
    return np.where(total == 0, feasible, infeasible)


def largest_violation(g: Floats) -> float:
    largest = float(g.max(initial=0))
    return math.inf if math.isnan(largest) else largest
