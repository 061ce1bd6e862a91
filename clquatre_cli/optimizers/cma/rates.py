"""The weights and learning rates of Table 1 in Hansen's tutorial (arXiv:1604.00772, 2016)."""

import math

import numpy as np

from clquatre_cli.base.arrays import Floats

# One record, because each argument of a compiled function costs time on every call.
SCALARS = np.dtype(
    [
        ("mu_eff", "f8"),
        ("c_sigma", "f8"),
        ("d_sigma", "f8"),
        ("c_c", "f8"),
        ("c_1", "f8"),
        ("c_mu", "f8"),
        ("sigma", "f8"),
        ("generation", "i8"),
        ("record", "f8"),  # the best value of this run
        ("idle", "i8"),  # generations without progress
        ("lowest_median", "f8"),
        ("recent", "f8", (10,)),  # the best value of each of the last generations
    ]
)


def usual_size(n: int) -> int:
    return 4 + int(3 * math.log(n))


def weights_and_rates(n: int, size: int, diagonal: bool) -> tuple[Floats, np.ndarray]:
    w = math.log((size + 1) / 2) - np.log(np.arange(1, size + 1))  # Eq. 49
    good, bad = w[w > 1e-12], w[w < -1e-12]
    mu_eff, mu_eff_bad = good.sum() ** 2 / (good @ good), bad.sum() ** 2 / (bad @ bad)
    faster = (n + 2) / 3 if diagonal else 1  # Ros and Hansen 2008
    c_1 = faster * 2 / ((n + 1.3) ** 2 + mu_eff)  # Eq. 57
    c_mu = min(1 - c_1, faster * 2 * (mu_eff - 1.75 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))  # 58
    negative = min(  # Eqs. 50-52
        1 + c_1 / c_mu, 1 + 2 * mu_eff_bad / (mu_eff + 2), (1 - c_1 - c_mu) / (n * c_mu)
    )
    s = np.zeros(1, SCALARS)
    s["mu_eff"], s["c_1"], s["c_mu"] = mu_eff, c_1, c_mu
    s["c_sigma"] = (mu_eff + 2) / (n + mu_eff + 5)  # Eq. 55
    s["d_sigma"] = 1 + 2 * max(0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + s["c_sigma"]
    s["c_c"] = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)  # Eq. 56
    s["record"] = s["lowest_median"] = s["recent"] = math.inf
    return np.where(w > 0, w / good.sum(), w * negative / -bad.sum()), s  # Eq. 53
