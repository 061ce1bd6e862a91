"""Seconds for `clq compare` on 20,000 and on 200,000 rows of each shape, and for roads."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import clq, header, row


def tidy(algorithms: int, problems: int, runs: int) -> pd.DataFrame:
    names = [
        [f"{prefix}{i + 1}" for i in range(n)]
        for prefix, n in (("A", algorithms), ("F", problems), ("Run ", runs))
    ]
    index = pd.MultiIndex.from_product(names, names=["algorithm", "problem", "run"])
    return pd.DataFrame({"error": np.random.default_rng(1).random(len(index))}, index)


def shapes(rows: int) -> dict[str, pd.DataFrame]:
    log = pd.concat({n: tidy(2, 10, rows // 200) + 10 - n for n in range(10)}, names=["step"])
    means = tidy(2, rows // 2, 1).droplevel("run").set_axis(["mean"], axis=1).assign(std=1.0)
    return {
        "tidy.csv": tidy(2, 10, rows // 20),
        "tidy.xlsx": tidy(2, 10, rows // 20),
        "by-algorithm.csv": tidy(2, 10, rows // 10).error.unstack("algorithm"),
        "by-function.csv": tidy(2, 3, rows // 2).error.unstack("problem"),
        "by-run.csv": tidy(2, rows // 2, 3).error.unstack("run"),
        "means.csv": means,
        "log.csv": log,
    }


def road_tables(distances: int) -> dict[str, pd.DataFrame]:
    names = ["Depot", *(f"Stop {i}" for i in range(1, round(distances**0.5)))]
    values = np.random.default_rng(1).uniform(1, 2, (len(names), len(names)))
    matrix = pd.DataFrame(values * (1 - np.eye(len(names))), pd.Index(names, name="from"), names)
    return {
        "stops.csv": pd.DataFrame({"name": names, "demand": np.sign(range(len(names)))}),
        "matrix.csv": matrix.reset_index(),
        "pairs.csv": matrix.reset_index().melt("from", var_name="to", value_name="km"),
    }


if __name__ == "__main__":
    seconds: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for rows in (20_000, 200_000):
            for name, frame in shapes(rows).items():
                path, flat = Path(folder, name), frame.reset_index()
                (flat.to_excel if name.endswith("xlsx") else flat.to_csv)(path, index=False)
                cost = clq("compare", path, "--format", "csv", "--out", Path(folder, "out"))
                seconds.setdefault(name, []).append(cost.seconds)
            for name, frame in road_tables(rows).items():
                frame.to_csv(path := Path(folder, name), index=False)
                if name != "stops.csv":
                    cost = clq("cvrp", Path(folder, "stops.csv"), "--distances", path, "--explain")
                    seconds.setdefault(name, []).append(cost.seconds)
    header("Shape", "20,000 rows", "200,000 rows", "Ratio")
    for name, (few, many) in seconds.items():
        row(name, f"{few:.1f} s", f"{many:.1f} s", f"{many / few:.1f}")
