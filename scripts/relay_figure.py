"""Draw the picture in docs/relay.md, from the runs that `benchmarks/field.py` keeps."""

from dataclasses import replace
from pathlib import Path

from clquatre_cli.base.system.files import replace_file
from clquatre_cli.reporting.figures.curves import convergence
from clquatre_cli.reporting.figures.style import house_style, rendered
from clquatre_cli.reporting.readers.sources import read_file
from clquatre_cli.reporting.readers.stored import read_traces
from clquatre_cli.reporting.stats.analysis import Analysis

ROOT = Path(__file__).parents[1]
FUNCTIONS = ("2", "9", "12", "15", "11", "20")  # four that it wins or ties, and two that it loses

if __name__ == "__main__":
    results = read_file(ROOT / "build" / "field" / "cec2013-d30-10000" / "runs.csv")
    section = Analysis(results).sections[0]
    problems = [p for name in FUNCTIONS for p in section.problems if p.name == name]
    chosen = replace(section, title=section.suite, problems=problems)
    with house_style():
        figure = next(convergence(results, chosen, read_traces(results))).figure
        replace_file(ROOT / "docs" / "relay-convergence.png", rendered(figure, "png"))
