from pathlib import Path

import numpy as np
import pytest
from driving import clq, refusal, rows, runs_in, small_config, write

RANDOM_SEARCH = """
    from helper import BATCH

    def solve(problem, rng, shrink=1.0):
        print("chatter")
        while True:
            problem(shrink * rng.uniform(*problem.bounds.T, (BATCH, problem.dimension)))

    class Sampler:
        def __init__(self, bounds, rng):
            self.bounds, self.rng = bounds, rng

        def ask(self):
            return self.rng.uniform(*self.bounds.T, (BATCH, len(self.bounds)))

        def tell(self, values):
            assert len(values) == BATCH
"""


def test_functions_and_classes_get_the_budget_and_an_edit_recomputes_them_alone():
    write("lab/idea.py", RANDOM_SEARCH)
    write("lab/helper.py", "BATCH = 10")
    config = small_config("lab/x.yaml", algorithms="[idea.py:solve, idea:Sampler, de]")
    assert "chatter" not in clq("run", config, "--jobs", 2).stdout
    table = runs_in("results/x")
    assert {row["evaluations"] for row in table} == {"1003"}
    assert [row["best"] for row in table[:12]] == [row["best"] for row in table[12:24]]
    write("lab/helper.py", "BATCH = 20")
    assert "36 runs, 24 to compute" in clq("run", config, "--jobs", 1).stderr


def test_each_fault_is_named_and_the_other_runs_are_kept():
    write(
        "bad.py",
        """
        import numpy as np

        def raises(problem, rng):
            raise ZeroDivisionError("oops")

        def early(problem, rng):
            problem(np.zeros(5))

        def outside(problem, rng):
            problem(np.full(5, 101))

        def shape(problem, rng):
            problem(np.zeros((5, 3)))

        def sometimes(problem, rng):
            while problem.optimum == -1400:
                problem(np.zeros((100, 5)))
        """,
    )
    names = ["raises", "early", "outside", "shape", "sometimes"]
    config = small_config(algorithms=f"[de, pso, {', '.join(f'bad.py:{n}' for n in names)}]")
    result = clq("run", config, "--jobs", 1, status=1)
    for word in (*names, "oops", 'bad.py", line 4', "returned early", "left the box", "(5, 3)"):
        assert word in result.stderr
    assert "bad.py:sometimes has no runs on f11" in result.stdout
    assert len(runs_in("results/small")) == 30
    missing = [row["missing_runs"] for row in rows("results/small/wilcoxon.csv")]
    assert missing == ["0", "12", "12", "12", "12", "6"]


def test_a_plug_in_that_kills_its_worker_costs_only_its_own_runs():
    write("crash.py", "import os\ndef solve(problem, rng):\n    os._exit(3)")
    config = small_config(algorithms="[de, crash.py:solve]", runs=1, functions=1)
    assert "worker died" in clq("run", config, "--jobs", 1, status=1).stderr
    assert [row["algorithm"] for row in runs_in("results/small")] == ["de"]


@pytest.mark.parametrize(
    ("entry", "word"),
    [
        ("absent.py:solve", "does not exist"),
        ("idea.py:solv", "solve"),
        ("idea.py", "file.py:name"),
        ("{algorithm: idea.py:solve, parameters: {shrnk: 1}}", "shrink"),
    ],
)
def test_a_wrong_reference_is_refused_before_anything_runs(entry, word):
    write("idea.py", RANDOM_SEARCH)
    write("helper.py", "BATCH = 10")
    assert word in refusal("run", small_config(algorithms=f"[{entry}]"))
    assert not Path("results").exists()


def test_custom_functions():
    write("f.py", "def bowl(x, c):\n    return float('nan') if x[0] < 0 else sum((x - c) ** 2) + 7")
    problems = """
      - {function: f.py:bowl, bounds: [[-5, 5], [-5, 5]], args: [1], optimum: 7}
      - {function: f.py:bowl, name: f1, bounds: [-5, 5], dimension: 3, args: [-1]}"""
    config = small_config(
        suite="custom", dimension=None, functions=None, problems=problems, runs=1, budget=8000
    )
    clq("run", config, "--jobs", 1)
    known, unknown = runs_in("results/small")[:2]
    assert float(known["error"]) == pytest.approx(0, abs=1e-6)
    assert (unknown["error"], np.round(float(unknown["best"]), 3)) == ("", 8)
    summary = rows("results/small/summary.csv")[:2]
    assert [(r["problem"], r["measure"]) for r in summary] == [("bowl", "error"), ("f1", "best")]
