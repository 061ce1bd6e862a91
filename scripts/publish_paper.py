"""Copy the named experiments' tables, and a few figures, from build/paper to results/paper."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from clquatre_cli.base.system.files import replace_file
from clquatre_cli.experiment.storage.manifest import MANIFEST_NAME, RUNS_NAME
from clquatre_cli.reporting.figures import curves, finals
from clquatre_cli.reporting.figures.routes import route_maps
from clquatre_cli.reporting.figures.style import Drawing, house_style, rendered
from clquatre_cli.reporting.paper.comparison import PaperComparison, paper_csv
from clquatre_cli.reporting.readers.sources import read_file
from clquatre_cli.reporting.readers.stored import read_traces
from clquatre_cli.reporting.results import Results
from clquatre_cli.reporting.stats.analysis import Analysis, Options
from clquatre_cli.reporting.writers.csv_files import write_tables
from clquatre_cli.suites.routing import PLANS_NAME

ROOT = Path(__file__).parents[1]
BUILT, PUBLISHED = ROOT / "build" / "paper", ROOT / "results" / "paper"


def figures_of(results: Results) -> Iterator[tuple[str, Drawing]]:
    """`clq report build/paper` draws all the others."""
    if results.name == "cvrp-table9":
        yield "routes", next(d for d in route_maps(results) if d.name.endswith("A-n80-k10"))
    if results.name not in ("cec2013", "modern"):
        return
    traces, together = read_traces(results), Analysis(results, Options(control="CL-QUATRE"))
    yield "ranks", next(finals.mean_ranks(together, together.sections[0]))
    yield "ecdf", next(curves.ecdf(results, together.sections[0], traces))
    if results.name == "cec2013":
        table_2 = Analysis(results).sections[0]

        def on(*functions: int) -> list:
            return [problem for problem in table_2.problems if int(problem.name) in functions]

        chosen = replace(table_2, problems=on(2, 4, 11, 12, 15, 22))
        yield "convergence", next(curves.convergence(results, chosen, traces))
        figure_4 = replace(table_2, problems=on(2, 8, 12, 26))
        yield "diversity", next(curves.diversity(figure_4, traces))


def publish(name: str) -> None:
    source, target = BUILT / name, PUBLISHED / name
    for file in (RUNS_NAME, PLANS_NAME, MANIFEST_NAME):
        if (source / file).is_file():
            replace_file(target / file, (source / file).read_bytes())
    analysis = Analysis(read_file(source / RUNS_NAME))
    write_tables(analysis, target)
    if name != "readings" and (beside := PaperComparison(analysis)):
        replace_file(target / "paper.csv", paper_csv([beside]))
    with house_style():
        for kind, drawing in figures_of(analysis.results):
            replace_file(
                PUBLISHED / "figures" / f"{name}-{kind}.png", rendered(drawing.figure, "png")
            )


if __name__ == "__main__":
    for experiment in sys.argv[1:]:
        publish(experiment)
