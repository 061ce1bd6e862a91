"""Recompute a random sample of the runs in results/paper.

A run that differs fails the check, unless --other-cpu is given. Then the recomputed runs need only
be as likely to beat the committed ones as to lose to them.
"""

import argparse
import random
import sys
from pathlib import Path

from scipy import stats

from clquatre_cli.base.errors import RunError
from clquatre_cli.experiment.configs.experiment import read_config
from clquatre_cli.experiment.running.execute import compute
from clquatre_cli.experiment.running.plan import cells_of
from clquatre_cli.reporting.readers.sources import read_file
from clquatre_cli.reporting.results import ProblemId

ROOT = Path(__file__).parents[1]


def differences(folder: Path, count: int, rng: random.Random) -> list[float]:
    experiment = read_config(ROOT / "configs" / f"{folder.name}.yaml")
    results, found = read_file(folder / "runs.csv"), []
    for cell in rng.choices(cells_of(experiment), k=count):
        problem = cell.problem
        problem = ProblemId(problem.suite.name, problem.dimension, problem.name)
        committed = rng.choice(results.runs(cell.algorithm.label, problem))
        best = compute(cell, committed.number).best
        verdict = "same" if best == committed.best else f"differs: {best!r}, not {committed.best!r}"
        print(
            f"{folder.name}, {cell.algorithm.label}, {problem}, run {committed.number}: {verdict}"
        )
        found.append(0 if best == committed.best else best - committed.best)
    return found


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, default=8, help="runs from each experiment")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--other-cpu", action="store_true")
    arguments = parser.parse_args()
    rng, found = random.Random(arguments.seed), []
    for file in sorted((ROOT / "results" / "paper").glob("*/runs.csv")):
        try:
            found += differences(file.parent, arguments.each, rng)
        except RunError as error:
            print(f"{file.parent.name} is not checked: {error}")
    lower, higher = sum(each < 0 for each in found), sum(each > 0 for each in found)
    print(f"{found.count(0)} of {len(found)} runs are identical (--seed {arguments.seed}).")
    if not lower + higher:
        return bool(found)
    p = stats.binomtest(lower, lower + higher).pvalue
    print(f"{lower} are lower and {higher} higher (sign test, p = {p:.2g}).")
    if not arguments.other_cpu:
        print("On another kind of CPU or system, run: make verify ARGS=--other-cpu")
    return arguments.other_cpu and p >= 0.01


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
