"""Lists and road tables as dispatchers have them. The costs come from arithmetic or brute force."""

import itertools
import json
import math
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from driving import ROOT, clq, rows, write
from matplotlib.figure import Figure
from saving import advice_in

from clquatre_cli import solve_cvrp
from clquatre_cli.reporting.figures.point_labels import label_points

QUICK = "--capacity", 10, "--budget", 50


@pytest.fixture(autouse=True)
def files():
    shutil.copytree(ROOT / "tests/fixtures/tables/routes", ".", dirs_exist_ok=True)


def solved(command, *options):
    result = clq("cvrp", *shlex.split(command), *QUICK, "--json", *options)
    return json.loads(result.stdout), result.stderr


@pytest.mark.parametrize(
    ("command", "cost", "said"),
    [
        ("stops.csv --distances zero-triangle.csv", 320, "one triangle"),
        ("stops.csv --distances pairs.csv", 320, "pairs of stops"),
        ("stops.csv --distances table.json", 320, "by position"),
        ("three-stops.csv --distances row-names.csv", 160, "labels at the left"),
        ("service-minutes.csv --max-length 40", 22, "service_minutes"),
        ("two-depots.csv --depot North", 160, "leaves out 'South'"),
        ("two-depots.csv --depot-at 0,0", 160, "leaves out 'North', 'South'"),
        ("totals.csv", 160, "a total"),
        ("filtered.xlsx", 160, "hidden"),
        ("with-vehicles.xlsx", 160, "'Vehicles'"),
        ("collections.csv --where type!=pickup", 100, "1 stops"),
    ],
)
def test_the_right_cost_and_a_note(command, cost, said):
    plan, notes = solved(command)
    assert plan["cost"] == cost
    assert said in notes


@pytest.mark.parametrize(
    ("command", "word"),
    [
        ("one-more-stop.csv --distances numbered.csv", "5 rows, for 6 stops"),
        ("stops.csv --distances zero-stop.csv", "'Dale'"),
        ("delivery-hours.csv", "time windows"),
        ("collections.csv", "pickups"),
        ("minutes.csv --max-length 40", "--max-duration"),
        ("two-depots.csv", "'North', 'South'"),
    ],
)
def test_a_stop_names_its_cause_and_its_advice_works(command, word):
    message = clq("cvrp", *command.split(), *QUICK, status=2).stderr
    assert word in message
    for advice in advice_in(message.splitlines()[-1]):
        solved(command, *advice)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("ab,bis", ["0,1000", "100,200", "50,90", "300,400"]),
        ("from,to", [",", "8,10", "9.30,12", "14,16"]),
        ("when", ["", "8am", "2 pm", "10h30"]),
        ("deadline", ["", "120", "240", "60"]),
        ("returns", ["0", "2", "0", "1"]),
        ("job", ["", "D", "P", "D"]),
    ],
)
def test_windows_and_pickups_are_told_by_any_name(header, cells):
    stops = ["Depot,0,0,0", "A,1,2,1", "B,3,1,1", "C,2,2,1"]
    write(
        "x.csv",
        "\n".join([f"name,x,y,demand,{header}", *map(",".join, zip(stops, cells, strict=True))]),
    )
    assert "not model" in clq("cvrp", "x.csv", *QUICK, status=2).stderr
    solved(f"x.csv --ignore {header}")


def test_a_numbered_matrix_goes_by_the_column_with_those_numbers():
    plan, _ = solved("sorted-by-name.csv --distances numbered.csv")
    assert sorted(map(sorted, plan["stops"])) == [["Alder", "Hazel"], ["Beech", "Larch"]]


@pytest.mark.parametrize(
    "text",
    [
        "0\n5,0\n6,4,0",
        "9999,5,6\n5,9999,4\n6,4,9999",
        "Depot,Ash,5\nDepot,Birch,6\nAsh,Birch,4",
        "Depot,Ash,Birch\nDepot,0,5,6\nAsh,5,0,4\nBirch,6,4,0",
        "0,0,1,2\n0,0,5,6\n1,5,0,4\n2,6,4,0",
    ],
)
def test_bare_tables_of_distances(text):
    assert solved(f"three-stops.csv --distances {write('m.csv', text)}")[0]["cost"] == 15


def test_a_limit_names_a_column_that_may_hold_service_times():
    write("x.csv", "name,x,y,demand,unload\nDepot,0,0,0,0\nA,3,4,3,20\nB,6,0,3,20")
    (advice,) = advice_in(solved("x.csv --max-length 40")[1])
    assert solved("x.csv --max-length 40", *advice)[0]["cost"] == 22


def test_a_misspelt_pair_closes_no_road():
    write("m.csv", Path("pairs.csv").read_text().replace("Depot,Ash", "Depot.,Ash"))
    message = clq("cvrp", "stops.csv", "--distances", "m.csv", *QUICK, status=2).stderr
    assert "line 2: 'Depot.'" in message


def test_osrms_table_goes_by_its_places():
    write("x.csv", "name,lat,lon,demand\nDepot,50,8,0\nB,50.2,8,1\nA,50.1,8,1")
    places = [{"location": [8, latitude]} for latitude in (50, 50.1, 50.2)]
    table = {
        "distances": [[0, 1, 9], [9, 0, 2], [3, None, 0]],
        "sources": places,
        "destinations": places,
    }
    plan, _ = solved(f"x.csv --distances {write('t.json', json.dumps(table))}")
    assert (plan["cost"], plan["stops"]) == (6, [["A", "B"]])


def test_stops_keep_their_own_ids_and_columns():
    plan, _ = solved("customer-id.csv")
    assert sorted(map(sorted, plan["node_ids"])) == [[1, 2], [3, 4]]
    solved("chain-stores.csv --out plan.csv")
    stops = {row["name"]: (row["row"], row["address"]) for row in rows("plan.csv")}
    assert stops["Minimart (5502)"] == ("4", "3 Birch Road")


def test_the_labels_of_frames_count():
    stops = pd.DataFrame({"lon": [10.7, 10.9, 10.9, 10.7], "lat": [59.9, 59.9, 59.95, 59.95]})
    plan = solve_cvrp(
        coordinates=stops, geographic=True, demands=[0, 1, 1, 1], capacity=5, budget=50
    )
    assert plan.cost == pytest.approx(33.41, abs=0.005)
    roads = pd.read_csv("roads.csv", index_col=0)
    demands = pd.Series([0, 8, 2, 8, 2], roads.index)
    for matrix in (roads.sort_index().sort_index(axis=1), roads.sort_index(axis=1), np.tril(roads)):
        assert solve_cvrp(distances=matrix, demands=demands, capacity=10, budget=50).cost == 320


@pytest.mark.parametrize("ending", ["csv", "geojson", "sol", "json"])
def test_check_reads_what_cvrp_writes(ending):
    write(
        "x.csv",
        "name,lat,lon,demand,order\nDepot,50,8,0,\n=A,50.1,8,6,1\n=A,50,8.1,6,2\nB,50.1,8.1,3,3",
    )
    plan, _ = solved(f"x.csv --out plan.{ending}")
    if ending == "json":
        write("plan.json", json.dumps(plan))
    said = clq("check", "x.csv", f"plan.{ending}", "--capacity", 10).stdout
    assert f"Cost: {plan['cost']:.8g} km" in said


def test_check_reads_an_edited_plan():
    solved("stops.csv --distances roads.csv --out plan.csv")
    plan = pd.read_csv("plan.csv")
    command = "check", "stops.csv", "plan.csv", "--capacity", 10, "--distances", "roads.csv"
    plan.replace({"Birch": "Cedar", "Cedar": "Birch"}).to_csv("plan.csv", sep=";", index=False)
    assert "Cost: 400" in clq(*command).stdout
    plan[plan.name != "Dale"].to_csv("plan.csv", index=False)
    assert "not visited: 'Dale'" in clq(*command, status=1).stdout


def test_a_stated_cost_may_differ_in_its_last_digits_alone():
    assert "last digits" in clq("check", "./last-digits.vrp", "last-digits.sol").stdout
    write("slip.sol", "Route #1: 1 2\nCost 665.3")
    clq("check", "./last-digits.vrp", "slip.sol", status=1)


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for k in range(len(rest)):
            yield [*rest[:k], [items[0], *rest[k]], *rest[k + 1 :]]


@pytest.mark.parametrize("seed", range(6))
def test_time_and_distance_are_limited_apart(seed):
    rng = np.random.default_rng(seed)
    xy, service = rng.uniform(-10, 10, (8, 2)) * (np.arange(8) > 0)[:, None], rng.choice([2, 25], 8)
    pd.DataFrame(
        {"x": xy[:, 0], "y": xy[:, 1], "demand": np.arange(8) > 0, "service": service}
    ).astype(float).to_csv("x.csv", index=False)

    def shortest(route):
        tours = ([0, *order, 0] for order in itertools.permutations(route))
        way = min(
            sum(math.dist(xy[a], xy[b]) for a, b in itertools.pairwise(tour)) for tour in tours
        )
        return way if way <= 32 and 2 * way + service[list(route)].sum() <= 90 else math.inf

    costs = {r: shortest(r) for n in range(1, 8) for r in itertools.combinations(range(1, 8), n)}
    best = min(sum(costs[tuple(route)] for route in plan) for plan in partitions(list(range(1, 8))))
    limits = {"capacity": 10, "max_length": 32, "speed": 30, "max_duration": 90, "budget": 200}
    assert solve_cvrp("x.csv", **limits).cost == pytest.approx(best)
    for decoder in ("sr1", "sr2", "real"):
        assert max(solve_cvrp("x.csv", decoder=decoder, refine=False, **limits).durations) <= 90


def test_no_name_on_a_map_covers_another():
    points = np.random.default_rng(1).normal(0, [[1], [0.1]] * 30, (60, 2))
    axes = Figure(figsize=(7, 7)).subplots()
    axes.plot(*points.T)
    label_points(axes, points, [f"Customer {n}" for n in range(60)])
    boxes = [text.get_window_extent() for text in axes.texts if text.get_text()]
    assert len(boxes) == 60
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
