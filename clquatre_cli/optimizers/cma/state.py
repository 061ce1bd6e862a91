"""What one run of CMA-ES keeps, over n variables and with λ points in a generation.

The symbols are those of Hansen's tutorial. Steps are measured in widths of the box.
"""

from typing import Any, NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats

RECENT_GENERATIONS = 10

# Each array that a compiled function is given costs time on every call. So all numbers share one
# record, and all vectors one matrix.
SCALARS = np.dtype(
    [
        ("mu_eff", "f8"),  # the number of parents that the weights are worth
        ("c_sigma", "f8"),  # the learning rate of the path p_σ
        ("d_sigma", "f8"),  # the damping of σ
        ("c_c", "f8"),  # the learning rate of the path p_c
        ("c_1", "f8"),  # of C, from that path
        ("c_mu", "f8"),  # of C, from the generation's steps
        ("sigma", "f8"),  # the step size
        ("generation", "i8"),
        # For `termination`.
        ("lowest_value", "f8"),
        ("lowest_median", "f8"),
        ("idle_generations", "i8"),  # since either of those fell
        ("recent_bests", "f8", (RECENT_GENERATIONS,)),
    ]
)
# The rows of `vectors`.
MEAN = 0
P_SIGMA = 1  # the evolution path that adapts σ
P_C = 2  # and the one that adapts C
LOW, HIGH = 3, 4
LEAST_DEVIATION = 5  # which keeps an integer variable moving
VECTOR_ROWS = 6


class State(NamedTuple):
    scalars: Any  # one SCALARS
    vectors: Floats  # (VECTOR_ROWS, n)
    C: Floats  # (n, n): the covariance. In the diagonal form it is (1, n), and so is R.
    R: Floats  # upper triangular, with C = RᵀR
    Z: Floats  # (λ, n): the generation's standard normal numbers
    Y: Floats  # (λ, n): its steps, Z R
