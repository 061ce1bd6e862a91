"""Data that gives a wrong verdict if it is taken at face value."""

import numpy as np
import pandas as pd
import pytest
from driving import clq, rows, small_config, write
from scipy import stats

from clquatre_cli import compare
from clquatre_cli.reporting.figures import curves
from clquatre_cli.reporting.readers.merge import merged
from clquatre_cli.reporting.readers.sources import find_results
from clquatre_cli.reporting.readers.stored import read_traces
from clquatre_cli.reporting.stats.analysis import Analysis


def rival(a, b, column="error", seeds=True, **options):
    runs = pd.DataFrame({"algorithm": np.repeat(["A", "B"], len(a)), column: [*a, *b]})
    runs = runs.assign(problem="p", run=[*range(len(a))] * 2)
    return compare(runs.assign(seed=runs.run) if seeds else runs, **options)


@pytest.mark.parametrize("test", [None, "signed-rank"])
def test_sorted_runs_are_never_paired(test):
    a, b = np.sort(np.random.default_rng(0).normal(9, 1, (2, 51)))
    tables = rival(a, b, seeds=False, test=test)
    assert tables.comparison.p[0] == pytest.approx(stats.mannwhitneyu(a, b).pvalue)
    assert "sorted" in " ".join(tables.notes)


def test_runs_are_paired_by_their_seeds():
    a, gain = np.random.default_rng(1).uniform(1, 2, (2, 15))
    runs = pd.DataFrame({"algorithm": ["A"] * 15 + ["B"] * 15, "problem": 1})
    runs = runs.assign(seed=[*range(15), *range(14, -1, -1)], error=[*a, *(a + gain - 1.3)[::-1]])
    assert compare(runs).comparison.p[0] == pytest.approx(stats.wilcoxon(gain - 1.3).pvalue)


def test_round_off_is_no_difference_but_small_values_are():
    tables = rival(np.full(9, 200.0), 200 + np.arange(1, 10) * 6e-14)
    assert tables.comparison[["sign", "best_sign"]].values.tolist() == [["=", "="]]
    assert tables.ranks.mean_rank.tolist() == [1.5, 1.5]
    small = np.arange(1.0, 10)
    assert rival(small * 1e-30, small * 1e-90, zero_below=0).comparison.sign[0] == "+"


def test_ties_among_differences_survive_round_off():
    a, b = np.array([1, 5, 7, 3, 9, 2, 6, 8, 4]), np.array([2, 6, 8, 4, 10, 3, 5, 9, 5])
    assert rival(a / 10, b / 10).comparison.p[0] == rival(a, b).comparison.p[0]
    assert rival(a, b).comparison.p[0] == pytest.approx(stats.binomtest(1, 9).pvalue)


@pytest.mark.parametrize("scale", [1e-200, 1e200, 5e307])
def test_deviations_across_the_range_of_doubles(scale):
    summary = rival([scale, 3 * scale], [1, 2], column="best").summary
    assert (summary.loc[0, ["mean", "median", "std"]] / scale).tolist() == pytest.approx(
        [2, 2, 2**0.5]
    )


def test_results_below_the_optimum_are_named_and_drawn():
    write("f.py", "def bowl(x):\n    return float(x @ x)")
    problems = "[{function: 'f.py:bowl', bounds: [-1, 1], optimum: 3}]"
    config = small_config(suite="custom", problems=problems, functions=None, runs=2)
    assert "below the optimum" in " ".join(
        clq("run", config, "--out", "r", "--jobs", 1).stdout.split()
    )
    analysis = Analysis(find_results([config.parent / "r"])[0])
    (drawing,) = curves.convergence(
        analysis.results, analysis.sections[0], read_traces(analysis.results)
    )
    assert drawing.figure.axes[0].lines[0].get_ydata()[-1] == pytest.approx(-3, abs=0.2)


def test_a_plug_in_that_seeds_itself_is_named():
    code = """
    import numpy as np
    def solve(problem, rng):
        problem(np.random.default_rng(5).uniform(-9, 9, (problem.budget, problem.dimension)))
    """
    write("own.py", code)
    out = clq("run", small_config(algorithms="[de, 'own.py:solve']"), "--jobs", 1).stdout
    assert "The runs of own.py:solve are identical" in out
    assert "The runs of de" not in out


def test_merged_experiments_keep_their_curves_and_their_variants_apart(tmp_path):
    for name, function, F in ("a", 1, 0.5), ("b", 11, 0.9):
        algorithms = f"[pso, {{algorithm: de, parameters: {{F: {F}}}}}]"
        clq(
            "run",
            small_config(f"{name}.yaml", functions=function, algorithms=algorithms),
            "--jobs",
            1,
        )
    results = merged(find_results([tmp_path / "results"]))
    assert results.labels == ["pso", "de", "de (b)"]
    assert len(read_traces(results)) == 4
    clq("report", "results", "--merge", "--out", "page")
    assert (tmp_path / "page/figures/convergence-1.png").is_file()


def test_holms_note_names_the_pairs_that_it_covers():
    write("x.csv", "algorithm,problem,error\n" + "".join(f"a{n},1,{n}\n" for n in range(51)))
    assert "over the control's pairs" in " ".join(
        clq("compare", "x.csv", "--out", "t").stdout.split()
    )
    assert len(rows("t/pairwise.csv")) == 50
