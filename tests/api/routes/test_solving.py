import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from driving import (
    INPUTS,
    ROOT,
    clq,
    finish,
    reference_data,
    refusal,
    rows,
    small_config,
    spawn,
    write,
)

from clquatre_cli import solve_cvrp
from clquatre_cli.optimizers.registry import ALGORITHMS


def solved(*arguments):
    return json.loads(clq("cvrp", *arguments, "--json").stdout)


def test_the_papers_instance(monkeypatch):
    monkeypatch.setenv("CLQ_INSTANCES", str(reference_data("cvrplib")))
    plan = solved("A-n32-k5.vrp")
    assert (plan["cost"], plan["best_known"], plan["rounding"]) == (784, 784, "nearest")
    plan = solved("a-n32-k5", "--no-refine", "--rounding", "none", "--runs", 4, "--decoder", "sr2")
    assert (round(plan["cost"], 2), plan["best_known"]) == (787.08, None)
    text = clq("cvrp", "P-n55-k8", "--budget", 100).stdout
    assert "no record" in text


def test_a_seed_fixes_the_result_whatever_the_jobs():
    options = {"budget": 200, "runs": 3, "refine": False}
    plan = solve_cvrp("couriers", jobs=1, **options)
    assert plan == solve_cvrp("couriers", jobs=2, **options)
    assert plan != solve_cvrp("couriers", seed=2, **options)


def test_both_costs_are_shown_and_the_plot_is_drawn():
    plan = solved("bakery", "--budget", 10, "--plot", "x.png")
    assert plan["cost"] < plan["search_cost"]
    assert Path("x.png").read_bytes().startswith(b"\x89PNG")
    assert "before refinement" in clq("cvrp", "bakery", "--budget", 10, "--no-refine").stdout
    assert ".png" in refusal("cvrp", "bakery", "--plot", "x.doc")


def test_demands_that_cannot_be_packed_get_no_plan():
    nodes = "".join(f"{n} {n} 0\n" for n in range(1, 7))
    demands = "1 0\n" + "".join(f"{n} 4\n" for n in range(2, 7))
    file = write("x.vrp", f"CAPACITY: 10\nNODE_COORD_SECTION\n{nodes}DEMAND_SECTION\n{demands}")
    result = clq("cvrp", file, "--vehicles", 2, "--budget", 100, "--out", "x.sol", status=1)
    assert "no feasible plan" in result.stderr
    assert not Path("x.sol").exists()
    assert len(solved(file, "--budget", 100)["routes"]) == 3


def test_ctrl_c_prints_the_best_plan_so_far():
    process = spawn("cvrp", "parcels", "--time-limit", 600, "--out", "x.sol")
    seen = ""
    while "routing:" not in seen:
        seen += process.stderr.read(1)
        assert process.poll() is None
    time.sleep(1)
    process.send_signal(signal.SIGINT)
    assert "Route #1" in finish(process, 130)[0]
    clq("check", "parcels", "x.sol")


def test_ten_thousand_customers_in_under_2_gb():
    script = [sys.executable, ROOT / "scripts" / "make_instance.py", "big", "10000"]
    Path("big.vrp").write_bytes(subprocess.check_output(script))
    process, peak = spawn("cvrp", "big.vrp", "--time-limit", 3, "--out", "big.sol"), 0
    while process.poll() is None:
        peak = max(peak, psutil.Process(process.pid).memory_info().rss)
        try:
            process.communicate(timeout=0.05)
        except subprocess.TimeoutExpired:
            continue
    assert process.returncode == 0
    assert 5e8 < peak < 2e9
    clq("check", "big.vrp", "big.sol")


@pytest.mark.parametrize("decoder", ["sr1", "sr2", "real"])
def test_every_optimizer_works_with_every_decoder(decoder):
    entries = json.dumps([{"algorithm": name, "decoder": decoder} for name in ALGORITHMS])
    keys = {"suite": "cvrp", "dimension": None, "functions": None, "runs": 1, "budget": 600}
    clq(
        "run", small_config(instances=INPUTS / "clean.vrp", algorithms=entries, **keys), "--jobs", 1
    )
    table = rows("results/small/runs.csv")
    assert len(table) == len(ALGORITHMS)
    for row in table:
        assert (row["feasible"], row["rounding"], row["error"]) == ("True", "nearest", "")
        assert 537 <= float(row["best"]) == float(row["search_cost"]) < 600


def test_copies_of_an_instance_go_by_their_file_names():
    keys = {"suite": "cvrp", "dimension": None, "functions": None, "runs": 1, "budget": 50}
    clq("run", small_config(instances=INPUTS / "[ou]n*.vrp", **keys), "--jobs", 1)
    names = [row["problem"] for row in rows("results/small/runs.csv")]
    assert names == ["one-way-streets", "unit-square"] * 2
