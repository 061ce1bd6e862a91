"""Tables as other programs and papers write them. The expected figures come from arithmetic."""

import shlex
import shutil
import zipfile

import pandas as pd
import pytest
from driving import ROOT, clq, refusal, rows, write
from saving import advice_in

from clquatre_cli import compare, load_results


@pytest.fixture(autouse=True)
def files():
    shutil.copytree(ROOT / "tests/fixtures/tables/results", ".", dirs_exist_ok=True)


def compared(command):
    result = clq("compare", *shlex.split(command), "--out", "t")
    means = {}
    for row in rows("t/summary.csv"):
        if row["mean"]:
            means.setdefault(row["algorithm"], []).append(float(row["mean"]))
    return means, "".join(row["sign"] for row in rows("t/comparison.csv")), result


@pytest.mark.parametrize(
    ("command", "means", "signs"),
    [
        (
            "two-measures.csv --where IndicatorName=Error",
            {"Quick": [5.3] * 2, "Deep": [1.3] * 2},
            "++",
        ),
        (
            "side-columns.csv --runs 30",
            {"Ant": [6, 7, 8], "Bee": [5, 6, 7], "Cod": [3, 4, 5]},
            "++++++",
        ),
        ("statistic-first.csv --runs 30", {"Ant": [5.5, 6.5, 7.5], "Bee": [2.5, 3.5, 4.5]}, "+++"),
        ("accuracy.csv --maximize", {"Weak": [0.57, 0.57], "Strong": [0.94, 0.94]}, "++"),
        ("accuracy.csv --minimize", {"Weak": [0.57, 0.57], "Strong": [0.94, 0.94]}, "--"),
        ("small-violations.csv", {"Good": [0.44], "Poor": [0.83]}, "-"),
        ("mean-and-best-error.csv", {"Ant": [9, 10, 11], "Bee": [4, 5, 6]}, "+++"),
        (
            "mean-and-best-error.csv --columns mean=mean_error",
            {"Ant": [9, 10, 11], "Bee": [4, 5, 6]},
            "+++",
        ),
        ("ioh-folder", {"Ant": [1.35], "Bee": [8.35]}, "-"),
        ("failed-cell.csv", {"Ant": [6, 7], "Bee": [2, 3, 4]}, None),
        ("times-ten.csv", {"Ant": [0.0012, 310], "Bee": [2e-5, 150]}, None),
        ("closing-rows.xlsx", {"Ant": [5.45, 10.45], "Bee": [1.45, 2.45]}, "++"),
        ("remarks.xlsx", {"Ant": [14.5] * 2, "Bee": [54.5] * 2}, "--"),
        ("hidden-sheet.xlsx", {"Ant": [14.5] * 2, "Bee": [54.5] * 2}, "--"),
        ("merged.xlsx", {"Ant": [14.5] * 2, "Bee": [54.5] * 2}, "--"),
        ("plus-minus.csv --runs 51", {"Ant": [10.5] * 2, "Bee": [50.5] * 2}, "--"),
    ],
)
def test_the_right_means_and_signs(command, means, signs):
    found, found_signs, _ = compared(command)
    assert found == {label: pytest.approx(own) for label, own in means.items()}
    assert signs in (None, found_signs)


@pytest.mark.parametrize(
    ("file", "word"), [("two-measures.csv", "IndicatorName"), ("accuracy.csv", "--maximize")]
)
def test_a_stop_names_its_cause_and_its_advice_works(file, word):
    message = refusal("compare", file)
    assert word in message
    for advice in advice_in(message):
        clq("compare", file, *advice)


@pytest.mark.parametrize(
    "header", ["Ant,Ant_var,Bee,Bee_var", "Ant,Ant time,Bee,Bee time", "Ant,Global min,Bee,sig"]
)
def test_other_figures_are_not_ranked(header):
    write("x.csv", f"Function,{header}\nF1,1.5,0.2,2.5,0.3\nF2,20.3,0.25,25.0,0.33")
    assert compared("x.csv")[0] == {"Ant": [1.5, 20.3], "Bee": [2.5, 25]}


def test_runs_that_average_to_the_mean_ranks_are_no_closing_row():
    lines = ["problem,Ant,Bee", "F1,1.1,2.2", "F1,1.2,2.3", "F2,4.4,3.3", "F2,4.5,3.4"]
    write("x.csv", "\n".join([*lines, "F3,1.4,1.3", "F3,1.6,1.7"]))
    assert compared("x.csv")[0]["Ant"] == pytest.approx([1.15, 4.45, 1.5])


def test_formulas_without_values_are_no_zeros():
    assert "formulas" in refusal("compare", "uncomputed.xlsx")


def test_the_two_header_rows_of_pandas():
    assert compared("two-header-rows.xlsx --runs 8")[0].keys() == {"Ant", "Bee"}


def test_a_cell_counts_with_the_digits_that_it_shows():
    assert set(compared("printed-digits.xlsx --runs 51")[1]) == {"="}
    assert set(compare(load_results("printed-digits.xlsx", runs=51)).comparison.sign) == {"="}


def test_a_strict_workbook():
    with zipfile.ZipFile("merged.xlsx") as usual, zipfile.ZipFile("strict.xlsx", "w") as strict:
        for name in usual.namelist():
            text = usual.read(name)
            for old, new in (
                (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
                (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
            ):
                text = text.replace(
                    b"schemas.openxmlformats.org/" + old, b"purl.oclc.org/ooxml/" + new
                )
            strict.writestr(name, text)
    assert compared("strict.xlsx")[0] == compared("merged.xlsx")[0]


def test_equal_pairs_leave_the_test_exact():
    assert compared("few-differ.csv")[1] == "="
    assert float(rows("t/comparison.csv")[0]["p"]) == 2 / 2**5


def test_no_score_comes_from_times_that_one_side_lacks():
    result = compared("untimed.csv")[2]
    assert "`solved_at`" in result.output
    assert "900" not in result.stdout


def test_a_violation_tolerance_can_be_set():
    compared("small-violations.csv --violation-tolerance 0")
    assert {row["mean"] for row in rows("t/summary.csv")} == {"inf"}


def test_cocos_own_logs():
    runs = load_results("coco-folder")
    assert sorted(runs[runs.dimension == 2].error) == pytest.approx([0.9267686758, 1.88964687])


def test_higher_is_better_mirrors_lower_is_better():
    runs = pd.read_csv("accuracy.csv")
    high = compare(runs, maximize=True)
    low = compare(runs.assign(accuracy=-runs.accuracy), maximize=False)
    for name in ("ranks", "wilcoxon", "pairwise"):
        pd.testing.assert_frame_equal(getattr(high, name), getattr(low, name))
    assert high.summary.best.tolist() == pytest.approx((-low.summary.best).tolist())
    clq("report", "accuracy.csv", "--maximize", "--out", "t")
    latex = clq("compare", "accuracy.csv", "--maximize", "--format", "latex").stdout
    cells = next(line for line in latex.splitlines() if "letters" in line).split("&")
    assert [cell.strip()[:10] for cell in cells if "bf{" in cell] == ["\\textbf{9."] * 2
    assert "Higher is better" in latex


def test_a_lone_total_among_runs_is_left_out_aloud():
    result = compared(str(write("x.csv", "algorithm,problem,error\nA,1,2\nA,1,3\nA,Average,2.5")))
    assert result[0] == {"A": [2.5]}
    assert "left out as a total: line 4" in result[2].stderr


def test_the_keywords_are_the_options():
    frame = load_results("two-measures.csv", where={"IndicatorName": "Error"})
    assert frame.groupby("algorithm").best.mean().to_dict() == pytest.approx(
        {"Deep": 1.3, "Quick": 5.3}
    )
