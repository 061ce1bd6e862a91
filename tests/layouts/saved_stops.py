"""Known stops and road distances, saved in one of the layouts that dispatchers use."""

import contextlib
import io
import json
from pathlib import Path

import numpy as np
from driving import clq
from saving import Case, StoppedError, save, with_surroundings

from clquatre_cli.base.errors import InputError
from clquatre_cli.commands.routing import STOP_CHOICES, cvrp
from clquatre_cli.cvrp.readers.lookup import read_instance
from clquatre_cli.cvrp.readers.stop_choices import checked_stop_choices

PLACES = [
    "Ash",
    "Birch & Co",
    "Café Nord",
    "Dale, Old",
    "Elm",
    "Fir 2",
    "Home Depot",
    "Total",
    "Yew",
]
# The usual names, and names that the reader does not know.
NAMES = {
    "name": (["name", "Customer", "store_name", "Stop"], ["Kunde", "shop"]),
    "latitude": (["latitude", "Lat", "stop_lat"], ["Breite", "north"]),
    "longitude": (["longitude", "Lng", "stop_lon"], ["Länge", "east"]),
    "demand": (["demand", "Weight (kg)", "weight_lbs", "Qty"], ["Menge", "crates"]),
    "id": (["id", "customer_id", "Store No"], ["Kdnr", "key"]),
    "total": (["Total", "Grand total", "Sum"], ["Summe", "Altogether", ""]),
}


def stops_case(rng):
    count, is_ordinary = rng.randint(4, 8), rng.random() < 0.5
    names = {
        role: rng.choice(own[not is_ordinary and rng.random() < 0.5]) for role, own in NAMES.items()
    }
    has_kinds = rng.random() < 0.3
    places = ["Yard" if has_kinds or rng.random() < 0.3 else "Depot", *rng.sample(PLACES, count)]
    points = np.array([[rng.uniform(48, 48.3), rng.uniform(2, 2.5)] for _ in places]).round(4)
    demands = [0, *(rng.randint(1, 9) for _ in range(count))]
    roles = ["name", "latitude", "longitude", "demand"]
    records = [
        dict(zip(map(names.get, roles), (place, *point, demand), strict=True))
        for place, point, demand in zip(places, points.tolist(), demands, strict=True)
    ]
    stated = ["--columns", ",".join(f"{role}={names[role]}" for role in roles)]
    ids = None
    if rng.random() < 0.5:
        first = rng.choice([0, 1, 501])
        ids = list(range(first, first + len(places)))
        records = [{names["id"]: own} | record for own, record in zip(ids, records, strict=True)]
    if has_kinds:
        _add_column(records, "Type", ["Depot"] + ["Customer"] * count)
    if rng.random() < 0.3:
        _add_column(records, "Phone", [f"0{rng.randint(10**8, 10**9)}" for _ in places])
    if rng.random() < 0.3:
        _add_column(records, "Remark", [rng.choice(["", "ring twice", "gate 3"]) for _ in places])
    must_stop = rng.random() < 0.15
    if must_stop:
        name = rng.choice(["from", "ab", "deliver by", "slot"])
        times = rng.choice([["08:00", "9:30"], ["8am", "2 pm"], ["8-12", "13-17"]])
        _add_column(records, name, [rng.choice(times) for _ in places])
        stated += ["--ignore", name]

    order = list(range(len(places)))
    if rng.random() < 0.4:
        rng.shuffle(order)
    header = list(records[0])
    if rng.random() < 0.3:
        rng.shuffle(header)
    rows = [[records[node][name] for name in header] for node in order]
    if has_total := rng.random() < 0.25:
        total = {names["name"]: names["total"], names["demand"]: sum(demands)}
        rows.append([total.get(name, "") for name in header])
    sheet, lines = with_surroundings(rng, [header, *rows])
    stated += ["--header", lines]
    if has_total:
        stated += ["--ignore-rows", str(int(lines.partition("-")[0]) + len(rows))]
    sheets = {"Stops": sheet}
    if rng.random() < 0.15:
        sheets["Vehicles"] = [
            ["name", "type", "capacity"],
            ["Van 1", "van", 40],
            ["Van 2", "van", 30],
        ]
        stated += ["--sheet", "Stops"]
    path = save(rng, "stops", sheets)

    roads, given = None, ()
    if rng.random() < 0.6:
        roads, file, options, is_plain = _save_roads(rng, points, places, ids, order, names["id"])
        stated += options
        given, is_ordinary = ("--distances", file), is_ordinary and is_plain

    def read(options):
        arguments = [path, *(() if "--distances" in options else given), *options]
        params = cvrp.make_context("cvrp", arguments).params
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                choices = checked_stop_choices(**{key: params[key] for key in STOP_CHOICES})
                instance, _ = read_instance(path, choices)
        except InputError as error:
            raise StoppedError(str(error)) from None
        # Stops are told by their demands' rows, as either a name or an id may label them.
        nodes = [
            order[line - int(lines.partition("-")[0]) - 1]
            for line in instance.details["row"][: len(places)]
            if line - int(lines.partition("-")[0]) <= len(places)
        ]
        return (
            (bool(options) or not must_stop)
            and instance.nodes == len(nodes) == len(places)
            and nodes[0] == 0
            and instance.demands.tolist() == [demands[node] for node in nodes]
            and (
                np.allclose(instance.points, points[nodes]) and instance.on_earth
                if roads is None
                else np.allclose(instance.matrix, roads[np.ix_(nodes, nodes)])
            )
        )

    def explain(options):
        return clq("cvrp", path, *given, *options, "--explain").stdout

    return Case(read, explain, stated, is_ordinary and not must_stop)


def _add_column(records, name, cells):
    for record, cell in zip(records, cells, strict=True):
        record[name] = cell


def _save_roads(rng, points, places, ids, order, id_name):
    """The true matrix, its file, the options that state it, and whether it has one reading."""
    size, is_symmetric = len(places), rng.random() < 0.5
    roads = np.linalg.norm(points[:, None] - points, axis=2) * 140 + 1
    if not is_symmetric:
        roads *= np.array([[rng.uniform(1, 1.2) for _ in places] for _ in places])
    roads = (roads * (1 - np.eye(size))).round(rng.choice([0, 2]))
    cells = [[int(d) if d % 1 == 0 else d for d in row] for row in roads.tolist()]
    labels = ids if ids and rng.random() < 0.5 else places
    options = ["--columns", f"id={id_name}"] if labels is ids else []
    kind = rng.choice(["both", "both", "top", "left", "none", "pairs", "osrm"])
    if kind in ("none", "osrm"):
        options = ["--columns", "id=none"]
        is_plain = not ids or ids[0] > 1 or order == sorted(order)
    else:
        order, is_plain = rng.sample(range(size), size), True
    if kind == "osrm":
        table = {"code": "Ok", "distances": roads[np.ix_(order, order)].tolist()}
        Path("roads.json").write_text(json.dumps(table))
        return roads, "roads.json", options, is_plain
    if kind == "pairs":
        header = rng.choice(
            [["from", "to", "km"], ["Origin", "Destination", "distance_m"], ["von", "nach", "Weg"]]
        )
        is_halved = is_symmetric and rng.random() < 0.5
        rows = [header] + [
            [labels[i], labels[j], cells[i][j]]
            for i in order
            for j in order
            if i < j or (i > j and not is_halved)
        ]
    else:
        blank = rng.choice([None, 0, ""]) if is_symmetric else None
        rows = [
            [blank if blank is not None and b > a else cells[i][j] for b, j in enumerate(order)]
            for a, i in enumerate(order)
        ]
        side = [labels[node] for node in order]
        if kind in ("both", "left"):
            rows = [[label, *row] for label, row in zip(side, rows, strict=True)]
        if kind in ("both", "top"):
            rows.insert(0, [rng.choice(["", "from/to"])] * (kind == "both") + side)
        options += ["--matrix-labels", kind]
    return roads, save(rng, "roads", {"Roads": with_surroundings(rng, rows)[0]}), options, is_plain
