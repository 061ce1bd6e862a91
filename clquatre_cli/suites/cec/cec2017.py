"""CEC2017 (Awad, Ali, Suganthan, Liang and Qu), as the organisers' program computes it."""

from typing import Any

from clquatre_cli.suites.cec.data import constant
from clquatre_cli.suites.cec.formulas import Formula as F
from clquatre_cli.suites.cec.function_table import Composition, Hybrid, Table, Unrotated, steps_of
from clquatre_cli.suites.cec.steps import Step

_HYBRIDS = {
    11: Hybrid((F.ZAKHAROV, F.ROSENBROCK, F.RASTRIGIN), (0.2, 0.4, 0.4)),
    12: Hybrid((F.ELLIPTIC, F.SCHWEFEL, F.CIGAR), (0.3, 0.3, 0.4)),
    13: Hybrid((F.CIGAR, F.ROSENBROCK, F.LUNACEK), (0.3, 0.3, 0.4)),
    14: Hybrid((F.ELLIPTIC, F.ACKLEY, F.SCHAFFER7, F.RASTRIGIN), (0.2, 0.2, 0.2, 0.4)),
    15: Hybrid((F.CIGAR, F.HGBAT, F.RASTRIGIN, F.ROSENBROCK), (0.2, 0.2, 0.3, 0.3)),
    16: Hybrid((F.SCHAFFER6, F.HGBAT, F.ROSENBROCK, F.SCHWEFEL), (0.2, 0.2, 0.3, 0.3)),
    17: Hybrid(
        (F.KATSUURA, F.ACKLEY, F.GRIEWANK_ROSENBROCK, F.SCHWEFEL, F.RASTRIGIN),
        (0.1, 0.2, 0.2, 0.2, 0.3),
    ),
    18: Hybrid((F.ELLIPTIC, F.ACKLEY, F.RASTRIGIN, F.HGBAT, F.DISCUS), (0.2, 0.2, 0.2, 0.2, 0.2)),
    19: Hybrid(
        (F.CIGAR, F.RASTRIGIN, F.GRIEWANK_ROSENBROCK, F.WEIERSTRASS, F.SCHAFFER6),
        (0.2, 0.2, 0.2, 0.2, 0.2),
    ),
    20: Hybrid(
        (F.HGBAT, F.KATSUURA, F.ACKLEY, F.RASTRIGIN, F.SCHWEFEL, F.SCHAFFER7),
        (0.1, 0.1, 0.2, 0.2, 0.2, 0.2),
    ),
}

_TABLE: Table = {
    1: F.CIGAR,
    2: F.POWER_SUM,
    3: F.ZAKHAROV,
    4: F.ROSENBROCK,
    5: F.RASTRIGIN,
    6: Unrotated(F.SCHAFFER7),  # the program rotates, then discards the result
    7: F.LUNACEK,
    8: F.RASTRIGIN,  # the program's rounding takes no effect
    9: F.LEVY,  # its minimum is at o + M⁻¹·1, not at o
    10: F.SCHWEFEL,
    **_HYBRIDS,
    21: Composition((F.ROSENBROCK, F.ELLIPTIC, F.RASTRIGIN), (1, 1e-6, 1), (10, 20, 30)),
    22: Composition((F.RASTRIGIN, F.GRIEWANK, F.SCHWEFEL), (1, 10, 1), (10, 20, 30)),
    23: Composition(
        (F.ROSENBROCK, F.ACKLEY, F.SCHWEFEL, F.RASTRIGIN), (1, 10, 1, 1), (10, 20, 30, 40)
    ),
    24: Composition(
        (F.ACKLEY, F.ELLIPTIC, F.GRIEWANK, F.RASTRIGIN), (10, 1e-6, 10, 1), (10, 20, 30, 40)
    ),
    25: Composition(
        (F.RASTRIGIN, F.HAPPYCAT, F.ACKLEY, F.DISCUS, F.ROSENBROCK),
        (10, 1, 10, 1e-6, 1),
        (10, 20, 30, 40, 50),
    ),
    26: Composition(
        (F.SCHAFFER6, F.SCHWEFEL, F.GRIEWANK, F.ROSENBROCK, F.RASTRIGIN),
        (5e-4, 1, 10, 1, 10),
        (10, 20, 20, 30, 40),
    ),
    27: Composition(
        (F.HGBAT, F.RASTRIGIN, F.SCHWEFEL, F.CIGAR, F.ELLIPTIC, F.SCHAFFER6),
        (10, 10, 2.5, 1e-26, 1e-6, 5e-4),
        (10, 20, 30, 40, 50, 60),
    ),
    28: Composition(
        (F.ACKLEY, F.GRIEWANK, F.DISCUS, F.ROSENBROCK, F.HAPPYCAT, F.SCHAFFER6),
        (10, 10, 1e-6, 1, 1, 5e-4),
        (10, 20, 30, 40, 50, 60),
    ),
    29: Composition([_HYBRIDS[f] for f in (15, 16, 17)], (1, 1, 1), (10, 30, 50)),
    30: Composition([_HYBRIDS[f] for f in (15, 18, 19)], (1, 1, 1), (10, 30, 50)),
}


def steps(function: int, D: int) -> list[Step]:
    def constants(kind: str, k: int | None) -> Any:
        return constant("cec2017", D, f"{kind}_{function}" + ("" if k is None else f"_{k}"))[:D]

    return steps_of(_TABLE[function], constants)
