"""`runs.csv`, the exchange format, and `plans.csv` for routing."""

from collections.abc import Iterator
from pathlib import Path

from clquatre_cli.base.system.files import csv_text, replace_file
from clquatre_cli.experiment.plugins.problem import RoutingSubject
from clquatre_cli.experiment.running.plan import Cell
from clquatre_cli.experiment.storage.manifest import PLANS_NAME, RUNS_NAME
from clquatre_cli.experiment.storage.store import FinishedRun, Store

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
_PLAN_COLUMNS = ("algorithm", "problem", "run", "cost_nearest", "cost_none", "routes")


def write_records(folder: Path, cells: list[Cell], runs: int, store: Store) -> None:
    subjects, extra = [cell.subject for cell in cells], []
    if routing := isinstance(subjects[0], RoutingSubject):
        extra += ["feasible", "rounding", "search_cost"]
    if any(subject.has_design for subject in subjects):
        extra += ["feasible", "violation", "design"]
    if subjects[0].rules.stops_at_zero:
        extra += ["solved_at"]
    rows = (_row(cell, run, extra) for cell in cells for run in store.runs(cell.key, runs))
    replace_file(folder / RUNS_NAME, csv_text([*_COLUMNS, *extra], rows))
    if routing:
        replace_file(folder / PLANS_NAME, csv_text(_PLAN_COLUMNS, _plan_rows(cells, runs, store)))


def _row(cell: Cell, run: FinishedRun, extra: list[str]) -> list[object]:
    subject, details = cell.subject, dict(run.details)
    optimum = details.get("optimum", subject.optimum)
    if isinstance(subject, RoutingSubject):
        details["rounding"] = subject.instance.rounding
    if "design" in details:
        details["feasible"] = details["violation"] == 0
        details["design"] = " ".join(map(repr, details["design"]))
    return [
        *(cell.entry.label, subject.suite, subject.name, subject.dimension, run.run, run.seed),
        *(run.evaluations, run.best, None if optimum is None else run.best - optimum),
        round(run.seconds, 6),
        *map(details.get, extra),
    ]


def _plan_rows(cells: list[Cell], runs: int, store: Store) -> Iterator[list[object]]:
    for cell in cells:
        for run in store.runs(cell.key, runs):
            routes = " | ".join(" ".join(map(str, route)) for route in run.details["routes"])
            costs = run.details["cost_nearest"], run.details["cost_none"]
            yield [cell.entry.label, cell.subject.name, run.run, *costs, routes]
