"""A newcomer's wait, on an empty cache. It writes results/speed/first-minute.csv.

Each job is timed with this checkout and with an earlier one, by turns, and in this environment.
Make the earlier one with `git worktree add build/earlier 3666b38`. Keep the machine otherwise idle.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import save

EXPERIMENT = {
    "suite": "cec2017",
    "dimension": 10,
    "functions": [1, 5],
    "runs": 3,
    "algorithms": ["relay", "cl-quatre", "l-shade"],
}
MINIMIZE = (
    "from clquatre_cli import minimize; "
    "minimize(lambda x: (abs(x - 1) ** 1.5).sum(), [(-5, 5)] * 10, 'relay', seed=1)"
)
JOBS = {
    "clq cvrp A-n32-k5": ["-m", "clquatre_cli", "cvrp", "A-n32-k5"],
    "clq run": ["-m", "clquatre_cli", "run", "first.yaml"],
    "minimize with Relay": ["-c", MINIMIZE],
}


def seconds_of(arguments: list[str], checkout: Path) -> tuple[float, float]:
    """The first time, and the second."""
    found = []
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPATH": str(checkout), "CLQ_CACHE_DIR": cache}
        for _ in range(2):
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "first.yaml").write_text(json.dumps(EXPERIMENT))
                command, start = [sys.executable, *arguments], time.perf_counter()
                subprocess.run(
                    command, cwd=folder, env=environment, check=True, capture_output=True
                )
                found.append(time.perf_counter() - start)
    return found[0], found[1]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("--turns", type=int, default=5)
    given = parser.parse_args()
    checkouts = {"earlier": given.earlier.resolve(), "now": Path(__file__).resolve().parents[1]}
    for checkout in checkouts.values():  # as pip does when it installs
        subprocess.run([sys.executable, "-m", "compileall", "-q", checkout / "clquatre_cli"])
    rows = []
    for job, arguments in JOBS.items():
        turns = [
            {name: seconds_of(arguments, checkout) for name, checkout in checkouts.items()}
            for _ in range(given.turns)
        ]
        row: dict[str, object] = {"job": job, "turns": given.turns}
        for name in checkouts:
            first, second = zip(*(turn[name] for turn in turns), strict=True)
            row[f"first_{name}"] = statistics.median(first)
            row[f"second_{name}"] = statistics.median(second)
        print(row, flush=True)
        rows.append(row)
    save("speed/first-minute.csv", rows)
