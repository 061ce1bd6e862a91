"""What a stage has learned of its basin, as the normal distribution from which CMA-ES goes on."""

from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats

_LEAST_EIGENVALUE = 1e-12  # as a share of their sum, so that the matrix can be factorised


class Distribution(NamedTuple):
    mean: Floats  # (D,)
    sigma: float  # in widths of the box
    shape: Floats | None  # (n, n): a covariance of the free variables; None for a round one


def as_shape(C: Floats, trust: float) -> Floats | None:
    """The symmetric matrix C with its eigenvalues raised to the power `trust`, and their mean 1.

    A trust below 1 makes it rounder, as an estimate from few points should be.
    """
    if not (np.isfinite(C).all() and C.trace() > 0):
        return None
    values, vectors = np.linalg.eigh(C / C.trace())
    values = np.maximum(values, _LEAST_EIGENVALUE) ** trust
    return (vectors * (values / values.mean())) @ vectors.T
