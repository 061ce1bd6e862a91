"""Nothing finished is lost, and the same command completes the experiment."""

import contextlib
import os
import random
import resource
import signal
import sqlite3
import time
from pathlib import Path

import psutil
import pytest
from driving import (
    clq,
    finish,
    refusal,
    runs_in,
    small_config,
    spawn,
    stored_runs,
    wait_until,
    without_root_powers,
)

KILLS = int(os.environ.get("CLQ_TEST_KILLS", 5))


def completes_like_an_undisturbed_run(config):
    clq("run", config, "--out", "out", "--jobs", 1)
    clq("run", config, "--out", "calm", "--jobs", 1)
    assert runs_in("out") == runs_in("calm")


def endless():
    return small_config(runs=10_000, budget=10_000)


def just_past_the_stored_runs():
    return small_config(runs=stored_runs("out") // 4 + 30, budget=10_000)


def started(config, **options):
    before, process = (
        stored_runs("out"),
        spawn("run", config, "--out", "out", "--jobs", 2, **options),
    )
    wait_until(lambda: stored_runs("out") > before or process.poll() is not None)
    return process


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_kill_9_at_random_moments():
    config, rng = endless(), random.Random(1)
    for _ in range(KILLS):
        process = started(config)
        time.sleep(rng.uniform(0, 0.2))
        assert process.poll() is None
        workers, finished = psutil.Process(process.pid).children(), stored_runs("out")
        process.kill()
        process.communicate(timeout=60)
        wait_until(lambda: all(map(is_gone, workers)), 20)  # noqa: B023
        assert stored_runs("out") >= finished
    completes_like_an_undisturbed_run(just_past_the_stored_runs())


def test_a_second_run_is_refused_and_ctrl_c_keeps_the_finished_runs():
    config = endless()
    process = started(config, start_new_session=True)
    assert "another `clq run`" in clq("run", config, "--out", "out", status=1).stderr
    os.killpg(process.pid, signal.SIGINT)
    assert "resume" in finish(process, 130)[1]
    assert stored_runs("out") > 0
    completes_like_an_undisturbed_run(just_past_the_stored_runs())


def test_a_killed_worker_is_replaced():
    config = small_config(runs=60, budget=60_000)
    process = started(config)
    children = psutil.Process(process.pid).children()
    next(child for child in children if "popen_loky" in " ".join(child.cmdline())).kill()
    assert process.wait(240) == 0
    assert stored_runs("out") == 240
    completes_like_an_undisturbed_run(config)


def test_a_full_disk():
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    config = small_config(runs=60)
    clq("run", config, "--out", "out", "--jobs", 1, "--runs", 2)
    process = spawn("run", config, "--out", "out", "--jobs", 1, preexec_fn=limit)
    assert "free space" in finish(process, 1)[1]
    assert 8 <= stored_runs("out") < 240
    completes_like_an_undisturbed_run(config)


def test_a_read_only_folder():
    prefix, config = without_root_powers(), small_config()
    clq("run", config, "--out", "out", "--jobs", 1, "--runs", 2)
    Path("out").chmod(0o555)
    process = spawn("run", config, "--out", "out", "--jobs", 1, prefix=prefix)
    _, err = process.communicate(timeout=240)
    Path("out").chmod(0o755)
    assert process.returncode in (1, 2)
    assert "Error: cannot" in err
    assert stored_runs("out") == 8
    completes_like_an_undisturbed_run(config)


def test_a_table_that_cannot_be_replaced():
    """As on Windows while a spreadsheet holds it."""
    config = small_config()
    Path("out/summary.csv").mkdir(parents=True)
    assert "Close any program" in clq("run", config, "--out", "out", "--jobs", 1, status=1).stderr
    assert stored_runs("out") == 24
    Path("out/summary.csv").rmdir()
    completes_like_an_undisturbed_run(config)


def test_an_open_table_keeps_its_old_content_whole():
    clq("run", small_config(), "--out", "out", "--jobs", 1)
    with Path("out/runs.csv").open() as held:
        clq("run", small_config(), "--out", "out", "--jobs", 1, "--runs", 1)
        assert len(held.readlines()) == 25


@pytest.mark.parametrize("fault", ["garbage", "cut", "newer"])
def test_a_bad_store_is_reported_and_left_untouched(fault):
    clq("run", small_config(), "--out", "out", "--jobs", 1)
    store = Path("out/store.sqlite")
    if fault == "newer":
        with contextlib.closing(sqlite3.connect(store)) as db:
            db.execute("PRAGMA user_version = 999")
    else:
        store.write_bytes(store.read_bytes()[:30_000] if fault == "cut" else b"garbage" * 999)
    before = store.read_bytes()
    message = refusal("run", small_config(), "--out", "out")
    assert ("newer release" if fault == "newer" else "damaged") in message
    assert store.read_bytes() == before
