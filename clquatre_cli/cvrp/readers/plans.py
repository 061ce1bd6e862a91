"""A plan in any format that `clq cvrp` writes, also after a dispatcher has edited it.

In a CSV or GeoJSON file only the vehicles, the order and the names count, as an edit leaves the
loads and the distances stale.
"""

import itertools
from decimal import Decimal
from pathlib import Path
from typing import Any

from clquatre_cli.base.errors import InputError, shown, suggestion
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.cells import rough_number
from clquatre_cli.base.tabular.choices import Choices
from clquatre_cli.base.tabular.grid import CERTAIN, find_grid
from clquatre_cli.base.tabular.layout import Layout
from clquatre_cli.base.tabular.roles import Vocabulary
from clquatre_cli.base.tabular.sheets import read_sheets
from clquatre_cli.base.tabular.text import MEGABYTE
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.readers.osrm import is_json, read_json
from clquatre_cli.cvrp.readers.road_labels import key_of
from clquatre_cli.cvrp.readers.solution import Solution, read_solution

MAX_JSON_BYTES = 50 * MEGABYTE
_VOCABULARY = Vocabulary({"vehicle": "vehicle route", "order": "order", "name": "name stop"})

Visit = tuple[str, float | None, str, str]  # vehicle, order, name, and the place for messages


def read_plan(path: Path, instance: Instance) -> Solution:
    if is_json(path):
        return _from_json(path, instance)
    if path.suffix.lower() not in (".sol", ".tour"):
        for sheet in read_sheets(path):
            grid = find_grid(sheet, _header_score)
            if grid and _header_score(grid.names):
                return Solution(_routes(_table_visits(Layout(grid, Choices())), instance), None)
    return read_solution(path, instance)


def _header_score(cells: list[str]) -> int:
    return CERTAIN if {"vehicle", "name"} <= set(map(_VOCABULARY.role_of, cells)) else 0


def _table_visits(layout: Layout) -> list[Visit]:
    for role in _VOCABULARY.names:  # ours come first, before those of the list
        for i in _VOCABULARY.columns_for(role, layout, range(layout.grid.width))[:1]:
            layout.columns[role] = i
    vehicle, name, order = (
        layout.columns["vehicle"],
        layout.columns["name"],
        layout.columns.get("order"),
    )
    layout.filled_down = {vehicle}
    return [
        (
            key_of(row[vehicle]),
            None if order is None else rough_number(row[order]),
            row[name],
            layout.grid.sheet.at(line),
        )
        for line, row in layout.rows()
    ]


def _from_json(path: Path, instance: Instance) -> Solution:
    plan: Any = read_json(path, MAX_JSON_BYTES)
    try:
        if "features" in plan:
            features = [feature["properties"] for feature in plan["features"]]
            return Solution(_map_routes(features, instance, str(path)), None)
        cost = Decimal(str(plan["cost"])) if plan.get("cost") is not None else None
        routes = _listed_routes(plan["stops"], instance, str(path))
        if routes != plan.get("routes", routes):
            raise InputError(f"{path}: its `routes` and its `stops` differ. Remove `routes`.")
        return Solution(routes, cost)
    except (KeyError, TypeError, AttributeError, ArithmeticError):
        raise InputError(f"{path} is no plan as `clq cvrp` writes them in JSON.") from None


def _listed_routes(routes: list[list[Any]], instance: Instance, place: str) -> list[list[int]]:
    visits: list[Visit] = [
        (str(vehicle), None, str(name), place)
        for vehicle, names in enumerate(routes)
        for name in names
    ]
    return _routes(visits, instance)


def _map_routes(features: list[dict[str, Any]], instance: Instance, place: str) -> list[list[int]]:
    """GeoJSON has the plan twice: in its lines, and in its points."""
    by_lines = _listed_routes(
        [each["stops"] for each in features if "stops" in each], instance, place
    )
    points = sorted(
        (each for each in features if "order" in each), key=lambda each: float(each["order"])
    )
    by_points = _routes(
        [(str(each["vehicle"]), None, str(each["name"]), place) for each in points], instance
    )
    if by_lines and by_points and sorted(by_lines) != sorted(by_points):
        raise InputError(f"{place}: its lines and its points give different routes. Edit both.")
    return by_lines or by_points


def _routes(visits: list[Visit], instance: Instance) -> list[list[int]]:
    names = instance.labels
    node_of = {key_of(name): node for node, name in enumerate(names)}
    node_of |= {name: node for node, name in enumerate(names)}
    by_vehicle: dict[str, list[tuple[float | None, int]]] = {}
    for vehicle, order, name, place in visits:
        node = node_of.get(name, node_of.get(key_of(name)))
        if node is None:
            raise InputError(f"{place}: {shown(name)} is no stop. {suggestion(name, names)}")
        by_vehicle.setdefault(vehicle, []).append((order, node))
    routes = []
    for vehicle, own in by_vehicle.items():
        # A return to the depot between two stops starts another route.
        trips = itertools.groupby(_in_order(vehicle, own), bool)
        routes += [list(nodes) for is_route, nodes in trips if is_route]
    return routes


def _in_order(vehicle: str, visits: list[tuple[float | None, int]]) -> list[int]:
    """By `order`, unless it has gaps or ties, as after rows were moved between vehicles."""
    nodes = [node for _, node in visits]
    stops = [(order, node) for order, node in visits if node and order is not None]
    if len(stops) < sum(map(bool, nodes)) or len(dict(stops)) < len(stops):
        return nodes
    if stops == sorted(stops):
        return nodes
    note(
        f"Warning: the rows of vehicle {vehicle} are not in the sequence of their `order`, which "
        "counts. To go by the rows, empty that column."
    )
    return [node for _, node in sorted(stops)]
