import pandas as pd
import pytest
from driving import clq, finish, small_config, spawn, write

from clquatre_cli import compare, load_results


def test_frames_equal_the_csv_files():
    clq("run", small_config(zero_below=5), "--out", "r", "--jobs", 1)
    runs = load_results("r")
    pd.testing.assert_frame_equal(runs, pd.read_csv("r/runs.csv"))
    tables = compare(runs, control="CL-QUATRE")
    for name in ("summary", "comparison", "wilcoxon", "ranks"):
        expected = pd.read_csv(f"r/{name}.csv").dropna(axis=1)
        pd.testing.assert_frame_equal(getattr(tables, name)[list(expected)], expected)


def test_means_stay_means_beside_runs():
    write("means.csv", "problem,P,Q\n1,5.0±1.0,6.0±1.0")
    write("runs.csv", "algorithm,problem,run,error\nA,1,1,1\nA,1,2,2\nA,1,3,3")
    frame = load_results("runs.csv", "means.csv", runs=30)
    assert frame.run.count() == 3
    tables = compare(frame)
    assert tables.summary.runs.tolist() == [3, 30, 30]
    assert tables.comparison.test.tolist() == ["welch"] * 2


def test_a_bad_cell_is_named():
    frame = pd.DataFrame({"algorithm": "A", "problem": 1, "error": [1.0, None]})
    with pytest.raises(ValueError, match="row 3: error is empty"):
        compare(frame)


def test_running_does_not_import_pandas(monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    imports = finish(spawn("run", small_config(), "--jobs", 1))[1]
    assert " numpy\n" in imports
    assert " pandas\n" not in imports
