"""Rewrite the generated tables of the manual's page on speed. --check only compares."""

from pathlib import Path

import pandas as pd
from generated_blocks import grid, rewrite

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "results" / "speed"
SHORT, LONG = 0.05, 0.5  # seconds for each node
SOLVERS = ["clq", "AILS-II"]
SIZES = {"Up to 300": 300, "300 to 600": 600, "Above 600": 1001}  # the most nodes of each


def first_minute() -> str:
    rows = [
        [
            job.job,
            *(f"{seconds:.1f}" for seconds in (job.first_now, job.first_earlier)),
            f"{job.first_now / job.first_earlier:.2f}",
            *(f"{seconds:.1f}" for seconds in (job.second_now, job.second_earlier)),
        ]
        for job in pd.read_csv(RESULTS / "first-minute.csv").itertuples()
    ]
    return grid(["", "First time", "At 3666b38", "Ratio", "Second time", "At 3666b38"], rows)


def peers() -> str:
    rows = []
    for race in pd.read_csv(RESULTS / "peers.csv").itertuples():
        ratio = f"{race.theirs / race.ours:.3g}×"
        rows.append([race.work, race.peer, f"{race.ours:.3g}", f"{race.theirs:.3g}", ratio])
    return grid(["Work", "Against", "clq (s)", "Peer (s)", "Ratio"], rows, text_columns=2)


def algorithms() -> str:
    times = pd.read_csv(RESULTS / "algorithms.csv", index_col="algorithm")
    rows = [[name, *(f"{each:.2f}" for each in own)] for name, own in times.iterrows()]
    return grid(["Algorithm", *times.columns], rows)


def gaps(seconds_per_node: float) -> pd.DataFrame:
    """By instance and seed, with a column for the latest version of each solver."""
    runs = pd.read_csv(RESULTS / "routing.csv", dtype={"version": str})
    runs = runs[runs.version == runs.groupby("solver").version.transform("last")]
    runs = runs[runs.seconds_per_node == seconds_per_node]
    runs["gap"] = 100 * (runs.cost / runs.best_known - 1)
    return runs.pivot(index=["instance", "seed"], columns="solver", values="gap")


def summary(paired: pd.DataFrame) -> list[str]:
    return [str(len(paired)), *(f"{gap:.3f}%" for gap in paired.mean())]


def short_routing() -> str:
    paired = gaps(SHORT)[SOLVERS].dropna()
    nodes = paired.index.get_level_values("instance").str.extract(r"X-n(\d+)")[0].astype(float)
    sizes = pd.cut(nodes, [0, *SIZES.values()], labels=list(SIZES)).to_numpy()
    rows = [[size, *summary(paired[sizes == size])] for size in SIZES]
    return grid(["Mean gap in n/20 seconds, by customers", "Runs", *SOLVERS], rows)


def long_routing() -> str:
    solvers = [*SOLVERS, "AILS-II again"]
    paired = gaps(LONG)[solvers].dropna()
    rows = [[name, *summary(own)] for name, own in paired.groupby("instance")]
    return grid(["Mean gap in n/2 seconds", "Runs", *solvers], [*rows, ["All", *summary(paired)]])


if __name__ == "__main__":
    blocks = {
        "first minute": first_minute,
        "peers": peers,
        "algorithms": algorithms,
        "short routing": short_routing,
        "long routing": long_routing,
    }
    rewrite(ROOT / "docs" / "explanation" / "performance.md", blocks)
