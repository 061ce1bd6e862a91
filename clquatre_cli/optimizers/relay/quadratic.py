"""SQP's quadratic problem, as a least-distance problem (Lawson and Hanson, ch. 23; Kraft 1988)."""

import numpy as np
import scipy  # it loads scipy.optimize on first use

from clquatre_cli.base.arrays import Floats

INSIDE = 1e-11  # how far within its limits a step aims
_SLACK_COST = 1e3


def quadratic_step(B: Floats, J: Floats, c: Floats, room: Floats) -> tuple[Floats, Floats] | None:
    """The step and the multipliers. If the linear constraints conflict, the violated ones give.

    `room` holds the least and the most that each coordinate may move.
    """
    n, m = len(B), len(c)
    A, b = (
        np.vstack((J[1:], np.eye(n), -np.eye(n))),
        np.concatenate((-c - INSIDE, room[1], -room[0])),
    )
    if not np.isfinite(b).all():
        return None
    b[:m] += INSIDE * ~J[1:].any(axis=1)  # no step can move such a constraint
    solution = _quadratic(B, J[0], A, b)
    if solution is None:
        violated = np.flatnonzero(b[:m] < 0)
        slack = -np.eye(len(b))[:, violated]
        wider = scipy.linalg.block_diag(B, _SLACK_COST * np.eye(len(violated)))
        solution = _quadratic(wider, np.pad(J[0], (0, len(violated))), np.hstack((A, slack)), b)
    return solution and (solution[0][:n], solution[1][:m])


def _quadratic(B: Floats, g: Floats, A: Floats, b: Floats) -> tuple[Floats, Floats] | None:
    """Minimise dᵀBd/2 + gᵀd subject to A d ≤ b."""
    try:
        W = np.linalg.inv(np.linalg.cholesky(B)).T  # d = W (z - Wᵀg), for the shortest z
        AW, shift = A @ W, g @ W
        E = -np.vstack((AW.T, b + AW @ shift))
        size = max(1.0, float(np.abs(shift).max()))  # so that z is not far longer than 1
        E[-1] /= size
        lengths = np.maximum(np.linalg.norm(E, axis=0), 1e-100)
        weights = scipy.optimize.nnls(E / lengths, np.eye(len(E))[-1])[0] / lengths
    except (np.linalg.LinAlgError, RuntimeError, ValueError):
        return None
    if (rest := 1 - E[-1] @ weights) < 1e-9:
        return None
    multipliers = size * weights / rest
    d = -W @ (shift + multipliers @ AW)
    if (active := multipliers > 0).any():  # mend the round-off on the active constraints
        d += np.linalg.lstsq(A[active], b[active] - A[active] @ d)[0]
    return d, multipliers
