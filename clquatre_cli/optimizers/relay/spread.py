"""What one stage hands to the CMA-ES that follows it."""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats


class Spread(NamedTuple):
    centre: Floats
    sigma: float  # in widths of the box
    shape: Floats | None  # a covariance of the free variables, whose mean eigenvalue is 1


def as_shape(C: Floats, trust: float) -> Floats | None:
    """With `trust` below 1 it is made rounder, as an estimate from few points should be."""
    if not (np.isfinite(C).all() and C.trace() > 0):
        return None
    values, vectors = np.linalg.eigh(C / C.trace())
    values = np.maximum(values, 1e-12) ** trust
    return (vectors * (values / values.mean())) @ vectors.T
