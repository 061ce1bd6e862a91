import pickle

import cocoex
import numpy as np
import pytest
from driving import clq, rows, small_config

from clquatre_cli import get_problem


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


def test_a_problem_can_go_to_a_worker():
    problem, points = get_problem("bbob", 8, 5), np.eye(5)
    assert pickle.loads(pickle.dumps(problem))(points).tolist() == problem(points).tolist()
