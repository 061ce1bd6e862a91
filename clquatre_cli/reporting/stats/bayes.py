"""The Bayesian signed-rank test of Benavoli, Corani, Mangili, Zaffalon and Ruggeri (2014)."""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats

PRIOR = 0.5  # the weight of one pseudo-observation at 0
SAMPLES = 50_000
_AT_A_TIME = 5000


class Chances(NamedTuple):
    """That this outcome is the likeliest for the rival on a new problem."""

    worse: float
    equivalent: float
    better: float


def relative_gains(control: Floats, rival: Floats) -> Floats:
    """Each difference as a share of the larger figure, so that all problems count alike."""
    with np.errstate(invalid="ignore"):
        larger = np.maximum(np.abs(control), np.abs(rival))
        gains = control / larger - rival / larger
    return np.where(np.isnan(gains), 1.0 * (rival < control) - (rival > control), gains)


def signed_rank(gains: Floats, rope: float) -> Chances:
    """From a rival's gain on each problem. Gains within ±`rope` are practically none.

    Each sample draws weights for the gains from their Dirichlet posterior, and weighs all pairs of
    gains by where their mean lies: below the rope, within it, or above.
    """
    z = np.append(0, gains)
    sums = z[:, None] + z
    below, above = (np.heaviside(side - 2 * rope, 0.5) for side in (-sums, sums))
    rng, wins = np.random.default_rng(0), np.zeros(3)  # seeded, so that a table repeats
    for _ in range(SAMPLES // _AT_A_TIME):
        w = rng.dirichlet(np.append(PRIOR, np.ones(len(gains))), _AT_A_TIME)
        worse, better = ((w @ side * w).sum(axis=1) for side in (below, above))
        wins += np.bincount(np.argmax((worse, 1 - worse - better, better), axis=0), minlength=3)
    return Chances(*(wins / SAMPLES).tolist())
