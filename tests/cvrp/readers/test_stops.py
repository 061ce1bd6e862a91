"""Stops from spreadsheets and arrays, road matrices, and what a dispatcher gets."""

import io
import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from driving import clq, refusal, write

from clquatre_cli import solve_cvrp

CLEAN = """name,latitude,longitude,demand
Depot,48.85,2.35,0
Café <b>,48.87,2.305,4
=1+1,48.83,2.4,5
"Mill, Old",48.9,2.36,3
"""
FRAME = pd.read_csv(io.StringIO(CLEAN))
ROADS = pd.DataFrame(
    [[0, 1, 9, 9], [9, 0, 2, 9], [9, 9, 0, 3.5], [4, 9, 9, 0]], FRAME.name, FRAME.name
)
QUICK = "--capacity", 12, "--budget", 50


def solved(file, *options):
    return json.loads(clq("cvrp", file, *QUICK, "--json", *options).stdout)


def test_great_circle_kilometres():
    write("x.csv", "name,lat,lon,demand\nDepot,0,179.5,0\nA,0,-179.5,1")
    assert solved("x.csv")["cost"] == pytest.approx(2 * 6371.0088 * math.pi / 180)
    assert "not roads" in clq("cvrp", "x.csv", *QUICK, "--plot", "x.png").stderr


@pytest.mark.parametrize(
    "save",
    [
        lambda name: FRAME.to_csv(name, sep=";", decimal=",", encoding="cp1252"),
        lambda name: FRAME.iloc[[1, 2, 0, 3], ::-1].to_csv(name, sep="\t", encoding="utf-16"),
        lambda name: write(
            name, "Monday\n\nCustomer,LAT,Lng,Weight (kg)" + CLEAN[CLEAN.index("\n") :]
        ),
        lambda name: FRAME.replace("=1+1", "'=1+1").to_excel(name, startrow=2, engine="openpyxl"),
    ],
)
def test_files_as_people_save_them(save):
    save(Path("saved.xlsx"))
    plan, clean = solved("saved.xlsx"), solved(write("clean.csv", CLEAN))
    assert (plan["cost"], plan["stops"]) == (clean["cost"], clean["stops"])


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("48.9,2.36", "2.36,48.9", "swapped"),
        ("48.9,2.36", "148.9,2.36", "impossible"),
        ("48.9,2.36", "0,0", "failed address search"),
        ("48.9,2.36", ",2.36", "line 5"),
        ("Depot,48.85,2.35,0", "Yard,48.85,2.35,1", "--depot"),
        ("2.4,5", "2.4,50", "'=1+1' demands 50"),
        ("name,", "time window,", "does not model"),
    ],
)
def test_slips_are_named(old, new, word):
    assert word in clq("cvrp", write("x.csv", CLEAN.replace(old, new)), *QUICK, status=2).stderr


def test_what_a_dispatcher_gets():
    plan = solved(write("x.csv", CLEAN), "--out", "plan.csv")
    table = pd.read_csv("plan.csv")
    assert sorted(table.name) == ["'=1+1", "Café <b>", "Depot", "Depot", "Mill, Old"]
    assert table[["load", "distance"]].iloc[-1].tolist() == [12, pytest.approx(plan["cost"])]
    solved("x.csv", "--out", "plan.geojson")
    line = json.loads(Path("plan.geojson").read_text("utf-8"))["features"][0]
    assert line["geometry"]["coordinates"][0] == [2.35, 48.85]
    assert line["properties"]["stops"] == plan["stops"][0]
    assert "overwrite" in refusal("cvrp", "x.csv", *QUICK, "--out", "x.csv")


@pytest.mark.parametrize(
    "text",
    [
        ROADS.to_csv(),
        ROADS.to_csv(header=False, index=False),
        ROADS.to_csv(index=False),
        "Road km\n" + ROADS.iloc[::-1, [2, 0, 3, 1]].to_csv(sep=";", decimal=","),
        *(ROADS.replace(9, no_way).to_csv() for no_way in (np.nan, np.inf, 1e9)),
    ],
)
def test_a_road_matrix_runs_from_row_to_column(text):
    plan = solved(write("x.csv", CLEAN), "--distances", write("roads.csv", text))
    assert (plan["cost"], plan["routes"]) == (10.5, [[1, 2, 3]])


def test_no_plan_avoids_a_forbidden_arc():
    ROADS.replace(9, np.inf).to_csv("roads.csv")
    command = "cvrp", write("x.csv", CLEAN), "--distances", "roads.csv", "--budget", 50
    assert "forbidden arc" in clq(*command, "--capacity", 9, status=1).stderr


def test_arrays():
    xy = [(0, 0), (3, 4), (-0.3, 0.4)]
    assert solve_cvrp(coordinates=xy, demands=[0, 1, 1], capacity=1, budget=50).cost == 11
    with pytest.raises(ValueError, match="start with 0"):
        solve_cvrp(coordinates=xy, demands=[1, 1, 1], capacity=1)


def test_whole_loads_are_exact():
    demands = [0, 10**13, 10**13 + 1]
    plan = solve_cvrp(
        coordinates=[(0, 0), (9, 0), (9, 1)], demands=demands, capacity=2 * 10**13, budget=50
    )
    assert len(plan.routes) == 2


def test_a_detour_may_be_shorter_than_the_direct_way():
    matrix = [[0, 2, 90], [2, 0, 3], [4, 3, 0]]
    assert (
        solve_cvrp(distances=matrix, demands=[0, 1, 1], capacity=5, max_length=9, budget=50).cost
        == 9
    )


def test_outlying_distances_do_not_set_the_searchs_scale():
    rng = np.random.default_rng(1)
    xy, demands = rng.uniform(0, 1000, (40, 2)), [0, *rng.integers(1, 9, 39)]
    matrix, closed = np.linalg.norm(xy[:, None] - xy, axis=2), rng.random((40, 40)) < 0.3
    costs = [
        solve_cvrp(
            distances=np.where(closed, far, matrix), demands=demands, capacity=40, budget=50
        ).cost
        for far in (3000, 90_000, 1e12, np.inf)
    ]
    assert max(costs) < 1.01 * min(costs)


TWO = "NODE_COORD_SECTION\n1 0 0\n2 1 1\n3 -1 1\nDEMAND_SECTION\n1 0\n2 1\n3 1\n"


@pytest.mark.parametrize(
    ("keys", "cost"),
    [
        ("SCALE : 100", 482),
        ("SCALE : 100\nDISTANCE : 3", 564),
        ("VEHICLES_MAX_DISTANCE : 3\nSERVICE_TIME : 9", 4),
    ],
)
def test_the_keys_of_lkh_and_pyvrp(keys, cost):
    assert solved(write("a.vrp", f"CAPACITY : 2\n{keys}\n{TWO}"))["cost"] == cost


def test_lkhs_tour():
    write("a.tour", "NAME : a.tour\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n1\n2\n4\n3\n-1\nEOF")
    assert (
        "with 2 routes"
        in clq("check", write("a.vrp", f"CAPACITY : 2\nSALESMEN : 2\n{TWO}"), "a.tour").stdout
    )
    assert (
        "limit of 1"
        in clq(
            "check", write("a.vrp", f"CAPACITY : 2\nSALESMEN : 1\n{TWO}"), "a.tour", status=1
        ).stdout
    )


def test_decimal_degrees_under_geo_get_a_warning_and_a_way_out():
    text = "CAPACITY : 2\nEDGE_WEIGHT_TYPE : GEO\n"
    text += "NODE_COORD_SECTION\n1 9.99 0\n2 10.01 0\nDEMAND_SECTION\n1 0\n2 1"
    assert "GREAT_CIRCLE" in clq("cvrp", write("a.vrp", text), *QUICK).stderr
    cost = solved(write("a.vrp", text.replace("GEO", "GREAT_CIRCLE")))["cost"]
    assert cost == pytest.approx(0.04 * 111.195, rel=1e-5)
