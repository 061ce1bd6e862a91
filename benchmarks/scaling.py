"""Time and memory at the usual number of runs and at ten times that, and the rates of dispatch.

The runs are tiny, so the figures are those of everything but the search.
"""

import distributed
from harness import clq, experiment, header, row

from clquatre_cli.optimizers.registry import ALGORITHMS

FUNCTIONS, COLUMNS = 28, 14
KEYS = {
    "suite": "cec2013",
    "dimension": 10,
    "budget": 100,
    "algorithms": list(ALGORITHMS)[:COLUMNS],
}
ONE_BATCH = "def solve(problem, rng):\n    problem(rng.uniform(-1, 1, (100, 10)))\n"


def growth() -> None:
    header("Rows", "`clq run`", "Resume with nothing to do", "`clq compare`")
    for runs in (51, 510):
        with experiment(runs=runs, **KEYS) as (config, out):
            run = ("run", config, "--out", out, "--jobs", 2)
            costs = clq(*run), clq(*run), clq("compare", out)
        cells = (f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in costs)
        row(f"{runs * FUNCTIONS * COLUMNS:,}", *cells)


def dispatch() -> None:
    """A plug-in's runs travel one to a task, so they count the tasks."""
    runs, keys = 100, KEYS | {"algorithms": ["de"]}
    header("Route", "Tasks sent and stored a second")
    with (
        distributed.LocalCluster(
            2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        experiment(**keys) as (config, out),
    ):
        config.with_name("tiny.py").write_text(ONE_BATCH)
        for name, route in (
            ("Local", ("--jobs", 2)),
            ("Dask", ("--scheduler", cluster.scheduler_address)),
        ):
            command = ("run", config, "--algorithms", "tiny.py:solve", *route)
            # The first warms the workers, and the second measures the start-up.
            _, idle, busy = (
                clq(*command, "--out", out / f"{name}{n}", "--runs", count).seconds
                for n, count in enumerate((1, 1, runs + 1))
            )
            row(name, f"{runs * FUNCTIONS / (busy - idle):.0f}")


if __name__ == "__main__":
    growth()
    dispatch()
