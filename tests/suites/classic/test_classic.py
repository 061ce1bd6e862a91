import numpy as np
import pytest
from driving import clq, rows, small_config
from scipy import optimize

from clquatre_cli import get_problem

# The minimisers that Yao, Liu and Lin print, and their figures for f14 to f23.
MINIMISERS = {5: 1, 8: 420.9687, 12: -1, 13: 1, 14: -32, 15: (0.1928, 0.1908, 0.1231, 0.1358)}
MINIMISERS |= {16: (0.08983, -0.7126), 17: (3.142, 2.275), 18: (0, -1), 19: (0.114, 0.556, 0.852)}
MINIMISERS |= {20: (0.201, 0.150, 0.477, 0.275, 0.311, 0.657), 21: 4, 22: 4, 23: 4}


@pytest.mark.parametrize("f", [f for f in range(1, 24) if f != 7])
def test_a_local_search_confirms_each_classic_optimum(f):
    problem = get_problem("classic", f, 4)
    start = np.broadcast_to(MINIMISERS.get(f, 0.0), problem.dimension)
    found = optimize.minimize(problem, start, method="Nelder-Mead", tol=1e-13)
    assert found.fun == pytest.approx(problem.optimum, rel=1e-10, abs=1e-12)


def test_classic_values_by_hand():
    x = np.array([1.0, -2.0, 3.0])
    expected = {1: 14, 2: 12, 3: 6, 4: 3, 5: optimize.rosen(x), 6: 14, 9: 14}
    expected |= {10: 20 - 20 * np.exp(-0.2 * (14 / 3) ** 0.5), 13: 1.3}
    expected |= {11: 14 / 4000 + 1 - np.cos(x / np.sqrt([1, 2, 3])).prod()}
    expected |= {12: np.pi / 3 * (10 + 0.25 * 6 + 0.0625 + 1)}
    assert {f: get_problem("classic", f, 3)(x) for f in expected} == pytest.approx(expected)
    assert 0 < get_problem("classic", 7, 3)(x) - 276 < 1


def test_noise_comes_from_the_runs_seed():
    config = small_config(suite="classic", functions="7, 16")
    for folder in "ab":
        assert "clq bias" in " ".join(
            clq("run", config, "--out", folder, "--jobs", 1).stdout.split()
        )
    assert rows("a/summary.csv") == rows("b/summary.csv")
