import subprocess
import sys

import numpy as np
import pytest
from driving import INPUTS, ROOT, clq, refusal, rows, write
from scipy import stats

from clquatre_cli.reporting.paper.published import p_against
from clquatre_cli.reporting.stats.summary import summary_of

PAPER = ROOT / "results" / "paper"


def test_the_verdict_is_welchs_test_with_room_for_the_printed_digits():
    values = np.random.default_rng(1).normal(20, 3, 12)
    ours = summary_of(values)
    expected = stats.ttest_ind_from_stats(ours.mean, ours.std, 12, 22.995, 4, 51, equal_var=False)
    assert p_against(ours, 12, "2.300E+01", "4.000E+00", 51) == pytest.approx(expected.pvalue)
    assert p_against(summary_of(np.full(9, 315.244)), 9, "3.152E+02", "0", 51) == 1
    assert p_against(summary_of(np.full(9, 315.3)), 9, "3.152E+02", "0", 51) == 0


def test_verdicts_point_the_right_way():
    lines = [
        f"CL-QUATRE,cec2013,{f},30,{error + run / 1000}"
        for f, error in ((8, 20.92), (12, 1), (15, 9999))
        for run in range(20)
    ]
    file = write("x.csv", "\n".join(["algorithm,suite,problem,dimension,error", *lines]))
    table = rows(clq("compare", file, "--paper", "--format", "csv").stdout)
    assert [row["verdict"] for row in table] == ["consistent", "better", "worse"]
    assert "protocol" in refusal("compare", INPUTS / "clean.csv", "--paper")


def test_fresh_runs_reproduce_the_functions_that_separate_the_readings():
    config = ROOT / "configs" / "cec2013.yaml"
    options = ["--algorithms", "CL-QUATRE", "--functions", "4,20", "--runs", 8, "--jobs", 1]
    clq("run", config, "--out", "out", *options)
    f4, f20 = (float(row["mean"]) for row in rows("out/summary.csv"))
    # The paper has 15.5 and 10.9. The algorithm as printed gives about 2000 and 13.
    assert f4 < 100
    assert f20 < 12.2


def test_the_committed_tables_follow_from_the_committed_runs():
    def state():
        return {path: path.stat().st_mtime_ns for path in PAPER.rglob("*")}

    before = state()
    printed = rows(clq("compare", PAPER, "--format", "csv").stdout)
    assert printed == [row for f in sorted(PAPER.glob("*/wilcoxon.csv")) for row in rows(f)]
    assert len(printed) == 34
    assert state() == before


def test_the_reproduction_page_is_up_to_date():
    script = ROOT / "scripts" / "reproduction_tables.py"
    assert subprocess.run([sys.executable, script, "--check"]).returncode == 0
