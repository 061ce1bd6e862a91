"""Published rivals, official scores, the Bayesian test, centre bias, and the whole study."""

import json
import re

import baycomp
import numpy as np
import pandas as pd
import pytest
from driving import clq, reference_data, refusal, rows, small_config, typeset, write
from scipy import stats

from clquatre_cli import compare


def test_published_rivals_get_welchs_test():
    clq(
        "run",
        small_config(suite="cec2017", dimension=10, functions="5, 30", algorithms="jso"),
        "--out",
        "r",
        "--jobs",
        1,
    )
    notes = clq("compare", "r", "--published", "jso,L-SRTDE", "--format", "csv").stderr
    assert "budgets differ" in notes
    assert "L-SRTDE is left out on f30" in notes
    summary = pd.read_csv("r/summary.csv").query("problem == 5")
    assert summary.algorithm.tolist() == ["jso", "jSO (published)", "L-SRTDE"]
    assert summary["mean"].iloc[1] == pytest.approx(1.7558, abs=1e-4)  # as in jSO's paper
    expected = stats.ttest_ind_from_stats(
        *summary[["mean", "std", "runs"]].values[:2].ravel(), False
    )
    assert float(rows("r/comparison.csv")[0]["p"]) == pytest.approx(expected.pvalue)
    assert "EBOwithCMAR" in refusal("compare", "r", "--published", "EA4eig")


def test_published_rivals_need_the_setting_and_the_numbering():
    write("x.csv", "algorithm,problem,error\n" + "".join(f"A,{f},1\n" for f in range(1, 30)))
    assert "--suite" in refusal("compare", "x.csv", "--published", "all")
    command = "compare", "x.csv", "--published", "jSO", "--suite", "cec2017", "--dimension", 30
    assert "--numbering 2024" in clq(*command).stderr
    assert "f30" in clq(*command, "--numbering", 2024).stdout


def test_the_u_score_of_its_authors_example():
    runs = pd.DataFrame({"algorithm": list("PRQQRPQPRQPR"), "error": [0] * 4 + list(range(1, 9))})
    runs = runs.assign(
        suite="cec2022", dimension=10, problem=1, solved_at=[5, 6, 7, 8] + [None] * 8
    )
    scores = compare(runs).scores
    assert dict(zip(scores.algorithm, scores.score, strict=True)) == {"Q": 18, "P": 16, "R": 14}


def test_the_official_totals_of_cec2022():
    trials = pd.read_csv(reference_data("published/published_cec2022_trials.csv.gz"))
    scores = compare(trials.assign(suite="cec2022")).scores[:3]
    assert scores.algorithm.tolist() == ["EA4eig", "NL-SHADE-LBC", "NL-SHADE-RSP-MID"]
    assert scores.score.tolist() == [186378.5, 181915.5, 155471.5]


def test_the_score_of_cec2020_by_hand():
    runs = pd.DataFrame(
        {"algorithm": list("ABAB"), "dimension": [5, 5, 20, 20], "error": [4, 1, 1, 2]}
    )
    scores = compare(runs.assign(suite="cec2020", problem=1)).scores
    assert scores.score.tolist() == pytest.approx([100, 50 * 0.3 / 0.425 + 50 * 0.6 / 0.9])


def test_equal_scores_share_a_rank():
    runs = pd.DataFrame({"algorithm": list("ABC"), "dimension": 5, "error": [1, 4, 1]})
    scores = compare(runs.assign(suite="cec2020", problem=1)).scores
    assert dict(zip(scores.algorithm, scores["rank"], strict=True)) == {"A": 1, "C": 1, "B": 3}


def test_the_files_of_cec2022():
    config = small_config(
        suite="cec2022",
        dimension=10,
        functions="1, 12",
        runs=2,
        algorithms="[relay, de]",
        budget=None,
    )
    clq("run", config, "--out", "r", "--jobs", 1)
    clq("export", "r", "--format", "organisers", "--out", "files")
    solved, unsolved = (np.loadtxt(f"files/relay_{f}_10.txt") for f in (1, 12))
    assert solved.shape == (17, 2)
    assert (solved[15] == 1e-8).all()
    assert (solved[16] < unsolved[16]).all()
    assert (unsolved[16] == 200_000).all()
    clq("compare", "files", "--suite", "cec2022", "--out", "back")
    # Tied algorithms keep the order in which they were read, and so it may differ.
    back, stored = (sorted(rows(f"{folder}/scores.csv"), key=str) for folder in ("back", "r"))
    assert back == stored


def test_the_bayesian_test_is_baycomps():
    a, b = np.random.default_rng(3).uniform(1, 1.2, (2, 20))
    runs = pd.DataFrame(
        {"algorithm": ["A"] * 20 + ["B"] * 20, "problem": [*range(20)] * 2, "error": [*a, *b]}
    )
    runs.to_csv("x.csv")
    assert "less than 2% of" in " ".join(
        clq("compare", "x.csv", "--bayes", "--rope", 0.02, "--out", "t").stdout.split()
    )
    larger = np.maximum(a, b)
    expected = baycomp.SignedRankTest.probs(
        -a / larger, -b / larger, 0.02, nsamples=20_000, random_state=1
    )
    ours = pd.read_csv("t/bayes.csv").iloc[0, -3:].tolist()
    assert ours == pytest.approx(expected, abs=0.015)
    assert 0.02 < max(ours[:2]) < 0.98


@pytest.mark.parametrize(
    ("name", "runs", "budget", "biased"),
    [
        ("gwo", 2, 20_000, True),
        ("woa", 2, 20_000, True),
        ("hho", 2, 20_000, True),
        ("sca", 2, 20_000, True),
        ("shade", 2, 20_000, False),
        # Later, most runs are at the floor, and one in a local minimum would decide the ratio.
        ("relay", 4, 3000, False),
    ],
)
def test_centre_bias(name, runs, budget, biased):
    effort = "--runs", runs, "--budget", budget
    found = json.loads(clq("bias", name, "--json", *effort, "--jobs", 1, "--out", "b").stdout)
    assert found["biased"] is biased
    assert found["ratio"] == pytest.approx(stats.gmean(list(found["ratios"].values())))
    assert len(found["ratios"]) == 13
    assert min(float(row["error"]) for row in rows("b/runs.csv")) > -1e-8


@pytest.fixture(scope="module")
def starter_study(tmp_path_factory):
    home = tmp_path_factory.mktemp("study")
    clq("init", home)
    command = "run", home / "study.yaml", "--out", home / "out", "--runs", 2, "--budget", 300
    command += "--functions", 1, "--jobs", 1, "--algorithms", "My idea,Relay"
    assert "The runs will take" in clq(*command).stderr
    assert len(re.findall(r", 0 to compute", clq(*command, "--dry-run").stdout)) == 5
    return home / "out"


def test_the_starter_study(starter_study):
    page, latex, library = (
        (starter_study / name).read_text()
        for name in ("report.html", "tables.tex", "references.bib")
    )
    for text in (page, latex):
        assert all(
            words in text
            for words in ("EA4eig", "Bayesian", "best designs", "Centre bias", "2 runs of 300")
        )
    cited = {key for keys in re.findall(r"\\cite\{(.*?)\}", latex) for key in keys.split(",")}
    assert cited == set(re.findall(r"@\w+\{(.*?),", library))


def test_the_starter_study_is_typeset_with_its_references(starter_study):
    typeset(starter_study / "tables.tex")
