import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from driving import INPUTS, clq, expected_outcomes, refusal, rows, small_config, write

CLEAN = (INPUTS / "clean.csv").read_text("utf-8")
FRAME = pd.read_csv(INPUTS / "clean.csv")


def counts(*arguments):
    table = rows(clq("compare", *arguments, "--format", "csv").stdout)
    return ["{worse}/{equal}/{better}".format(**row) for row in table]


def summary(path):
    clq("compare", path, "--out", "tables")
    return rows("tables/summary.csv")


@pytest.mark.parametrize(("name", "kind", "value"), expected_outcomes(".csv"))
def test_files_as_people_save_them(name, kind, value):
    if kind == "error":
        assert value in refusal("compare", INPUTS / name)
    else:
        assert counts(INPUTS / name) == [value]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode("cp1252"),
        ("sep=;\n" + CLEAN.replace(",", ";").replace("\n", ";;\r\n") + ";;;;\r\n").encode(),
        (CLEAN[:-1] + "\n\n" + CLEAN.partition("\n")[0]).encode(),
        FRAME.to_csv().encode(),
        FRAME.to_csv(decimal=",", index=False).encode(),
        FRAME.astype({"problem": float, "run": float}).to_csv(quoting=1).encode(),
        FRAME.iloc[:, ::-1].to_csv(float_format="%.7E", sep=" ", index=False).encode(),
    ],
    ids=["utf16", "mac", "excel", "joined", "index", "quoted-commas", "floats", "spaces"],
)
def test_other_ways_of_saving_give_the_clean_result(content):
    Path("saved.csv").write_bytes(content)
    assert summary("saved.csv") == summary(INPUTS / "clean.csv")


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("algorithm,problem,error\nA,1,1,5", "4 cells"),
        ("algorithm,problem,error,note\nA,1,1,5,", "5 cells"),
        ("algorithm,problem,run,error,seconds\nA,1,2,9", "4 cells"),
        ("algorithm;problem;error\nA;1;1,234", "thousands"),
        ("algorithm;problem;error\nA;1;1,5\nA;2;1.234", "decimal"),
        ("algorithm,problem,error\nA,1,", "empty"),
        ("algorithm,problem,error\nA,1,NaN", "NaN"),
        ("algorithm,problem,error\n,1,2", "every row"),
        ("algorithm,problem,run,error\nA,1,1,2\nA,F1,1,3", "twice"),
        ("algorithm,problem,error,Error\nA,1,2,3", "two columns"),
        ("algorithm,problem,outcome\nA,1,2", "`error` or `best`"),
        ("algorithm,problem,error\n", "no runs"),
        ('algorithm,problem,error\n"A,1,2\nB,1,3', "quotation"),
        ("algorithm,problem,dimension,error\nA,1,10,2\nB,1,30,3", "D = 30"),
    ],
)
def test_what_is_ambiguous_is_refused(text, word):
    assert word in refusal("compare", write("x.csv", text))


@pytest.mark.parametrize("number", ["1,067.25", "1.067,25", "1 067,25", "1'067.25", "1,06725E+03"])
def test_thousands_are_read_where_the_number_shows_its_decimal_mark(number):
    assert summary(write("x.csv", f"algorithm;problem;error\nA;1;{number}"))[0]["mean"] == "1067.25"


def test_a_guessed_code_page_is_named():
    Path("x.csv").write_bytes(CLEAN.encode("cp1252"))
    assert "Windows-1252" in clq("compare", "x.csv").stderr


def test_unpaired_runs_get_the_rank_sum_test():
    FRAME.drop(columns="run").to_csv("a.csv")
    FRAME[1:].to_csv("b.csv")
    FRAME.assign(seed=FRAME.index).to_csv("c.csv")
    for name in ("a.csv", "b.csv", "c.csv"):
        result = clq("compare", name, "--format", "csv")
        assert rows(result.stdout)[0]["test"] == "rank-sum"
        assert "cannot be paired" in result.stderr


def test_options():
    clean = INPUTS / "clean.csv"
    assert counts(clean, "--control", "théirs") == ["1/1/2"]
    assert counts(clean, "--zero-below", "1e9") == ["0/4/0"]
    assert counts(clean, "--alpha", "1e-9") == ["0/4/0"]
    assert "Too few runs" in clq("compare", clean, "--alpha", "1e-9").stdout
    assert "Too few runs" not in clq("compare", clean).stdout
    assert "Mine" in refusal("compare", clean, "--control", "Mien")
    assert "between 0 and 1" in refusal("compare", clean, "--alpha", "5")


def test_someone_elses_summary_is_not_overwritten():
    shutil.copy(INPUTS / "clean.csv", "runs.csv")
    write("summary.csv", "my notes")
    clq("compare", "runs.csv")
    assert Path("summary.csv").read_text() == "my notes"


class TestBesideOurs:
    @pytest.fixture(autouse=True)
    def ours(self, empty_folder):
        clq("run", small_config(), "--out", "ours", "--jobs", 1)
        self.theirs = pd.read_csv("ours/runs.csv")[:12].assign(algorithm="Theirs", error=1e9)

    def merge(self, frame, status=0):
        frame.to_csv("theirs.csv")
        return clq("compare", "ours", "theirs.csv", "--merge", status=status).output

    def test_a_bare_file_takes_our_setting_and_says_so(self):
        text = self.merge(self.theirs[["algorithm", "problem", "error"]])
        assert "Assumed: cec2013, D = 5" in text
        assert "Theirs states no budget" in text
        assert counts("ours", "theirs.csv", "--merge")[1] == "2/0/0"

    def test_differences_are_named(self):
        assert "budgets differ" in self.merge(self.theirs.assign(evaluations=2000))
        assert "Theirs has no runs on f11" in self.merge(self.theirs[:6])
        assert "Theirs has no runs on f1, f11" in self.merge(self.theirs.assign(dimension=10))
        assert "'de (theirs)'" in self.merge(self.theirs.assign(algorithm="de"))

    def test_the_organisers_files_make_a_round_trip(self):
        clq("export", "ours", "--format", "organisers", "--out", "files")
        errors = np.loadtxt("files/de_11_5.txt")
        assert errors.shape == (11, 6)
        assert (np.diff(errors, axis=0) <= 0).all()
        assert errors[-1].tolist() == [float(row["error"]) for row in rows("ours/runs.csv")[18:]]
        expected = summary("files")
        assert [r["mean"] for r in expected] == [r["mean"] for r in rows("ours/summary.csv")]
        np.savetxt("files/de_11_5.txt", errors.T, delimiter=",", header="My results")
        text = Path("files/de_1_5.txt").read_text()
        Path("files/de_1_5.txt").write_text(text.replace(".", ",").replace(" ", "\t"), "utf-16")
        assert summary("files") == expected
        np.savetxt("files/de_11_5.txt", errors[:9])
        assert "9 rows" in refusal("compare", "files")

    def test_files_of_another_suite_are_not_merged(self):
        Path("files").mkdir()
        np.savetxt("files/X_1_5.txt", np.ones((14, 6)))
        assert "cec2014 or cec2017" in refusal("compare", "ours", "files", "--merge")


def test_a_control_picks_the_experiments_that_have_it():
    for name, algorithms in ("a", "[de, pso]"), ("b", "[de, cso]"):
        clq("run", small_config(f"{name}.yaml", algorithms=algorithms), "--jobs", 1)
    assert len(counts("results")) == 2
    assert "==== results/b" in clq("compare", "results").stdout
    assert len(counts("results", "--control", "PSO")) == 1
