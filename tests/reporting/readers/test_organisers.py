import shutil
from pathlib import Path

import numpy as np
import pytest
from driving import clq, reference_data, rows

FINALS = np.array([4.5, 1.25, 3.0, 8.0, 2.0, 6.5])


def save(name, checkpoints=14, last_row=None, scale=1.0, turned=False, **options):
    errors = np.outer(np.arange(checkpoints, 0, -1), FINALS * scale)
    errors = errors if last_row is None else np.vstack([errors, np.full(6, last_row)])
    Path("in").mkdir(exist_ok=True)
    np.savetxt(f"in/{name}", errors.T if turned else errors, **options)


def read(*options):
    notes = clq("compare", "in", "--out", "t", *options).stderr
    found = rows("t/summary.csv")
    return {(r["algorithm"], r["problem"], r["dimension"]): float(r["mean"]) for r in found}, notes


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("A_1_10.dat", {}),
        ("A__1_10.txt", {}),
        ("A_D10_F1", {}),
        ("A_10_1.txt", {}),
        ("A_1_10.txt", {"checkpoints": 16, "last_row": 17}),
        ("A_1_10.txt", {"checkpoints": 1000, "last_row": 1e5, "turned": True}),
        ("A_1_10.csv", {"delimiter": ",", "header": "1,2,3,4,5,6", "comments": ""}),
    ],
)
def test_names_and_layouts(name, options):
    save(name, **options)
    assert read()[0] == {("A", "1", "10"): pytest.approx(FINALS.mean())}


def test_a_name_with_two_readings_says_how_to_choose():
    save("A_30_10.txt")
    found, notes = read()
    assert list(found) == [("A", "30", "10")]
    assert "--name-order dimension-first" in notes
    assert list(read("--name-order", "dimension-first")[0]) == [("A", "10", "30")]


def test_the_numbering_of_2024_says_how_to_choose():
    save("A_F4_D30.txt", checkpoints=1001)
    found, notes = read()
    assert list(found) == [("A", "5", "30")]
    assert "--numbering 2017" in notes
    assert list(read("--numbering", 2017)[0]) == [("A", "4", "30")]


def test_a_skipped_file_is_named():
    save("A_1_10.txt")
    save("winner.dat")
    Path("in/B_1_10.png").write_bytes(b"\x89PNG\0\0")
    assert "B_1_10.png, winner.dat" in read()[1]


@pytest.mark.parametrize(
    ("name", "runs", "mean"),
    [
        ("MOS-CEC2013_5_30.csv", "51", 136.984),
        ("IDEbestNsize_30_10.txt", "51", 2017.39),
        ("Co-PPSO_4_10.txt", "30", 6.69939),
        ("L-SRTDE_F4_D30.txt", "25", 2.30831),
    ],
)
def test_files_as_they_were_submitted(name, runs, mean):
    Path("in").mkdir()
    shutil.copy(reference_data("published") / "real-files" / name, "in")
    assert list(read()[0].values()) == [pytest.approx(mean, rel=1e-5)]
    assert rows("t/summary.csv")[0]["runs"] == runs
