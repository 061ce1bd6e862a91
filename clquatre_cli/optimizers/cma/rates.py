"""The weights and learning rates of Table 1 in Hansen's tutorial (arXiv:1604.00772, 2016).

The numbers in these formulas are the tutorial's.
"""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.optimizers.cma.state import SCALARS

_ZERO_WEIGHT = 1e-12  # the middle weight of an odd population is 0, but for round-off


def usual_size(n: int) -> int:
    """λ for n variables (Eq. 48)."""
    return 4 + int(3 * math.log(n))


def weights_and_rates(n: int, size: int, diagonal: bool) -> tuple[Floats, np.ndarray]:
    """The weight of each rank, (size,), and one SCALARS with the rates filled in."""
    raw = math.log((size + 1) / 2) - np.log(np.arange(1, size + 1))  # Eq. 49
    positive, negative = raw[raw > _ZERO_WEIGHT], raw[raw < -_ZERO_WEIGHT]
    mu_eff = positive.sum() ** 2 / (positive @ positive)
    mu_eff_negative = negative.sum() ** 2 / (negative @ negative)

    # A diagonal has fewer numbers to learn, so it may learn faster (Ros and Hansen 2008).
    speed = (n + 2) / 3 if diagonal else 1
    c_1 = speed * 2 / ((n + 1.3) ** 2 + mu_eff)  # Eq. 57
    c_mu = min(1 - c_1, speed * 2 * (mu_eff - 1.75 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))  # 58
    c_sigma = (mu_eff + 2) / (n + mu_eff + 5)  # Eq. 55
    scalars = np.zeros(1, SCALARS)
    scalars["mu_eff"], scalars["c_1"], scalars["c_mu"] = mu_eff, c_1, c_mu
    scalars["c_sigma"] = c_sigma
    scalars["d_sigma"] = 1 + 2 * max(0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + c_sigma
    scalars["c_c"] = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)  # Eq. 56

    negative_total = min(
        1 + c_1 / c_mu,  # Eq. 50
        1 + 2 * mu_eff_negative / (mu_eff + 2),  # Eq. 51
        (1 - c_1 - c_mu) / (n * c_mu),  # Eq. 52
    )
    weights = np.where(raw > 0, raw / positive.sum(), raw * negative_total / -negative.sum())  # 53
    return weights, scalars
