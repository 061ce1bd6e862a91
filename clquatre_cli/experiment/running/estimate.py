"""How long the runs will take, from a short pilot whose results are not kept."""

import dataclasses
import math

from clquatre_cli.experiment.running.execute import Job
from clquatre_cli.experiment.running.plan import Cell
from clquatre_cli.experiment.running.runner import backend_for
from clquatre_cli.experiment.storage.store import FinishedRun

PILOT_PROBLEMS = 4  # for each algorithm, suite and dimension
PILOT_SHARE, FEWEST, MOST = 0.05, 100, 10_000  # evaluations
STORING_SECONDS = 0.001  # for each run


def core_seconds(missing: Job, jobs: int | None) -> float:
    groups: dict[tuple[object, ...], list[Cell]] = {}
    for cell, _ in missing:
        size = None if cell.problem.suite.own_sizes else cell.problem.dimension
        groups.setdefault((cell.algorithm.label, cell.problem.suite.name, size), []).append(cell)
    pilots = {group: _pilots(cells) for group, cells in groups.items()}
    everything = [(cell, 1) for cells in pilots.values() for cell in cells]
    if not everything:
        return 0.0
    rates: dict[str, float] = {}
    with backend_for(everything, jobs, None) as backend:
        for _ in range(2):  # the first pass pays for loading code
            for outcomes in backend([task] for task in everything):
                for run in outcomes:
                    if isinstance(run, FinishedRun):
                        rate = run.seconds / run.evaluations
                        rates[run.key] = min(rate, rates.get(run.key, rate))
    return STORING_SECONDS * len(missing) + sum(
        sum(cell.budget for cell in groups[group]) * rates.get(pilot.key, 0) / len(own)
        for group, own in pilots.items()
        for pilot in own
    )


def _pilots(cells: list[Cell]) -> list[Cell]:
    distinct = list({cell.key: cell for cell in cells}.values())
    step = math.ceil(len(distinct) / PILOT_PROBLEMS)
    return [
        dataclasses.replace(c, budget=min(c.budget, MOST, max(FEWEST, int(PILOT_SHARE * c.budget))))
        for c in distinct[step // 2 :: step]
    ]


def in_words(seconds: float) -> str:
    if seconds < 60:
        return "under a minute"
    return (
        f"about {seconds / 60:.0f} min" if seconds < 7200 else f"about {seconds / 3600:.1f} hours"
    )
