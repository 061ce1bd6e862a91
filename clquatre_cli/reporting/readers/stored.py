"""What an experiment's folder holds beside `runs.csv`: progress curves, and routing plans."""

import csv
import io
from typing import NamedTuple

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.text import read_text
from clquatre_cli.experiment.manifest import PLANS_NAME
from clquatre_cli.experiment.store import STORE_NAME, Traces, open_store
from clquatre_cli.reporting.readers.csv_rows import MAX_BYTES
from clquatre_cli.reporting.results import ProblemId, Results

TracesByCell = dict[tuple[str, ProblemId], Traces]


class StoredPlan(NamedTuple):
    costs: dict[str, float]  # under each rounding
    routes: list[list[int]]


def has_store(results: Results) -> bool:
    return bool(results.manifest and results.folder and (results.folder / STORE_NAME).is_file())


def read_traces(results: Results) -> TracesByCell:
    if not (has_store(results) and results.folder and results.manifest):
        return {}
    with open_store(results.folder) as store:
        return {
            (label, problem): traces
            for problem, record in results.planned.items()
            for label, key in zip(results.manifest.labels, record["keys"], strict=True)
            if (traces := store.traces(key, results.manifest.runs))
        }


def read_coordinates(results: Results) -> dict[ProblemId, Floats]:
    if not (has_store(results) and results.folder):
        return {}
    with open_store(results.folder) as store:
        found = {p: store.coordinates(record["keys"][0]) for p, record in results.planned.items()}
    return {problem: points for problem, points in found.items() if points is not None}


def read_plans(results: Results) -> dict[tuple[str, str], list[StoredPlan]]:
    """By label and instance."""
    plans: dict[tuple[str, str], list[StoredPlan]] = {}
    if not results.folder or not (path := results.folder / PLANS_NAME).is_file():
        return plans
    text = read_text(path, MAX_BYTES)
    try:
        for row in csv.DictReader(io.StringIO(text)):
            costs = {rounding: float(row[f"cost_{rounding}"]) for rounding in ("nearest", "none")}
            routes = [list(map(int, route.split())) for route in row["routes"].split("|")]
            plans.setdefault((row["algorithm"], row["problem"]), []).append(
                StoredPlan(costs, routes)
            )
    except (KeyError, ValueError, TypeError, AttributeError, csv.Error):
        raise InputError(f"{path} is damaged. `clq run` writes it again.") from None
    return plans
