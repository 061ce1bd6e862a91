"""Compute `published.csv` from other people's results, which are not ours to ship.

The argument is the folder with `published_runs.csv.gz` (suite, dimension, algorithm, function, run,
error) and the tables of means `cec2013_d30.csv` and `cec2014_d30.csv`.
"""

import sys
from pathlib import Path

import pandas as pd

from clquatre_cli.base.model.suite import OFFICIAL_ZERO
from clquatre_cli.reporting.readers.published import TABLE

PLACE = ["suite", "dimension", "algorithm", "function"]
FIGURES = {
    "runs": "size",
    "mean": "mean",
    "std": "std",
    "median": "median",
    "best": "min",
    "worst": "max",
}

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    runs = pd.read_csv(folder / "published_runs.csv.gz")
    runs["error"] = runs.error.where(runs.error > OFFICIAL_ZERO, 0.0)
    parts = [runs.groupby(PLACE).error.agg(**FIGURES).reset_index()]
    for suite in ("cec2013", "cec2014"):
        means = pd.read_csv(folder / f"{suite}_d30.csv").drop(columns="source")
        means.loc[means["mean"] <= OFFICIAL_ZERO, ["mean", "std"]] = 0.0
        parts.append(means.assign(suite=suite, dimension=30, runs=51))
    pd.concat(parts).sort_values(PLACE).to_csv(TABLE, index=False, float_format="%.10g")
