"""One set of runs in every shape gives the tidy table's result."""

import unicodedata
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from driving import clq, refusal, rows, write
from scipy import stats

TIDY = pd.DataFrame(
    [
        (label, f"F{f}", run, round(np.random.default_rng([k, f, run]).normal(9 + k * f, 1), 4))
        for k, label in enumerate(["Ant", "Bee", "Cat"])
        for f in (1, 2, 3)
        for run in range(1, 9)
    ],
    columns=["algorithm", "problem", "run", "error"],
)
MEANS = TIDY.groupby(["problem", "algorithm"]).error.agg(["mean", "std"]).reset_index()


def tables(*arguments):
    assert "is read as" in clq("compare", *arguments, "--out", "t").stderr
    return rows("t/summary.csv"), [row | {"comparison": ""} for row in rows("t/comparison.csv")]


def spread(across, frame=TIDY):
    index = [name for name in frame if name not in (across, "error")]
    return frame.pivot(index=index, columns=across, values="error")


@pytest.fixture
def tidy():
    TIDY.to_csv("tidy.csv", index=False)
    return tables("tidy.csv")


SHAPES = {
    "algorithms": spread("algorithm").reset_index(),
    "algorithms-unnumbered": spread("algorithm").reset_index().drop(columns="run"),
    "runs": spread("run").add_prefix("Run ").assign(Mean=1.0, Std=2.0).reset_index(),
    "numbered-runs": spread("run").reset_index(),
    "functions": spread("problem").assign(Average=0.5).reset_index(),
    "synonyms": TIDY.set_axis(["Method", "Function", "Trial", "Final error"], axis=1),
    "log": pd.concat(TIDY.assign(FEs=n, error=TIDY.error + (300 - n)) for n in (200, 300, 100)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_as_text_and_as_a_workbook(shape, tidy):
    frame = SHAPES[shape]
    frame.to_csv("plain.csv")
    write(
        "excel.csv",
        "Table 3: results, D = 30\n\n" + frame.to_csv(sep=";", decimal=",", index=False),
    )
    with pd.ExcelWriter("book.xlsx") as book:
        frame.to_excel(book, startrow=3, startcol=1, index=False)
        book.sheets["Sheet1"]["B1"] = "Results of the algorithm"
    for name in ("plain.csv", "excel.csv", "book.xlsx"):
        assert tables(name) == tidy


@pytest.mark.parametrize("across", [None, "problem", "run"])
def test_a_sheet_for_each_algorithm(across, tidy):
    with pd.ExcelWriter("book.xlsx") as book:
        pd.DataFrame({"About": ["Made on Monday"]}).to_excel(book, sheet_name="About", index=False)
        for label, own in TIDY.groupby("algorithm"):
            own = own.drop(columns="algorithm")
            own = spread(across, own).reset_index() if across else own
            own.to_excel(book, sheet_name=label, index=False)
    assert tables("book.xlsx") == tidy
    assert "sheets 'About'" in clq("compare", "book.xlsx").stderr


def test_our_own_workbook_reads_back(tidy):
    clq("export", "tidy.csv", "--out", "all.xlsx")
    assert tables("all.xlsx") == tidy


def test_columns_can_be_named(tidy):
    TIDY.set_axis(["Who", "Where", "Nr", "Miss"], axis=1).to_csv("x.csv", index=False)
    message = refusal("compare", "x.csv")
    assert "'Miss'" in message
    assert "--columns" in message
    assert tables("x.csv", "--columns", "algorithm=who,problem=Where,run=#3,error=Miss") == tidy
    assert "'Los'" in refusal("compare", "x.csv", "--columns", "error=Los")


def printed():
    cells = MEANS.assign(text=[f"{m:.9E}±{s:.9E} (+)" for m, s in MEANS[["mean", "std"]].values])
    by_algorithm = MEANS.pivot(index="problem", columns="algorithm").swaplevel(axis=1)
    by_algorithm = by_algorithm.sort_index(axis=1)
    stacked = by_algorithm.stack(future_stack=True).reset_index()
    stacked.loc[1::2, "problem"] = ""
    pairs = cells.pivot(index="problem", columns="algorithm", values="text").to_csv()
    return {
        "long": MEANS.to_csv(index=False),
        "plus-minus": pairs + "+/=/-,1/2/0,0/0/3,\nMean rank,1.0,2.0,3.0\n",
        "two-rows": "Function,Ant,,Bee,,Cat,\n,Mean,Std,Mean,Std,Mean,Std\n"
        + by_algorithm.to_csv(header=False),
        "suffixes": by_algorithm.set_axis(map("_".join, by_algorithm), axis=1).to_csv(),
        "stacked": ",,Ant,Bee,Cat\n" + stacked.to_csv(header=False, index=False),
    }


@pytest.mark.parametrize("shape", printed())
def test_means_are_ranked_and_tested_as_means(shape):
    write("x.csv", printed()[shape])
    summary, comparison = tables("x.csv")
    assert {row["runs"] for row in summary} == {row["p"] for row in comparison} == {""}
    assert [row["mean_rank"] for row in rows("t/ranks.csv")] == ["1.0", "2.0", "3.0"]
    for row in tables("x.csv", "--runs", 8)[1]:
        own = TIDY[TIDY.problem == f"F{row['problem']}"].groupby("algorithm").error
        p = stats.ttest_ind(own.get_group("Ant"), own.get_group(row["algorithm"]), equal_var=False)
        assert (row["test"], float(row["p"])) == ("welch", pytest.approx(p.pvalue, rel=1e-5))


def test_the_best_run_of_a_summary_is_not_its_mean():
    write("x.csv", "function,algorithm,best,mean,std\n1,Calm,4,5,0.5\n1,Wild,1,90,40\n")
    assert [row["mean"] for row in tables("x.csv")[0]] == ["5.0", "90.0"]
    clq("report", "x.csv", "--out", "t")


def test_a_log_without_runs_has_one_run_each():
    lines = [f"{a},1,{n},{e / n}" for a, e in (("A", 9), ("B", 3)) for n in range(1, 13)]
    write("x.csv", "\n".join(["algorithm,function,milestone,error", *lines]))
    summary, comparison = tables("x.csv")
    assert [(row["runs"], row["mean"]) for row in summary] == [("1", "0.75"), ("1", "0.25")]
    assert comparison[0]["sign"] == "="
    assert tables("x.csv", "--columns", "checkpoint=none")[0][0]["runs"] == "12"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("algorithm,1,2,3\nA,4,5,6\nB,7,8,9", ["runs", "functions", "run=*"]),
        ("run,x,y\n1,4,5\n2,7,8", ["algorithms or problems", "algorithm=*"]),
        ("algorithm,problem,mean,error\nA,1,2,3", ["runs", "summaries", "mean=mean"]),
        ("algorithm,problem,step,error\nA,1,1,5\nA,1,2,4", ["runs", "log", "checkpoint=none"]),
        ("problem,A,B\nF1,1,2\nF1,3,oops", ["line 3", "column 'B'", "oops"]),
        ("algorithm,problem,mean\nA,1,2\nA,1,3", ["line 3", "second mean"]),
    ],
)
def test_two_readings_or_a_bad_cell_are_refused(text, words):
    message = refusal("compare", write("x.csv", text))
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("cell", "value", "word"),
    [("D3", "#DIV/0!", "row 3"), ("D3", "=1+1", "formulas"), ("XFD99999", 1, "limit")],
)
def test_a_workbook_that_hides_a_fault(cell, value, word):
    TIDY.to_excel("x.xlsx", index=False)
    book = openpyxl.load_workbook("x.xlsx")
    book.active[cell] = value
    book.save("x.xlsx")
    assert word in refusal("compare", "x.xlsx")


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("gbk", ["差分进化", "粒子群算法", "遗传算法"]),
        ("big5", ["差分進化", "粒子群演算法", "遺傳演算法"]),
        ("shift_jis", ["差分進化", "提案手法", "遺伝的アルゴリズム"]),
        ("cp949", ["차분진화", "제안방법", "유전알고리즘"]),
        ("cp1251", ["Эволюция", "Рой частиц", "Генетический"]),
    ],
)
def test_code_pages(encoding, labels):
    renamed = TIDY.replace(dict(zip(["Ant", "Bee", "Cat"], labels, strict=True)))
    renamed.to_csv("x.csv", encoding=encoding)
    for options in ([], ["--encoding", encoding]):
        assert [row["algorithm"] for row in tables("x.csv", *options)[0][::3]] == labels


def test_a_stray_byte_does_not_change_the_code_page():
    Path("x.csv").write_bytes("algorithm,problem,error\nLévy,1,2\n".encode() + b"L\xe9vy,1,3")
    assert "line 3" in refusal("compare", "x.csv")


def test_unicode_forms_are_one_label_and_near_twins_are_named():
    labels = ["Lévy", unicodedata.normalize("NFD", "Lévy"), "L-SHADE", "LSHADE", "F=0.5", "F=05"]
    write("x.csv", "algorithm,problem,error\n" + "".join(f"{name},1,2\n" for name in labels))
    assert [row["runs"] for row in tables("x.csv")[0]] == ["2", "1", "1", "1", "1"]
    notes = clq("compare", "x.csv", "--format", "csv").stderr
    assert "'L-SHADE' and 'LSHADE' look alike" in notes
    assert notes.count("look alike") == 1


def test_a_formula_is_written_as_text_and_read_back():
    TIDY.replace({"Ant": "=1+1", "Bee": "@x"}).to_csv("x.csv")
    clq("compare", "x.csv", "--out", "t")
    assert Path("t/summary.csv").read_text().splitlines()[1].startswith("'=1+1,")
    assert "=1+1 (control)" in clq("compare", "t/summary.csv", "--control", "=1+1").stdout
