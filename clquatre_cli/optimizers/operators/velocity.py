"""The terms of a particle's velocity. U is a fresh uniform number for each coordinate."""

import numpy as np

from clquatre_cli.base.arrays import Floats, Indices
from clquatre_cli.base.jit.compiled import kernel
from clquatre_cli.base.jit.random import Stream, fill_uniform


@kernel
def pull(stream: Stream, c: float, Y: Floats, X: Floats) -> Floats:
    """c U (Y - X). A Y of one row attracts every row of X."""
    rows, D = X.shape
    out = np.empty(rows * D)
    fill_uniform(stream, out)
    for k in range(rows):
        term, y, x = out[k * D :], Y[min(k, len(Y) - 1)], X[k]
        for j in range(D):
            term[j] *= c * (y[j] - x[j])
    return out.reshape(rows, D)


@kernel
def by_coordinate(X: Floats, rows: Indices) -> Floats:
    """Entry (k, j) is X[rows[k, j], j]: every coordinate learns from its own exemplar."""
    out = np.empty(rows.shape)
    for k in range(rows.shape[0]):
        for j in range(rows.shape[1]):
            out[k, j] = X[rows[k, j], j]
    return out


@kernel
def centroid(X: Floats) -> Floats:
    """The mean position, as one row."""
    mean = np.zeros((1, X.shape[1]))
    for x in X:
        for j in range(len(x)):
            mean[0, j] += x[j] * (1 / len(X))
    return mean
