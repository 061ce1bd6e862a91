"""Every output of one experiment, whose labels are as awkward as can be."""

import json
import shutil
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import openpyxl
import pytest
from driving import AWKWARD_LABELS, INPUTS, clq, program, rows, small_config, typeset, write
from markdown_it import MarkdownIt
from playwright.sync_api import sync_playwright

from clquatre_cli.reporting.figures.curves import reached


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("labels")
    entries = [
        {"algorithm": "de", "label": label, "parameters": {"Cr": (n + 1) / 10}}
        for n, label in enumerate(AWKWARD_LABELS)
    ]
    config = small_config(home / "x.yaml", algorithms=json.dumps(entries), name='"<i>&_"')
    clq("run", config, "--out", home / "out", "--jobs", 1)
    return home / "out"


def test_labels_survive_the_csv_files(folder):
    shutil.copy(folder / "runs.csv", "copy.csv")
    table = rows(clq("compare", "copy.csv", "--format", "csv").stdout)
    assert [table[0]["control"], *(row["algorithm"] for row in table)] == AWKWARD_LABELS


def test_labels_stay_text_in_the_workbook_and_in_file_names(folder):
    clq("export", folder, "--out", "export")
    names = {unquote(path.name) for path in Path("export").glob("*_1_5.txt")}
    assert names == {f"{label}_1_5.txt" for label in AWKWARD_LABELS}
    clq("compare", "export", "--out", "back")
    assert {row["algorithm"] for row in rows("back/summary.csv")} == set(AWKWARD_LABELS)
    book = openpyxl.load_workbook(next(Path("export").glob("*.xlsx")))
    assert [cell.value for cell in book["summary"]["A"][1::2]] == AWKWARD_LABELS
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    errors = [float(row["error"]) for row in rows(folder / "runs.csv")]
    assert [cell.value for cell in book["runs"]["I"][1:]] == pytest.approx(errors, rel=1e-15)


def test_markdown_shows_labels_as_text_and_the_winner_in_bold(folder):
    parser = MarkdownIt().enable("table")
    tokens = parser.parse(clq("compare", folder, "--format", "markdown").stdout)
    inline = [child for token in tokens for child in token.children or []]
    assert {child.type for child in inline} == {"text", "strong_open", "strong_close"}
    assert set(AWKWARD_LABELS[1:]) <= {child.content for child in inline}
    lowest = min(float(r["mean"]) for r in rows(folder / "summary.csv") if r["problem"] == "1")
    bold = [inline[i + 1].content for i, each in enumerate(inline) if each.type == "strong_open"]
    assert any(text.startswith(f"{lowest:.3E}/") for text in bold)


def test_latex_escapes_labels(folder):
    text = clq("compare", folder, "--format", "latex").stdout
    assert text.isascii()
    assert all(part in text for part in (r"50\%\_\$", "$<$b$>$", r"\'{e} $\sigma$", r"\textbf{"))


def test_latex_compiles(folder):
    typeset(write("t.tex", clq("compare", folder, "--format", "latex").stdout))


def test_the_report_in_a_browser(folder):
    browser_path = program("google-chrome", "chromium")
    clq("report", folder, "--out", "report")
    kinds = ("boxes-1", "convergence-1", "diversity-1", "ecdf", "ranks")
    files = sorted(path.name for path in Path("report/figures").iterdir())
    assert files == [f"{kind}.{suffix}" for kind in kinds for suffix in ("pdf", "png")]
    alone = Path(shutil.copy("report/report.html", "alone.html")).absolute().as_uri()
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path, args=quiet)
        page, requests = browser.new_page(offline=True), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(alone)
        assert [url for url in requests if not url.startswith("data:")] == [alone]
        assert page.locator("h1").inner_text() == "<i>&_"
        headings = ["Summary", "Tables", "Figures", "How the results were made"]
        assert page.locator("h2").all_inner_texts() == headings
        assert page.locator("#summary td:first-child").all_inner_texts()[1:] == AWKWARD_LABELS[1:]
        assert page.evaluate("[...document.images].map(i => i.naturalWidth > 900)") == [True] * 5
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        browser.close()


def test_a_report_without_a_store_says_what_it_lacks():
    assert "curves" in clq("report", INPUTS / "clean.csv", "--out", "out").stderr
    assert sorted(p.stem for p in Path("out/figures").glob("*.png")) == ["boxes-1", "ranks"]


def test_the_ecdf_counts_targets():
    # 1e2 down to 1 are 11 of the 51 targets.
    errors = np.array([[1e3, 0.9, 0], [1e3, 1e3, 0.9]])
    assert reached(errors) == pytest.approx([0, 11 / 102, 62 / 102])
