import json
from pathlib import Path

import numpy as np
import pytest
import vrplib
from driving import INPUTS, clq, expected_outcomes, reference_data, refusal, write

from clquatre_cli.cvrp.readers.lookup import EXAMPLES
from clquatre_cli.cvrp.readers.vrp import read_vrp

CLEAN = (INPUTS / "clean.vrp").read_text()


def small(kind, body, nodes=2):
    demands = "".join(f"{node} {int(node > 1)}\n" for node in range(1, nodes + 1))
    text = f"CAPACITY: 9\nEDGE_WEIGHT_TYPE: {kind}\n{body}\nDEMAND_SECTION\n{demands}"
    return read_vrp(write("x.vrp", text))


@pytest.mark.parametrize(("name", "kind", "value"), expected_outcomes(".vrp"))
def test_files_as_people_write_them(name, kind, value):
    if kind == "error":
        assert value in refusal("cvrp", INPUTS / name)
    else:
        plan = json.loads(clq("cvrp", INPUTS / name, "--json", "--budget", 500).stdout)
        assert plan["feasible"]
        assert plan["cost"] == pytest.approx(float(value), abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "a", "b", "distance"),
    [
        ("EUC_2D", "0 0", "60 80.6", 100),
        ("EUC_2D", "0 0", "0 100.5", 101),  # a half goes up, not to the even neighbour
        ("CEIL_2D", "0 0", "10 10", 15),
        ("FLOOR_2D", "0 0", "20 21.9", 29),
        ("MAN_2D", "0 0", "3 -4", 7),
        ("MAX_2D", "0 0", "3 -4", 4),
        ("ATT", "6734 1453", "2233 10", 1495),  # the first edge of TSPLIB's att48
        ("GEO", "16.47 96.10", "16.47 94.44", 153),  # and of burma14
    ],
)
def test_distances(kind, a, b, distance):
    assert small(kind, f"NODE_COORD_SECTION\n1 {a}\n2 {b}").cost([[1]]) == 2 * distance


@pytest.mark.parametrize(
    ("layout", "numbers"),
    {
        "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
        "UPPER_ROW": "1 2 3 4 5 6",
        "LOWER_ROW": "1 2 4 3 5 6",
        "UPPER_COL": "1 2 4 3 5 6",
        "LOWER_COL": "1 2 3 4 5 6",
        "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
        "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
        "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    }.items(),
)
def test_matrix_layouts(layout, numbers):
    instance = small("EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}", 4)
    assert instance.matrix.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("DEMAND_SECTION\n1 0\n", "DEMAND_SECTION\n", "DIMENSION"),
        ("DEPOT_SECTION\n1", "DEPOT_SECTION\n1\n2", "2 depots"),
        ("DEPOT_SECTION", "PICKUP_SECTION\n1 1\nDEPOT_SECTION", "PICKUP_SECTION"),
        ("CAPACITY", "CAPACTY", "CAPACITY"),
        ("CAPACITY", "DISTANCE : 5\nCAPACITY", "DISTANCE"),
        ("EUC_2D", "EUC_3D", "EUC_3D"),
    ],
)
def test_faults_are_named(old, new, word):
    assert old in CLEAN
    assert word in refusal("cvrp", write("x.vrp", CLEAN.replace(old, new)))


def test_vrplib_reads_our_instances_and_solutions():
    clq("cvrp", "couriers", "--budget", 100, "--no-refine", "--out", "x.sol")
    theirs, solution = (
        vrplib.read_instance(EXAMPLES / "couriers.vrp"),
        vrplib.read_solution("x.sol"),
    )
    d = np.floor(theirs["edge_weight"] + 0.5)
    lengths = [d[[0, *route], [*route, 0]].sum() for route in solution["routes"]]
    assert sum(lengths) == solution["cost"]
    assert sorted(c for route in solution["routes"] for c in route) == list(range(1, 81))
    for route, length in zip(solution["routes"], lengths, strict=True):
        assert length + 30 * len(route) <= 1500
        assert theirs["demand"][route].sum() <= 100


def test_every_cvrplib_solution_checks_out_but_the_three_faulty_ones():
    paths = sorted(reference_data("cvrplib").rglob("*.vrp"))
    results = {p.stem: clq("check", p, p.with_suffix(".sol"), status=None) for p in paths}
    assert len(results) == 209
    faulty = {name: result.stdout for name, result in results.items() if result.exit_code}
    assert list(faulty) == ["B-n50-k8", "B-n57-k7", "E-n30-k3"]
    assert "not visited: customer 3" in faulty["B-n50-k8"]
    assert "Cost: 1155" in faulty["B-n57-k7"]
    assert "Cost: 537" in faulty["E-n30-k3"]
    assert all("gap 0.00%" in r.stdout for name, r in results.items() if name not in faulty)


def test_check_flags_each_fault():
    instance = INPUTS / "clean.vrp"
    clq("cvrp", instance, "--budget", 200, "--out", "x.sol")
    sound = Path("x.sol").read_text()
    assert "Feasible: yes" in clq("check", instance, "x.sol").stdout
    for text, options, word in [
        (sound.replace("537", "536"), [], "Wrong cost"),
        (sound, ["--vehicles", 2], "limit of 2"),
        ("Route #1: 1 2 3 4 5 6 7", [], "load"),
        ("Route #1: 1 1", [], "more than once"),
    ]:
        assert word in clq("check", instance, write("y.sol", text), *options, status=1).stdout
    assert "99" in refusal("check", instance, write("y.sol", "Route #1: 99"))


@pytest.mark.parametrize(
    ("name", "cost"), [("tai75a", 2 * 2**0.5), ("Li_21", 2 * 2**0.5), ("X", 2)]
)
def test_each_set_has_its_own_rounding(name, cost):
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 1 1\nDEMAND_SECTION\n1 0\n2 1\n"
    write("a.vrp", f"NAME : {name}\nCAPACITY : 1\nEDGE_WEIGHT_TYPE : EUC_2D\n{nodes}")
    clq("check", "./a.vrp", write("a.sol", f"Route #1: 1\nCost {cost:.2f}"))
