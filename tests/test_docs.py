"""The manual's examples, page by page.

A block whose first line is `# name.ext` is saved under that name. Other `python` blocks and `sh`
blocks are run. `bash` and `py` blocks need a network, a cluster or a clone, and are not.
"""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest
from driving import ROOT, clq

import clquatre_cli

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = [page for page in PAGES if re.search("```(sh|python)\n", page.read_text("utf-8"))]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page):
    names = {}
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if file := re.match(r"# (\w+\.\w+)\n", code):
            Path(file[1]).write_text(code, "utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "clq"
                assert clq(*arguments).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", clquatre_cli.__all__)
def test_a_public_function_documents_each_parameter_and_has_a_working_example(name):
    function = getattr(clquatre_cli, name)
    text = inspect.getdoc(function)
    headings = re.findall(r"^\*?([\w, ]+) : ", text.partition("\nReturns\n")[0], re.MULTILINE)
    assert set(", ".join(headings).split(", ")) == set(inspect.signature(function).parameters)
    assert "\nReturns\n" in text
    example = doctest.DocTestParser().get_doctest(text, {name: function}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
