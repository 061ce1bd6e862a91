"""CEC2022 (Kumar, Price, Mohamed, Hadi and Suganthan), as the organisers' program computes it."""

from clquatre_cli.suites.cec.data import later_constants
from clquatre_cli.suites.cec.formulas import Formula as F
from clquatre_cli.suites.cec.function_table import Composition, Hybrid, Table, Unrotated, steps_of
from clquatre_cli.suites.cec.steps import Step

TABLE: Table = {
    1: F.ZAKHAROV,
    2: F.ROSENBROCK,
    3: Unrotated(F.SCHAFFER7),
    4: F.RASTRIGIN,  # the program's rounding takes no effect
    5: F.LEVY0,
    6: Hybrid((F.CIGAR, F.HGBAT, F.RASTRIGIN), {10: (4, 4, 2), 20: (8, 8, 4)}),
    7: Hybrid(
        (F.HGBAT, F.KATSUURA, F.ACKLEY, F.RASTRIGIN, F.SCHWEFEL, F.SCHAFFER7),
        {10: (1, 2, 2, 2, 1, 2), 20: (2, 4, 4, 4, 2, 4)},
    ),
    8: Hybrid(
        (F.KATSUURA, F.HAPPYCAT, F.GRIEWANK_ROSENBROCK, F.SCHWEFEL, F.ACKLEY),
        {10: (3, 2, 2, 1, 2), 20: (6, 4, 4, 2, 4)},
    ),
    9: Composition(
        (F.ROSENBROCK, F.ELLIPTIC, F.CIGAR, F.DISCUS, Unrotated(F.ELLIPTIC)),
        (1, 1e-6, 1e-26, 1e-6, 1e-6),
        (10, 20, 30, 40, 50),
        (0, 200, 300, 100, 400),
    ),
    10: Composition(
        (Unrotated(F.SCHWEFEL), F.RASTRIGIN, F.HGBAT), (1, 1, 1), (20, 10, 10), (0, 200, 100)
    ),
    11: Composition(
        (F.SCHAFFER6, F.SCHWEFEL, F.GRIEWANK, F.ROSENBROCK, F.RASTRIGIN),
        (5e-4, 1, 10, 1, 10),
        (20, 20, 30, 30, 20),
        (0, 200, 300, 400, 200),
    ),
    12: Composition(
        (F.HGBAT, F.RASTRIGIN, F.SCHWEFEL, F.CIGAR, F.ELLIPTIC, F.SCHAFFER6),
        (10, 10, 2.5, 1e-26, 1e-6, 5e-4),
        (10, 20, 30, 40, 50, 60),
        (0, 300, 500, 100, 400, 200),
    ),
}


def steps(function: int, D: int) -> list[Step]:
    return steps_of(TABLE[function], later_constants("cec2022", function, D))
