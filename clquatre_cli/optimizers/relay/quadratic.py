"""The quadratic program that gives each step of SQP.

    minimise  dᵀB d / 2 + gᵀd   subject to  c + J d ≤ 0  and  least ≤ d ≤ most

B is (n, n) and positive definite. g, d, `least` and `most` are (n,). For m constraints, c is (m,)
and J is (m, n).

As in Kraft's SLSQP (1988), it becomes a least-distance problem, which non-negative least squares
solves (Lawson and Hanson, Solving Least Squares Problems, ch. 23). Where the linearised
constraints conflict, each violated one gets a slack variable of its own.
"""

from typing import NamedTuple

import numpy as np
import scipy  # it loads scipy.optimize on first use

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.relay.settings import SETTINGS

_SETTINGS = SETTINGS.sqp
_LEAST_LENGTH = 1e-100  # of a column that is to be normalised
_LEAST_RESIDUAL = 1e-9  # a residual of 0 means that no d is feasible


class QuadraticSolution(NamedTuple):
    step: Floats  # d
    multipliers: Floats  # Lagrange's, one for each constraint


def quadratic_step(
    B: Floats, g: Floats, J: Floats, c: Floats, limits: Floats
) -> QuadraticSolution | None:
    """`limits` is (2, n): `least` and `most`. None if there is no solution even with slack."""
    n, m = len(B), len(c)
    least, most = limits
    A = np.vstack((J, np.eye(n), -np.eye(n)))
    b = np.concatenate((-c - _SETTINGS.margin, most, -least))
    if not np.isfinite(b).all():
        return None
    b[:m] += _SETTINGS.margin * ~J.any(axis=1)  # no step can give such a constraint its margin
    solution = _solve(B, g, A, b)
    if solution is None:
        violated = np.flatnonzero(b[:m] < 0)
        solution = _solve(
            scipy.linalg.block_diag(B, _SETTINGS.slack_cost * np.eye(len(violated))),
            np.pad(g, (0, len(violated))),
            np.hstack((A, -np.eye(len(b))[:, violated])),
            b,
        )
    if solution is None:
        return None
    return QuadraticSolution(solution.step[:n], solution.multipliers[:m])


def _solve(B: Floats, g: Floats, A: Floats, b: Floats) -> QuadraticSolution | None:
    """Minimise dᵀB d / 2 + gᵀd subject to A d ≤ b.

    With B⁻¹ = W Wᵀ and d = W (z - Wᵀg), this asks for the shortest z with A W z ≤ b + A W Wᵀg.
    E has a column for each of those constraints, with its right side in the last row. The
    non-negative weights that bring E nearest to the last unit vector are the multipliers, scaled.
    """
    try:
        W = np.linalg.inv(np.linalg.cholesky(B)).T
        AW, shift = A @ W, g @ W
        E = -np.vstack((AW.T, b + AW @ shift))
        scale = max(1.0, float(np.abs(shift).max()))  # so that z is not far longer than 1
        E[-1] /= scale
        lengths = np.maximum(np.linalg.norm(E, axis=0), _LEAST_LENGTH)
        weights = scipy.optimize.nnls(E / lengths, np.eye(len(E))[-1])[0] / lengths
    except (np.linalg.LinAlgError, RuntimeError, ValueError):
        return None
    residual = 1 - E[-1] @ weights
    if residual < _LEAST_RESIDUAL:
        return None
    multipliers = scale * weights / residual
    d = -W @ (shift + multipliers @ AW)
    active = multipliers > 0
    if active.any():  # mend the round-off, so that the active constraints hold exactly
        d += np.linalg.lstsq(A[active], b[active] - A[active] @ d)[0]
    return QuadraticSolution(d, multipliers)
