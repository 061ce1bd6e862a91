import json
from pathlib import Path

import numpy as np
import pytest
from driving import INPUTS, ROOT, clq, expected_outcomes, refusal, rows, runs_in, small_config

from clquatre_cli import get_optimizer, get_problem

COLUMNS = "algorithm,suite,problem,dimension,run,seed,evaluations,best,error,seconds"


def test_a_row_is_what_the_python_interface_gives_for_its_seed():
    result = clq("run", small_config(), "--jobs", 1)
    assert "the rival is worse than cl-quatre" in result.stdout
    table = rows("results/small/runs.csv")
    assert ",".join(table[0]) == COLUMNS
    assert len(table) == 24
    for row in table[::5]:
        problem = get_problem(row["suite"], int(row["problem"]), 5)
        optimizer = get_optimizer(row["algorithm"], problem.bounds, 1003, int(row["seed"]))
        while not optimizer.done:
            optimizer.tell(problem(optimizer.ask()))
        assert float(row["best"]) == optimizer.best
        assert float(row["error"]) == optimizer.best - problem.optimum
    errors = [float(row["error"]) for row in table[:6]]
    summary = rows("results/small/summary.csv")[0]
    expected = [
        min(errors),
        np.mean(errors),
        np.std(errors, ddof=1),
        np.median(errors),
        max(errors),
    ]
    found = [float(summary[key]) for key in ("best", "mean", "std", "median", "worst")]
    assert found == pytest.approx(expected)


def test_runs_depend_on_neither_workers_nor_other_algorithms():
    config = small_config()
    clq("run", config, "--jobs", 1, "--out", "one")
    clq("run", config, "--jobs", 2, "--out", "two")
    clq("run", config, "--jobs", 1, "--out", "de", "--algorithms", "de")
    assert runs_in("one") == runs_in("two")
    assert runs_in("one")[12:] == runs_in("de")


def test_only_new_runs_are_computed_and_old_ones_are_kept():
    def computed(*options):
        return clq("run", small_config(), "--jobs", 1, *options).stderr

    assert "24 to compute" in computed()
    first = Path("results/small/runs.csv").read_bytes()
    assert ", 4 to compute" in computed("--runs", 7)
    assert ", 12 to compute" in computed("--algorithms", "de,pso")
    assert ", 24 to compute" in computed("--budget", 500)
    assert {row["evaluations"] for row in runs_in("results/small")} == {"500"}
    assert ", 0 to compute" in computed()
    assert Path("results/small/runs.csv").read_bytes() == first
    assert ", 0 to compute" in computed("--out", "copy", "--reuse", "results/small")
    assert Path("copy/runs.csv").read_bytes() == first


def test_sweeps_dimensions_and_comparisons():
    config = small_config(
        dimension="[2, 5]",
        algorithms="[de, {algorithm: cl-quatre, label: CL, sweep: {sigma: [0, 0.2]}}]",
        comparisons="[{title: T, control: CL sigma=0, against: [de]}, {title: U}]",
    )
    clq("run", config, "--jobs", 1)
    found = [tuple(row.values())[:6] for row in rows("results/small/wilcoxon.csv")]
    assert found[:2] == [("T", "cec2013", D, "signed-rank", "CL sigma=0", "de") for D in "25"]
    assert [row[5] for row in found[2:]] == ["CL sigma=0", "CL sigma=0.2"] * 2


@pytest.mark.parametrize(("name", "kind", "value"), expected_outcomes(".yaml"))
def test_configs_as_people_write_them(name, kind, value):
    if kind == "error":
        assert value in refusal("run", INPUTS / name)
        assert not Path("results").exists()
    else:
        clq("run", INPUTS / name, "--out", "out", "--jobs", 1)
        assert [row["evaluations"] for row in runs_in("out")] == ["1003"] * int(value)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"runs": "many"}, ["line 4", "runs", "many", "whole number"]),
        ({"algorithms": "[cl-quater]"}, ["cl-quater", "cl-quatre"]),
        ({"algorithms": "[de, DE]"}, ["label"]),
        ({"algorithms": "[{algorithm: de, parameters: {Cr: 2}}]"}, ["Cr", "2", "0 to 1"]),
        ({"algorithms": "[{algorithm: de, decoder: sr1}]"}, ["decoder", "cvrp"]),
        ({"functions": "5-1"}, ["1-5"]),
        ({"comparisons": "[{control: nobody}]"}, ["nobody"]),
        ({"suite": None}, ["suite", "missing"]),
    ],
)
def test_a_bad_config_is_refused_before_anything_runs(change, words):
    message = refusal("run", small_config(**change))
    assert all(word in message for word in words), message
    assert not Path("results").exists()


def test_init_writes_working_configs_and_overwrites_nothing():
    Path("quick.yaml").write_text("mine")
    assert "kept  quick.yaml" in clq("init").stdout
    assert Path("quick.yaml").read_text() == "mine"
    assert "18,564 in all" in clq("run", "cec2013.yaml", "--dry-run").stdout
    for name in ("cec2013-ablation", "cec2014", "modern", "my-idea"):
        clq("run", f"{name}.yaml", "--dry-run")
    assert not Path("results").exists()


def test_the_committed_results_cannot_be_overwritten():
    assert "read-only" in refusal("run", small_config(), "--out", ROOT / "results/paper/cec2013")


def test_list_shows_parameters_and_suites():
    text = clq("list").stdout
    assert all(word in text for word in ("l-srtde", "sigma = 0.1", "cec2017", "cvrp"))
    assert "sigma" not in clq("list", "de").stdout


def test_the_manifest_keeps_the_versions_that_made_the_runs():
    def numpy_after(**changes):
        clq("run", small_config(**changes), "--out", "r", "--jobs", 1)
        return json.loads(path.read_text())["versions"]["numpy"]

    path = Path("r/experiment.json")
    assert numpy_after() == np.__version__
    path.write_text(path.read_text().replace(f'"numpy": "{np.__version__}"', '"numpy": "1.0"'))
    assert numpy_after() == "1.0"
    assert numpy_after(runs=7) == f"1.0 and {np.__version__}"
    assert numpy_after(budget=1004) == np.__version__


def test_the_longest_label_fits_a_file_name():
    labels = ", ".join(f"{{algorithm: de, label: {'算' * 99}{last}}}" for last in "甲乙")
    clq("run", small_config(algorithms=f"[{labels}]", functions=1), "--out", "r", "--jobs", 1)
    clq("export", "r", "--out", "files")
    assert len(list(Path("files").rglob("*.txt"))) == 2
