"""`runs.csv`, the exchange format, and `plans.csv` for routing."""

from collections.abc import Iterator
from pathlib import Path

from clquatre_cli.base.files import csv_text, replace_file
from clquatre_cli.experiment.manifest import PLANS_NAME, RUNS_NAME
from clquatre_cli.experiment.plan import Cell
from clquatre_cli.experiment.store import Store
from clquatre_cli.experiment.subjects import RoutingSubject

_COLUMNS = (
    "algorithm",
    "suite",
    "problem",
    "dimension",
    "run",
    "seed",
    "evaluations",
    "best",
    "error",
    "seconds",
)
_ROUTING_COLUMNS = ("feasible", "rounding", "search_cost")
_PLAN_COLUMNS = ("algorithm", "problem", "run", "cost_nearest", "cost_none", "routes")


def write_records(folder: Path, cells: list[Cell], runs: int, store: Store) -> None:
    routing = isinstance(cells[0].subject, RoutingSubject)
    header = _COLUMNS + _ROUTING_COLUMNS if routing else _COLUMNS
    replace_file(folder / RUNS_NAME, csv_text(header, _run_rows(cells, runs, store)))
    if routing:
        replace_file(folder / PLANS_NAME, csv_text(_PLAN_COLUMNS, _plan_rows(cells, runs, store)))


def _run_rows(cells: list[Cell], runs: int, store: Store) -> Iterator[list[object]]:
    for cell in cells:
        subject = cell.subject
        for run in store.runs(cell.key, runs):
            error = None if subject.optimum is None else run.best - subject.optimum
            row = [cell.entry.label, subject.suite, subject.name, subject.dimension, run.run]
            row += [run.seed, run.evaluations, run.best, error, round(run.seconds, 6)]
            if isinstance(subject, RoutingSubject):
                row += [
                    run.details["feasible"],
                    subject.instance.rounding,
                    run.details["search_cost"],
                ]
            yield row


def _plan_rows(cells: list[Cell], runs: int, store: Store) -> Iterator[list[object]]:
    for cell in cells:
        for run in store.runs(cell.key, runs):
            routes = " | ".join(" ".join(map(str, route)) for route in run.details["routes"])
            costs = run.details["cost_nearest"], run.details["cost_none"]
            yield [cell.entry.label, cell.subject.name, run.run, *costs, routes]
