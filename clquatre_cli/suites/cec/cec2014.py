"""CEC2014 (Liang, Qu and Suganthan), as the organisers' program computes it."""

from typing import Any

from clquatre_cli.suites.cec.data import constant
from clquatre_cli.suites.cec.formulas import Formula as F
from clquatre_cli.suites.cec.function_table import Composition, Hybrid, Table, Unrotated, steps_of
from clquatre_cli.suites.cec.steps import Step

_HYBRIDS = {
    17: Hybrid((F.SCHWEFEL, F.RASTRIGIN, F.ELLIPTIC), (0.3, 0.3, 0.4)),
    18: Hybrid((F.CIGAR, F.HGBAT, F.RASTRIGIN), (0.3, 0.3, 0.4)),
    19: Hybrid((F.GRIEWANK, F.WEIERSTRASS, F.ROSENBROCK, F.SCHAFFER6), (0.2, 0.2, 0.3, 0.3)),
    20: Hybrid((F.HGBAT, F.DISCUS, F.GRIEWANK_ROSENBROCK, F.RASTRIGIN), (0.2, 0.2, 0.3, 0.3)),
    21: Hybrid(
        (F.SCHAFFER6, F.HGBAT, F.ROSENBROCK, F.SCHWEFEL, F.ELLIPTIC), (0.1, 0.2, 0.2, 0.2, 0.3)
    ),
    22: Hybrid(
        (F.KATSUURA, F.HAPPYCAT, F.GRIEWANK_ROSENBROCK, F.SCHWEFEL, F.ACKLEY),
        (0.1, 0.2, 0.2, 0.2, 0.3),
    ),
}

_TABLE: Table = {
    1: F.ELLIPTIC,
    2: F.CIGAR,
    3: F.DISCUS,
    4: F.ROSENBROCK,
    5: F.ACKLEY,
    6: F.WEIERSTRASS,
    7: F.GRIEWANK,
    8: Unrotated(F.RASTRIGIN),
    9: F.RASTRIGIN,
    10: Unrotated(F.SCHWEFEL),
    11: F.SCHWEFEL,
    12: F.KATSUURA,
    13: F.HAPPYCAT,
    14: F.HGBAT,
    15: F.GRIEWANK_ROSENBROCK,
    16: F.SCHAFFER6,
    **_HYBRIDS,
    23: Composition(
        (F.ROSENBROCK, F.ELLIPTIC, F.CIGAR, F.DISCUS, Unrotated(F.ELLIPTIC)),
        (1, 1e-6, 1e-26, 1e-6, 1e-6),
        (10, 20, 30, 40, 50),
    ),
    24: Composition((Unrotated(F.SCHWEFEL), F.RASTRIGIN, F.HGBAT), (1, 1, 1), (20, 20, 20)),
    25: Composition((F.SCHWEFEL, F.RASTRIGIN, F.ELLIPTIC), (0.25, 1, 1e-7), (10, 30, 50)),
    26: Composition(
        (F.SCHWEFEL, F.HAPPYCAT, F.ELLIPTIC, F.WEIERSTRASS, F.GRIEWANK),
        (0.25, 1, 1e-7, 2.5, 10),
        (10, 10, 10, 10, 10),
    ),
    27: Composition(
        (F.HGBAT, F.RASTRIGIN, F.SCHWEFEL, F.WEIERSTRASS, F.ELLIPTIC),
        (10, 10, 2.5, 25, 1e-6),
        (10, 10, 10, 20, 20),
    ),
    28: Composition(
        (F.GRIEWANK_ROSENBROCK, F.HAPPYCAT, F.SCHWEFEL, F.SCHAFFER6, F.ELLIPTIC),
        (2.5, 10, 2.5, 5e-4, 1e-6),
        (10, 20, 30, 40, 50),
    ),
    29: Composition([_HYBRIDS[f] for f in (17, 18, 19)], (1, 1, 1), (10, 30, 50)),
    30: Composition([_HYBRIDS[f] for f in (20, 21, 22)], (1, 1, 1), (10, 30, 50)),
}


def steps(function: int, D: int) -> list[Step]:
    def constants(kind: str, k: int | None) -> Any:
        stacked = constant("cec2014", D, f"{kind}_{function}")
        if kind == "shift":
            return (stacked if k is None else stacked[k]).ravel()[:D]
        return stacked[(k or 0) * D :][:D]

    return steps_of(_TABLE[function], constants)
