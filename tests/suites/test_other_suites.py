import itertools

import cocoex
import numpy as np
import pytest
from driving import FIXTURES, clq, refusal, rows, small_config, write
from scipy import optimize

from clquatre_cli import get_problem, minimize
from clquatre_cli.suites.engineering.suite import VARIANTS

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


def test_run_r_of_bbob_has_instance_r():
    clq(
        "run",
        small_config(suite="bbob", functions=1, runs=3, algorithms="cma-es"),
        "--out",
        "r",
        "--jobs",
        1,
    )
    for row in rows("r/runs.csv"):
        optimum = cocoex.BareProblem("bbob", 1, 5, int(row["run"])).best_value()
        assert float(row["best"]) == pytest.approx(optimum, abs=1e-6)
        assert 0 <= float(row["error"]) < 1e-6


def test_each_variant_at_its_reference_design():
    for row in rows(FIXTURES / "engineering-designs.csv"):
        problem = get_problem("engineering", "{problem}/{variant}".format(**row))
        x = np.array(row["x_best"].split(), dtype=float)
        if row["variant"].startswith("discrete"):
            x[:2] *= 16
        assert problem(x) == pytest.approx(problem.optimum, rel=1e-10)
        assert (problem.constraints(x) <= 0).all()


@pytest.mark.parametrize(
    "name", [f"{name}/{v}" for name, own in VARIANTS.items() for v in own if name != "gear_train"]
)
def test_relay_finds_each_known_optimum_and_nothing_lower(name):
    problem = get_problem("engineering", name)
    target = problem.optimum * (1 + 1e-8)
    result = minimize(problem, problem.bounds, "relay", 10_000, 1, target=target)
    assert result.success
    assert result.fun == pytest.approx(problem.optimum, rel=1e-8)


def test_the_gear_train_by_enumeration():
    teeth = np.array(list(itertools.combinations_with_replacement(range(12, 61), 2)))
    problem = get_problem("engineering", "gear_train")
    X = np.column_stack((np.repeat(teeth, len(teeth), axis=0), np.tile(teeth, (len(teeth), 1))))
    assert problem(X[:, [0, 2, 3, 1]]).min() == pytest.approx(problem.optimum, rel=1e-9, abs=0)


def test_the_table_of_designs():
    problems = "[spring, welded_beam/j_quarter, gear_train]"
    config = small_config(
        suite="engineering",
        dimension=None,
        functions=None,
        problems=problems,
        runs=2,
        algorithms="[relay, gwo]",
    )
    clq("run", config, "--out", "r", "--jobs", 1)
    text = clq("compare", "r").stdout
    assert all(
        word in text for word in ("j_quarter", "1.695247165", "0.2057296, 3.25312", "Feasible")
    )
    write("x.csv", "algorithm,suite,problem,best,violation\nA,engineering,spring,0.012,0\n")
    assert "0.012 BELOW" in clq("compare", "x.csv").stdout


@pytest.mark.parametrize(
    ("keys", "word"),
    [
        (
            {"suite": "engineering", "problems": "spring/x", "functions": None, "dimension": None},
            "spring/standard",
        ),
        ({"suite": "cec2022", "dimension": 30}, "2, 10, 20"),
        ({"suite": "cec2020", "functions": 7}, "10, 15, 20"),
    ],
)
def test_refusals_list_what_there_is(keys, word):
    assert word in refusal("run", small_config(**keys))


def test_the_gear_trains_second_best_is_not_its_optimum():
    write(
        "x.csv",
        "algorithm,suite,problem,error\nA,engineering,gear_train,0\nB,engineering,gear_train,2e-11",
    )
    clq("compare", "x.csv", "--out", "t")
    assert [row["mean_rank"] for row in rows("t/ranks.csv")] == ["1.0", "2.0"]
