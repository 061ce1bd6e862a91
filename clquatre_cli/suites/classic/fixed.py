"""f14 to f23 of Yao, Liu and Lin (1999), each of one dimension. They take (N, D) batches."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from clquatre_cli.base.arrays import Floats

_HOLES = np.array([(a, b) for b in range(-32, 33, 16) for a in range(-32, 33, 16)])
_KOWALIK_A = np.array([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246]) / 1e4
_KOWALIK_B = 1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16])
# By dimension: the matrix a, and 10,000 times the matrix p.
_HARTMAN = {
    3: (
        [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
        [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381.5, 5743, 8828]],
    ),
    6: (
        [
            [10, 3, 17, 3.5, 1.7, 8],
            [0.05, 10, 17, 0.1, 8, 14],
            [3, 3.5, 1.7, 10, 17, 8],
            [17, 8, 0.05, 10, 0.1, 14],
        ],
        [
            [1312, 1696, 5569, 124, 8283, 5886],
            [2329, 4135, 8307, 3736, 1004, 9991],
            [2348, 1451, 3522, 2883, 3047, 6650],
            [4047, 8828, 8732, 5743, 1091, 381],
        ],
    ),
}
_SHEKEL_A = np.tile(
    [(4, 4), (1, 1), (8, 8), (6, 6), (3, 7), (2, 9), (5, 5), (8, 1), (6, 2), (7, 3.6)], 2
)
_SHEKEL_A[6, 2:] = 3
_SHEKEL_C = np.array([1, 2, 2, 4, 4, 6, 3, 7, 5, 5]) / 10


def _foxholes(X: Floats) -> Floats:
    squares = (X[:, None] - _HOLES) ** 2
    depths = np.arange(1, 26) + (squares * squares * squares).sum(axis=2)
    return 1 / (1 / 500 + (1 / depths).sum(axis=1))


def _kowalik(X: Floats) -> Floats:
    (x1, x2, x3, x4), b = X.T[:, :, None], _KOWALIK_B
    with np.errstate(all="ignore"):
        return ((_KOWALIK_A - x1 * (b * b + b * x2) / (b * b + b * x3 + x4)) ** 2).sum(axis=1)


def _camel(X: Floats) -> Floats:
    x, y = X.T
    return 4 * x**2 - 2.1 * x**4 + x**6 / 3 + x * y - 4 * y**2 + 4 * y**4


def _branin(X: Floats) -> Floats:
    x, y = X.T
    valley = y - 5.1 / (4 * np.pi**2) * x**2 + 5 / np.pi * x - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 10


def _goldstein_price(X: Floats) -> Floats:
    x, y = X.T
    a = 1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)
    b = 30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2)
    return a * b


def _hartman(X: Floats) -> Floats:
    a, p = map(np.array, _HARTMAN[X.shape[1]])
    return -(np.exp(-(a * (X[:, None] - p / 1e4) ** 2).sum(axis=2)) * (1, 1.2, 3, 3.2)).sum(axis=1)


def _shekel(m: int, X: Floats) -> Floats:
    return -(1 / (((X[:, None] - _SHEKEL_A[:m]) ** 2).sum(axis=2) + _SHEKEL_C[:m])).sum(axis=1)


class Fixed(NamedTuple):
    function: Callable[[Floats], Floats]
    bounds: list[tuple[float, float]]
    optimum: float


FIXED = {
    14: Fixed(_foxholes, [(-65.536, 65.536)] * 2, 0.99800383779445),
    15: Fixed(_kowalik, [(-5, 5)] * 4, 3.0748598780560e-4),
    16: Fixed(_camel, [(-5, 5)] * 2, -1.0316284534898774),
    17: Fixed(_branin, [(-5, 10), (0, 15)], 5 / (4 * np.pi)),
    18: Fixed(_goldstein_price, [(-2, 2)] * 2, 3.0),
    19: Fixed(_hartman, [(0, 1)] * 3, -3.86278214782076),
    20: Fixed(_hartman, [(0, 1)] * 6, -3.32236801141551),
    21: Fixed(partial(_shekel, 5), [(0, 10)] * 4, -10.1531996790582),
    22: Fixed(partial(_shekel, 7), [(0, 10)] * 4, -10.4029405668187),
    23: Fixed(partial(_shekel, 10), [(0, 10)] * 4, -10.5364098166920),
}
