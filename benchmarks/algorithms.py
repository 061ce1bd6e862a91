"""Microseconds an evaluation for each algorithm and dimension, through `clq run` on one core."""

import csv

from harness import clq, experiment, header, one_core, row

from clquatre_cli.optimizers.registry import ALGORITHMS

DIMENSIONS = [10, 30, 50, 100]
BUDGET = 100_000

if __name__ == "__main__":
    keys = {"suite": "cec2013", "functions": 12, "dimension": DIMENSIONS, "budget": BUDGET}
    with one_core(), experiment(runs=2, algorithms=list(ALGORITHMS), **keys) as (config, out):
        clq("run", config, "--out", out, "--jobs", 1)
        runs = list(csv.DictReader((out / "runs.csv").read_text().splitlines()))
    header("Algorithm", *(f"D = {D}" for D in DIMENSIONS))
    for name in ALGORITHMS:
        own = [run for run in runs if run["algorithm"] == name]
        fastest = [
            min(float(r["seconds"]) for r in own if r["dimension"] == str(D)) for D in DIMENSIONS
        ]
        row(f"`{name}`", *(f"{seconds * 1e6 / BUDGET:.2f}" for seconds in fastest))
