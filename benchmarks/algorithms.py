"""Microseconds an evaluation for each algorithm and dimension, through `clq run` on one core.

It writes results/speed/algorithms.csv.
"""

import csv

from harness import clq, experiment, one_core, save

from clquatre_cli.optimizers.registry import ALGORITHMS

DIMENSIONS = [10, 30, 50, 100]
BUDGET = 100_000

if __name__ == "__main__":
    keys = {"suite": "cec2013", "functions": 12, "dimension": DIMENSIONS, "budget": BUDGET}
    with one_core(), experiment(runs=2, algorithms=list(ALGORITHMS), **keys) as (config, out):
        clq("run", config, "--out", out, "--jobs", 1)
        runs = list(csv.DictReader((out / "runs.csv").read_text().splitlines()))
    rows = []
    for name in ALGORITHMS:
        row: dict[str, object] = {"algorithm": name}
        for D in DIMENSIONS:
            own = [run for run in runs if (run["algorithm"], run["dimension"]) == (name, str(D))]
            row[f"D = {D}"] = min(float(run["seconds"]) for run in own) * 1e6 / BUDGET
        print(row)
        rows.append(row)
    save("speed/algorithms.csv", rows)
