import itertools

import numpy as np
import pytest
from driving import FIXTURES, clq, rows, small_config, write

from clquatre_cli import get_problem, minimize
from clquatre_cli.suites.engineering.suite import VARIANTS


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


def test_the_gear_trains_second_best_is_not_its_optimum():
    write(
        "x.csv",
        "algorithm,suite,problem,error\nA,engineering,gear_train,0\nB,engineering,gear_train,2e-11",
    )
    clq("compare", "x.csv", "--out", "t")
    assert [row["mean_rank"] for row in rows("t/ranks.csv")] == ["1.0", "2.0"]
