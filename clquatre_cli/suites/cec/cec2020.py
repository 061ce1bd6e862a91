"""CEC2020 (Yue, Price, Suganthan and others), as the program of January 2020 computes it."""

from clquatre_cli.suites.cec.data import later_constants
from clquatre_cli.suites.cec.formulas import Formula as F
from clquatre_cli.suites.cec.function_table import Composition, Hybrid, Table, steps_of
from clquatre_cli.suites.cec.steps import Step

TABLE: Table = {
    1: F.CIGAR,
    2: F.SCHWEFEL,
    3: F.LUNACEK,
    4: F.GRIEWANK_ROSENBROCK,
    5: Hybrid(
        (F.SCHWEFEL, F.RASTRIGIN, F.ELLIPTIC),
        {5: (1, 2, 2), 10: (3, 3, 4), 15: (4, 5, 6), 20: (6, 6, 8)},
    ),
    6: Hybrid(
        (F.SCHAFFER6, F.HGBAT, F.ROSENBROCK, F.SCHWEFEL),
        {5: (1, 1, 1, 2), 10: (2, 2, 3, 3), 15: (2, 3, 5, 5), 20: (4, 4, 6, 6)},
    ),
    7: Hybrid(
        (F.SCHAFFER6, F.HGBAT, F.ROSENBROCK, F.SCHWEFEL, F.ELLIPTIC),
        {10: (1, 2, 2, 2, 3), 15: (1, 3, 3, 3, 5), 20: (2, 4, 4, 4, 6)},
    ),
    8: Composition((F.RASTRIGIN, F.GRIEWANK, F.SCHWEFEL), (1, 10, 1), (10, 20, 30)),
    9: Composition(
        (F.ACKLEY, F.ELLIPTIC, F.GRIEWANK, F.RASTRIGIN), (10, 1e-6, 10, 1), (10, 20, 30, 40)
    ),
    10: Composition(
        (F.RASTRIGIN, F.HAPPYCAT, F.ACKLEY, F.DISCUS, F.ROSENBROCK),
        (10, 1, 10, 1e-6, 1),
        (10, 20, 30, 40, 50),
    ),
}


def steps(function: int, D: int) -> list[Step]:
    return steps_of(TABLE[function], later_constants("cec2020", function, D))
