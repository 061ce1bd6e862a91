"""A real scheduler and workers on loopback. The workers start in a folder of their own."""

import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from driving import (
    INPUTS,
    ROOT,
    clq,
    finish,
    refusal,
    runs_in,
    small_config,
    spawn,
    stored_runs,
    wait_until,
    write,
)

LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        record = folder / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", record)
        wait_until(lambda: record.exists() and record.read_text().rstrip().endswith("}"))
        self.address = json.loads(record.read_text())["address"]

    def _start(self, *arguments, **environment):
        with (self.folder / "log").open("a") as log:
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            options = {"cwd": self.folder, "stderr": log, "env": os.environ | environment}
            self.processes.append(subprocess.Popen(command, **options))

    def add_workers(self, count, **environment):
        for _ in range(count):
            self._start("worker", self.address, "--nthreads", "1", "--no-nanny", **environment)
        wait_until(lambda: (self.folder / "log").read_text().count("Registered to") >= count)


@pytest.fixture
def cluster(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


def test_dask_gives_the_local_results_even_if_a_worker_is_killed(cluster):
    cluster.add_workers(2)
    shutil.copy(ROOT / "configs" / "my_idea.py", "strategy.py")
    write("idea.py", "from strategy import solve")
    shutil.copy(INPUTS / "clean.vrp", "town.vrp")
    routing = small_config("r.yaml", suite="cvrp", dimension=None, functions=None, instances="town")
    functions = small_config(algorithms="[de, idea.py:solve]", runs=40, budget=40_000)
    for config in (routing, functions):
        clq("run", config, "--out", f"local-{config.stem}", "--jobs", 1)

    finish(spawn("run", routing, "--out", "remote-r", "--scheduler", cluster.address))
    assert runs_in("remote-r") == runs_in("local-r")

    process = spawn("run", functions, "--out", "remote", "--scheduler", cluster.address)
    wait_until(lambda: stored_runs("remote") > 0 or process.poll() is not None)
    cluster.processes[-1].kill()
    assert stored_runs("remote") < 160
    finish(process)
    assert runs_in("remote") == runs_in("local-small")


def test_a_worker_with_another_version_is_refused(cluster):
    package = shutil.copytree(ROOT / "clquatre_cli", Path("other/clquatre_cli").absolute())
    with (package / "__init__.py").open("a") as file:
        file.write('__version__ = "0.0.0"\n')
    cluster.add_workers(1, PYTHONPATH=str(package.parent))
    assert (
        "version 0.0.0"
        in finish(spawn("run", small_config(), "--scheduler", cluster.address), 2)[1]
    )


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        assert address in refusal("run", small_config(), "--scheduler", address)


def test_a_lost_scheduler_is_an_error_and_loses_no_stored_run(cluster):
    cluster.add_workers(1)
    process = spawn("run", small_config(runs=10_000), "--out", "x", "--scheduler", cluster.address)
    wait_until(lambda: stored_runs("x") > 0 or process.poll() is not None)
    cluster.processes[0].kill()
    assert "lost the Dask scheduler" in finish(process, 1)[1]
    assert stored_runs("x") > 0


def test_a_run_that_kills_its_worker_is_tried_three_times_and_blames_no_other(cluster):
    cluster.add_workers(1)
    tries = Path("tries").absolute()
    code = f"""
    import os
    def solve(problem, rng):
        os.write(os.open({str(tries)!r}, os.O_CREAT | os.O_APPEND | os.O_WRONLY), b"x")
        os._exit(1)
    """
    write("fatal.py", code)
    config = small_config(algorithms="[de, fatal.py:solve, pso]", functions=1, runs=1)
    notes = finish(spawn("run", config, "--out", "x", "--scheduler", cluster.address), 1)[1]
    assert "died 3 times" in notes
    assert tries.read_text() == "xxx"
    assert [row["algorithm"] for row in runs_in("x")] == ["de", "pso"]
