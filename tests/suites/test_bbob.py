import cocoex
import pytest
from driving import clq, rows, small_config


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
